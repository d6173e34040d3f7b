#pragma once

#include <vector>

#include "metacoex/analysis/axis.hpp"
#include "metacoex/analysis/verify.hpp"
#include "model/claim.hpp"

namespace metacoex::analysis {

/// In rising order; nothing if the claim has none. Throws `InputError`.
std::optional<Axis> axis_of(const model::Claim& claim);

/// The curve has a value for each point of the claim's axis, or NaN where there is not one.
ClaimCheck check_trend(const model::Claim& claim, const model::Trend& trend, const std::vector<double>& curve);

}  // namespace metacoex::analysis

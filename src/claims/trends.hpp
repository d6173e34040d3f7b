#pragma once

#include <vector>

#include "claims/claim.hpp"
#include "metacoex/analysis/axis.hpp"
#include "metacoex/analysis/verify.hpp"

namespace metacoex::claims {

/// The axis of `along`, turned to run upward; nothing if the claim has none. Throws `InputError`.
std::optional<Axis> axis_of(const Claim& claim);
/// The axis of `across`, likewise.
std::optional<Axis> second_axis_of(const Claim& claim);

/// `curve` has a value for each point of the claim's axis. It is NaN where there is no single value, which leaves the
/// check undecided.
ClaimCheck check_trend(const Claim& claim, const Trend& trend, const std::vector<double>& curve);

}  // namespace metacoex::claims

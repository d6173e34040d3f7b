#pragma once

#include "analysis/study.hpp"
#include "metacoex/analysis/limits.hpp"

namespace metacoex::analysis {

/// Follows the full model toward a limit's equilibrium. The study's axes are the rates, and `limit` their limits.
Approach approach(Study& full, const std::vector<double>& limit, const Equilibrium& target);

}  // namespace metacoex::analysis

#pragma once

#include "continuation/sweeper.hpp"
#include "metacoex/analysis/sweep.hpp"

namespace metacoex::analysis {

/// Where stable branches overlap. In the middle of each overlap, the solver must confirm two stable states.
std::vector<Stretch> find_alternatives(continuation::Workbench& bench, continuation::Sweeper& sweeper);

}  // namespace metacoex::analysis

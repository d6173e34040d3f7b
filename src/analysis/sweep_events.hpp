#pragma once

#include "analysis/axis_study.hpp"

namespace metacoex::analysis {

/// Puts a finished sweeper's events into the result, in the user's terms.
void describe_events(Study& study, continuation::Workbench& bench, const continuation::Sweeper& sweeper, int digits,
                     Sweep& result);

}  // namespace metacoex::analysis

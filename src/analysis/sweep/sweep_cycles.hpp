#pragma once

#include <vector>

#include "analysis/context/axis_setup.hpp"

namespace metacoex::analysis {

/// Adds the cycles, their branches and their events to a sweep that has its points. Branches start from the Hopf
/// points among `events`, and from searches. `equilibria` holds the states at each point.
void add_sweep_cycles(AnalysisContext& context, const continuation::Window& window, const SweepOptions& options,
                      const std::vector<continuation::Event>& events,
                      const std::vector<equilibrium::AssessedEquilibria>& equilibria, Sweep& sweep);

}  // namespace metacoex::analysis

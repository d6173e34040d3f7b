#pragma once

// The analyses, as the table of commands calls them.
//
// The table has checked each option against its range. The options' `threads`, `progress` and `observer` are not read
// here: tasks run on the executor or the current `Team`, and progress goes to the current `Observation`. All throw
// `InputError` and `Cancelled`, and leave `Description::command` empty.

#include <string_view>
#include <vector>

#include "analysis/map/map_parts.hpp"
#include "metacoex/analysis/boundaries.hpp"
#include "metacoex/analysis/ensemble.hpp"
#include "metacoex/analysis/equilibria.hpp"
#include "metacoex/analysis/limits.hpp"
#include "metacoex/analysis/simulate.hpp"
#include "parallel/executor.hpp"

namespace metacoex::analysis {

// The units in which they count their progress.
inline constexpr std::string_view limits_unit = "limits";
inline constexpr std::string_view sweep_unit = "steps";
inline constexpr std::string_view map_unit = "cells";
inline constexpr std::string_view ensemble_unit = "points";

/// With `may_volunteer`, it looks for cycles unasked where no equilibrium is stable.
Solution run_solve(const Case& source, const SolveOptions& options, bool may_volunteer = false);
Simulation run_simulate(const Case& source, const SimulateOptions& options);
InvasionGraph run_equilibria(const Case& source, const EquilibriaOptions& options);
Limits run_limits(const Case& source, const LimitsOptions& options);
Sweep run_sweep(const Case& source, const Axis& x, const SweepOptions& options);
Boundaries run_boundaries(const Case& source, const Axis& x, const Axis& y, const BoundariesOptions& options);
MapParts run_map(parallel::Executor& executor, const Case& source, const Axis& x, const Axis& y,
                 const MapOptions& options);
StoredEnsemble run_ensemble(parallel::Executor& executor, const Case& source, const std::vector<Axis>& axes,
                            const EnsembleOptions& options);

// What another process does with the tasks of `run_map` and `run_ensemble`.
parallel::Work map_work(const Case& source, const Axis& x, const Axis& y, const MapOptions& options);
parallel::Work ensemble_work(const Case& source, const std::vector<Axis>& axes, const EnsembleOptions& options);

}  // namespace metacoex::analysis

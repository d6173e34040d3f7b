#pragma once

#include <span>
#include <vector>

#include "analysis/context/analysis_context.hpp"

namespace metacoex::analysis {

enum class CycleDetail { summary, with_orbit };

/// A cycle as a result gives it. This may move the context's model to the cycle's parameters.
Cycle describe_cycle(AnalysisContext& context, const cycle::AssessedCycle& assessed,
                     CycleDetail detail = CycleDetail::summary);
std::vector<Cycle> describe_cycles(AnalysisContext& context, const cycle::AssessedCycles& assessed,
                                   CycleDetail detail = CycleDetail::summary);

/// Values by entry, as results hold them: by member, then patch.
std::vector<std::vector<double>> by_member(const model::Equations& equations, const std::vector<double>& by_entry);

/// Whether the row only says that no equilibrium was found, and a stable cycle shows why.
bool is_explained_by(const Summary& state, std::span<const Cycle> cycles);
/// Whether any cycle is undecided, or any equilibrium whose row they do not explain.
bool is_undecided(std::span<const Summary> states, std::span<const Cycle> cycles);

}  // namespace metacoex::analysis

#pragma once

#include <string>
#include <string_view>

#include "analysis/context/analysis_context.hpp"

namespace metacoex::analysis {

/// Why cycles cannot be sought in this case; empty if they can.
std::string obstacle_to_cycles(AnalysisContext& context);

/// Whether an analysis looks for cycles, given its option. Refuses a case in which it cannot. With seasons it also
/// refuses digits and proofs, since they cover equilibria only.
bool wants_cycles(AnalysisContext& context, bool option, int digits = 0, bool prove = false);

/// Refuses a model with seasons, for a command or option that deals with equilibria only.
void refuse_seasons(const Case& source, std::string_view subject);

/// A sentence for what a result says that it has searched, if digits or proofs were asked for along with cycles.
std::string equilibria_only_note(int digits, bool prove, bool complete = false);

}  // namespace metacoex::analysis

#pragma once

#include <string>
#include <variant>
#include <vector>

#include "metacoex/analysis/boundaries.hpp"
#include "metacoex/analysis/ensemble.hpp"
#include "metacoex/analysis/equilibria.hpp"
#include "metacoex/analysis/limits.hpp"
#include "metacoex/analysis/map.hpp"
#include "metacoex/analysis/simulate.hpp"
#include "metacoex/analysis/verify.hpp"

namespace metacoex {

struct AnalysisResult {
  std::string name;  ///< As the case gives it, or empty
  /// Later releases may add alternatives at the end.
  std::variant<Solution, InvasionGraph, Limits, CoexistenceMap, Sweep, Boundaries, Ensemble, Simulation> result;
};

struct Run {
  std::vector<AnalysisResult> analyses;
  Verification verification;
  std::string command{};  ///< The command line that asks the same question
};

struct RunOptions {
  int digits = 0;      ///< For analyses that do not give their own
  int threads = 0;     ///< At most this many; 0 for all cores
  bool prove = false;  ///< For analyses that do not say, and that have states to prove
  Observer observer{};
};

/// All the analyses that a case lists, or `solve` if it lists none, and its claims. Throws `InputError`.
Run run(const Case& source, const RunOptions& options = {});

}  // namespace metacoex

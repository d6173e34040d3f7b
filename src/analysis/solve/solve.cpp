#include <algorithm>

#include "analysis/analyses.hpp"
#include "analysis/context/analysis_context.hpp"

namespace metacoex::analysis {

Solution run_solve(const Case& source, const SolveOptions& options) {
  ContextOptions context_options;
  context_options.digits = options.digits;
  context_options.prove = options.prove;
  equilibrium::SearchOptions& search = context_options.search;
  search.alternatives = options.search > 0;
  for (int* budget : {&search.scattered_starts, &search.lone_starts, &search.pushes, &search.combinations,
                      &search.subsets, &search.further_starts, &search.patience, &search.max_states}) {
    *budget *= std::max(options.search, 1);
  }
  for (double* budget : {&search.work, &search.structured_enclosure_work, &search.plain_enclosure_work})
    *budget *= std::max(options.search, 1);
  if (options.complete) context_options.ask_for_completeness(options.budget);
  if (options.search > 1) search.dissipative_work = search.work;
  return AnalysisContext(source, {}, context_options).solution();
}

}  // namespace metacoex::analysis

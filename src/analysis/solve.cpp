#include "metacoex/analysis/solve.hpp"

#include "analysis/command_line.hpp"
#include "analysis/study.hpp"

namespace metacoex {

Solution solve(const Case& source, const SolveOptions& options) {
  analysis::StudyOptions study_options;
  study_options.digits = options.digits;
  study_options.prove = options.prove;
  constexpr int longest_search = 1000;
  if (options.search < 1 || options.search > longest_search)
    model::refuse({"--search"}, "give a factor from 1 to " + std::to_string(longest_search));
  equilibrium::SearchOptions& search = study_options.search;
  for (int* budget : {&search.scattered_starts, &search.lone_starts, &search.pushes, &search.combinations,
                      &search.subsets, &search.recombinations, &search.max_states}) {
    *budget *= options.search;
  }
  search.work *= options.search;
  Solution solution = analysis::Study(source, {}, study_options).solution();
  solution.description.command = analysis::CommandLine("solve", {source})
                                     .number("digits", options.digits)
                                     .number("search", options.search, 1)
                                     .flag("prove", options.prove)
                                     .text;
  return solution;
}

}  // namespace metacoex

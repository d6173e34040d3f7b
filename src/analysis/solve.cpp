#include "metacoex/analysis/solve.hpp"

#include <fmt/format.h>

#include "analysis/study.hpp"

namespace metacoex {

Solution solve(const Case& source, const SolveOptions& options) {
  analysis::StudyOptions study_options;
  study_options.digits = options.digits;
  analysis::Study study(source, {}, study_options);
  equilibrium::Findings answers;
  const equilibrium::SearchRecord record = study.search.run(answers);
  equilibrium::sort_findings(answers, study.members());

  Solution solution;
  solution.description = study.description;
  for (const auto& finding : answers) solution.equilibria.push_back(study.equilibrium(finding));
  if (answers.empty()) solution.equilibria.push_back({analysis::nothing_found(study.description), {}, {}});
  solution.searched = fmt::format(
      "Searched by assembly from {} starts. {}", record.starts,
      record.truncated ? "There are more stable states than it could list." : "A numerical search can miss a state.");
  return solution;
}

}  // namespace metacoex

#include <fmt/format.h>

#include <algorithm>

#include "analysis/analyses.hpp"
#include "analysis/context/analysis_context.hpp"
#include "analysis/cycles/cycle_results.hpp"
#include "analysis/cycles/cycle_setup.hpp"
#include "cycle/search/cycle_search.hpp"

namespace metacoex::analysis {
namespace {

void add_cycles(AnalysisContext& context, const equilibrium::AssessedEquilibria& equilibria,
                const SolveOptions& options, Solution& solution) {
  cycle::CycleSearchOptions budgets;
  for (int* budget : {&budgets.scattered_starts, &budgets.lone_starts, &budgets.equilibrium_starts, &budgets.invasions})
    *budget *= std::max(options.search, 1);
  cycle::CycleSearch search(context.cycle_solver(), context.search, budgets);
  cycle::AssessedCycles cycles;
  const cycle::CycleSearchRecord record =
      options.search == 0 ? search.run_briefly(equilibria, cycles) : search.run(equilibria, cycles);
  keep_attractors(cycles);
  solution.has_sought_cycles = true;
  solution.cycles = describe_cycles(context, cycles, CycleDetail::with_orbit);
  for (const std::vector<char>& members : record.irregular) {
    const std::string composition = composition_of(context.model.equations(), members);
    if (std::count(solution.irregular.begin(), solution.irregular.end(), composition) == 0)
      solution.irregular.push_back(composition);
  }
  std::string& text = solution.searched_for_cycles;
  text = fmt::format("Searched for cycles from {} start{}", record.starts, record.starts == 1 ? "" : "s");
  if (!record.irregular.empty()) text += fmt::format("; {} did not settle", record.irregular.size());
  if (record.failed > 0)
    text += fmt::format("; in {} the densities grew without bound, fell to zero or stayed on a step of if()",
                        record.failed);
  text += ". Such a search can miss a cycle.";
  if (context.model.equations().patches > 1 && !cycles.empty())
    text += " Cycles that differ only by exchanging identical patches are listed once.";
  text += equilibria_only_note(options.digits, options.prove, options.complete);
}

Solution solve_with_seasons(AnalysisContext& context, const SolveOptions& options) {
  if (options.complete) refuse_seasons(context.source, "the option 'complete'");
  Solution solution{context.description, {{only_cycles(context.description), {}, {}, {}}}, ""};
  add_cycles(context, {}, options, solution);
  if (solution.cycles.empty() && solution.irregular.empty()) solution.equilibria[0].summary.status = Status::undecided;
  return solution;
}

}  // namespace

Solution run_solve(const Case& source, const SolveOptions& options, bool may_volunteer) {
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
  AnalysisContext context(source, {}, context_options);
  const bool is_asked = wants_cycles(context, options.cycles, options.digits, options.prove);
  if (context.description.has_seasons) return solve_with_seasons(context, options);
  equilibrium::AssessedEquilibria answers;
  Solution solution = context.solution(answers);
  solution.description.with_cycles = is_asked;
  const auto may_attract = [](const auto& answer) { return answer.assessment.status != Status::unstable; };
  if (!is_asked && (!may_volunteer || std::any_of(answers.begin(), answers.end(), may_attract))) return solution;
  if (const std::string obstacle = obstacle_to_cycles(context); !obstacle.empty()) {
    solution.searched_for_cycles = "Cycles were not sought, since " + obstacle + ".";
  } else {
    add_cycles(context, answers, options, solution);
  }
  return solution;
}

}  // namespace metacoex::analysis

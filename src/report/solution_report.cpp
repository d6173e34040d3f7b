#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "analysis/cycles/cycle_results.hpp"
#include "report/completeness_report.hpp"
#include "report/content.hpp"
#include "report/tables/community_tables.hpp"
#include "report/tables/cycle_tables.hpp"
#include "report/tables/equilibrium_tables.hpp"
#include "report/text/cycle_text.hpp"
#include "report/text/equilibrium_text.hpp"
#include "report/text/outcome.hpp"
#include "report/text/proofs.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

std::size_t number_with(const Solution& solution, Status status) {
  return std::count_if(solution.equilibria.begin(), solution.equilibria.end(),
                       [&](const Equilibrium& equilibrium) { return equilibrium.summary.status == status; });
}

std::size_t stable_cycles(const Solution& solution) {
  return std::count_if(solution.cycles.begin(), solution.cycles.end(),
                       [](const Cycle& cycle) { return cycle.summary.status == Status::stable; });
}

/// What comes before the states. Returns whether the equilibria are worth giving in full.
bool write_overview(std::ostream& out, const Solution& solution) {
  const std::size_t cycles = stable_cycles(solution);
  if (const std::size_t stable = number_with(solution, Status::stable) + cycles; stable > 1) {
    const bool is_whole = solution.completeness && solution.completeness->complete && cycles == 0;
    out << fmt::format("{} {} alternative stable states; which is reached depends on the start.\n\n",
                       solution.truncated || solution.stopped_early ? "There are at least"
                       : is_whole                                   ? "There are"
                                                                    : "The search found",
                       stable);
  }
  if (solution.description.has_seasons) {
    if (solution.cycles.empty()) {
      write_paragraph(out, "No stable cycle was found. " + no_stable_state_warning(solution.description));
      out << '\n';
    }
    return false;
  }
  const auto is_replaced = [&](const Equilibrium& state) {
    return state.summary.status == Status::unstable || analysis::is_explained_by(state.summary, solution.cycles);
  };
  if (cycles > 0)
    return solution.description.with_proofs ||
           !std::all_of(solution.equilibria.begin(), solution.equilibria.end(), is_replaced);
  if (number_with(solution, Status::unstable) == solution.equilibria.size()) {
    write_paragraph(out,
                    fmt::format("No stable equilibrium {}was found. {} Nothing invades the following.",
                                solution.has_sought_cycles ? "or cycle " : "",
                                solution.has_sought_cycles
                                    ? "The densities may be chaotic or quasi-periodic, or pass from one saddle to the "
                                      "next. Invasion rates at an unstable equilibrium do not decide who persists."
                                    : cycles_warning));
    out << '\n';
  }
  return true;
}

void write_solution(std::ostream& out, const Solution& solution) {
  constexpr std::size_t most_in_full = 8;
  write_heading(out, solution.description);
  const std::size_t equilibria = write_overview(out, solution) ? solution.equilibria.size() : 0;
  const bool is_numbered = equilibria + solution.cycles.size() > 1;
  for (std::size_t i = 0; i < std::min(equilibria, most_in_full); ++i) {
    write_equilibrium(out, solution.description, solution.equilibria[i],
                      is_numbered ? fmt::format("({}) ", i + 1) : "");
    out << '\n';
  }
  for (std::size_t i = 0; i < std::min(solution.cycles.size(), most_in_full); ++i) {
    write_cycle(out, solution.description, solution.cycles[i], is_numbered ? fmt::format("(cycle {}) ", i + 1) : "");
    out << '\n';
  }
  const std::size_t more =
      std::max(equilibria, most_in_full) + std::max(solution.cycles.size(), most_in_full) - 2 * most_in_full;
  if (more > 0) out << fmt::format("{} more are in the tables (--format csv, or --out).\n\n", more);
  if (equilibria == 0 && !solution.description.has_seasons)
    out << "No stable equilibrium was found. The table 'equilibria' has any unstable ones that nothing invades.\n\n";
  if (!solution.irregular.empty()) {
    write_paragraph(
        out, fmt::format("Some trajectories came near no equilibrium and no cycle, as in chaos or a long transient. "
                         "Still common at their ends: {}. That is an observation, and no verdict.",
                         shortened(solution.irregular, most_in_full)));
    out << '\n';
  }
  ProofTally proofs;
  proofs.add(solution.equilibria);
  proofs.write(out);
  write_completeness(out, solution);
  if (!solution.searched.empty()) write_paragraph(out, solution.searched);
  if (!solution.searched_for_cycles.empty()) write_paragraph(out, solution.searched_for_cycles);
}

}  // namespace

Content content_of(const std::shared_ptr<const Solution>& solution) {
  Content content{[solution](std::ostream& out) { write_solution(out, *solution); }, equilibrium_tables(solution),
                  number_with(*solution, Status::undecided) > 0};
  for (Table& table : community_tables(solution)) content.tables.push_back(std::move(table));
  for (Table& table : completeness_tables(solution)) content.tables.push_back(std::move(table));
  content.tables.push_back(parameter_table({solution, &solution->description}));
  if (solution->has_sought_cycles) {
    const auto visit = [solution](int /*part*/, const CyclePlaces::Visitor& visitor) { visitor({}, solution->cycles); };
    std::vector<std::string> of_equilibria;
    for (std::size_t i = 0; i + 1 < content.tables.size(); ++i) of_equilibria.push_back(content.tables[i].name);
    add_cycle_tables(content.tables, solution->description, {{}, visit}, of_equilibria);
    content.tables.push_back(orbit_table(solution));
  }
  // Cycles that were sought unasked leave the exit status alone.
  if (solution->description.with_cycles) {
    std::vector<Summary> states;
    for (const Equilibrium& state : solution->equilibria) states.push_back(state.summary);
    content.undecided = analysis::is_undecided(states, solution->cycles);
  }
  return with_section(std::move(content), section_of(solution));
}

}  // namespace metacoex::report

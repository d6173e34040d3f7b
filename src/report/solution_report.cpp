#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "report/completeness_report.hpp"
#include "report/content.hpp"
#include "report/tables/community_tables.hpp"
#include "report/tables/equilibrium_tables.hpp"
#include "report/text/equilibrium_text.hpp"
#include "report/text/proofs.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

std::size_t number_with(const Solution& solution, Status status) {
  return std::count_if(solution.equilibria.begin(), solution.equilibria.end(),
                       [&](const Equilibrium& equilibrium) { return equilibrium.summary.status == status; });
}

void write_solution(std::ostream& out, const Solution& solution) {
  constexpr std::size_t most_in_full = 8;
  write_heading(out, solution.description);
  const std::size_t all = solution.equilibria.size();
  if (const std::size_t stable = number_with(solution, Status::stable); stable > 1) {
    out << fmt::format("{} {} alternative stable states; which is reached depends on the start.\n\n",
                       solution.truncated || solution.stopped_early               ? "There are at least"
                       : solution.completeness && solution.completeness->complete ? "There are"
                                                                                  : "The search found",
                       stable);
  } else if (number_with(solution, Status::unstable) == all) {
    write_paragraph(out,
                    fmt::format("No stable equilibrium was found. {} Nothing invades the following.", cycles_warning));
    out << '\n';
  }
  for (std::size_t i = 0; i < std::min(all, most_in_full); ++i) {
    write_equilibrium(out, solution.description, solution.equilibria[i], all > 1 ? fmt::format("({}) ", i + 1) : "");
    out << '\n';
  }
  if (all > most_in_full)
    out << fmt::format("{} more are in the tables (--format csv, or --out).\n\n", all - most_in_full);
  ProofTally proofs;
  proofs.add(solution.equilibria);
  proofs.write(out);
  write_completeness(out, solution);
  write_paragraph(out, solution.searched);
}

}  // namespace

Content content_of(const std::shared_ptr<const Solution>& solution) {
  Content content{[solution](std::ostream& out) { write_solution(out, *solution); }, equilibrium_tables(solution),
                  number_with(*solution, Status::undecided) > 0};
  for (Table& table : community_tables(solution)) content.tables.push_back(std::move(table));
  for (Table& table : completeness_tables(solution)) content.tables.push_back(std::move(table));
  content.tables.push_back(parameter_table({solution, &solution->description}));
  return with_section(std::move(content), section_of(solution));
}

}  // namespace metacoex::report

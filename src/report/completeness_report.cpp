#include "report/completeness_report.hpp"

#include <ostream>

#include "core/real.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

void write_unsettled(RowSink& row, const Description& description, const Completeness::Unsettled& part, int number) {
  for (int member = 0; member < count(part.densities); ++member) {
    for (int patch = 0; patch < count(description.patches); ++patch) {
      row.number(number);
      row.text(part.cause);
      row.text(description.members[member].variable);
      row.text(description.members[member].member);
      row.text(description.patches[patch]);
      row.number(part.densities[member][patch].lower);
      row.number(part.densities[member][patch].upper);
      row.end_row();
    }
  }
}

}  // namespace

void write_completeness(std::ostream& out, const Solution& solution) {
  if (!solution.completeness) return;
  const Completeness& verdict = *solution.completeness;
  write_paragraph(out, std::string(verdict.complete ? "Complete: yes. " : "Complete: no. ") + verdict.reason +
                           (verdict.unsettled.empty() ? "" : " The boxes that are left are in the table 'unsettled'."));
  out << '\n';
}

std::vector<Table> completeness_tables(const std::shared_ptr<const Solution>& solution) {
  if (!solution->completeness) return {};
  const std::shared_ptr<const Completeness> verdict(solution, &*solution->completeness);
  const auto write_verdict = [verdict](RowSink& row) {
    row.text(verdict->complete ? "yes" : "no");
    row.text(verdict->reason);
    row.end_row();
  };
  const auto write_parts = [solution, verdict](RowSink& row) {
    for (int i = 0; i < count(verdict->unsettled); ++i)
      write_unsettled(row, solution->description, verdict->unsettled[i], i + 1);
  };
  return {{"completeness", {text_column("complete"), text_column("reason")}, write_verdict},
          {"unsettled",
           {integer_column("part"), text_column("cause"), text_column("variable"), text_column("member"),
            text_column("patch"), number_column("lower"), number_column("upper")},
           write_parts}};
}

}  // namespace metacoex::report

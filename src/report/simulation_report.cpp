#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <ostream>

#include "report/content.hpp"
#include "report/tables/community_tables.hpp"
#include "report/tables/cycle_tables.hpp"
#include "report/text/outcome.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

void write_simulation(std::ostream& out, const Simulation& simulation) {
  const Description& description = simulation.description;
  write_heading(out, description);
  const std::size_t points = simulation.times.size();
  const std::size_t middle = points / 2;
  write_paragraph(
      out, fmt::format("Integrated from time 0 to {}. The lowest and highest values are of the {} from time {} on.",
                       brief(simulation.times.back()), counted(points - middle, "point", "points"),
                       brief(simulation.times[middle])));
  std::vector<std::vector<std::string>> rows{
      {description.patches.size() > 1 ? "Mean over patches" : "Density", "start", "end", "lowest", "highest"}};
  for (std::size_t member = 0; member < description.members.size(); ++member) {
    std::vector<double> means;
    for (const std::vector<std::vector<double>>& values : simulation.values)
      means.push_back(std::accumulate(values[member].begin(), values[member].end(), 0.0) /
                      static_cast<double>(values[member].size()));
    const auto [low, high] = std::minmax_element(means.begin() + static_cast<std::ptrdiff_t>(middle), means.end());
    rows.push_back(
        {description.members[member].label, brief(means[0]), brief(means.back()), brief(*low), brief(*high)});
  }
  out << '\n';
  write_columns(out, rows);
  out << '\n';
  write_problems(out, {"time"}, simulation.problems);
  write_paragraph(
      out,
      "The table 'trajectory' has every point (--format csv), and --out draws it. A trajectory shows one start "
      "for a limited time; solve says what lasts.");
}

}  // namespace

Content content_of(const std::shared_ptr<const Simulation>& simulation) {
  const auto rows = [simulation](RowSink& row) {
    for (std::size_t i = 0; i < simulation->times.size(); ++i)
      write_values_at(row, simulation->description, simulation->times[i], simulation->values[i]);
  };
  Content content{[simulation](std::ostream& out) { write_simulation(out, *simulation); },
                  {{"trajectory", value_columns(), rows},
                   problem_table({"time"}, {simulation, &simulation->problems}),
                   parameter_table({simulation, &simulation->description})},
                  !simulation->problems.empty()};
  return with_section(std::move(content), section_of(simulation));
}

}  // namespace metacoex::report

#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "core/real.hpp"
#include "report/completeness_report.hpp"
#include "report/content.hpp"
#include "report/tables/equilibrium_tables.hpp"
#include "report/text/proofs.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

const AbsentPopulation& invader_of(const InvasionGraph& graph, const Invasion& invasion) {
  return graph.equilibria[invasion.from].absent[invasion.population];
}

std::string dot_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text)
    quoted += c == '\n' ? "\\n" : c == '"' || c == '\\' ? std::string{'\\', c} : c == '&' ? "&amp;" : std::string{c};
  return quoted + '"';
}

void write_dot(std::ostream& out, const InvasionGraph& graph) {
  out << "digraph invasions {\n  node [shape=box];\n";
  for (int i = 0; i < count(graph.equilibria); ++i) {
    const Summary& summary = graph.equilibria[i].summary;
    const char* style = summary.status == Status::stable      ? "filled"
                        : summary.status == Status::invadable ? "solid"
                                                              : "dashed";
    out << fmt::format("  {} [label={}, style={}];\n", i + 1,
                       dot_string(fmt::format("{}: {}\n{}", i + 1, summary.composition, to_string(summary.status))),
                       style);
  }
  for (const Invasion& invasion : graph.invasions) {
    if (invasion.to < 0) continue;
    out << fmt::format("  {} -> {} [label={}];\n", invasion.from + 1, invasion.to + 1,
                       dot_string(population_name(invader_of(graph, invasion), graph.description)));
  }
  out << "}\n";
}

/// What the composition leaves unsaid: who is missing from which patches, and which variables are zero.
std::string gaps_of(const Description& description, const Equilibrium& equilibrium) {
  std::vector<std::string> gaps;
  for (const AbsentPopulation& population : equilibrium.absent) {
    const std::vector<Number>& densities = equilibrium.densities[population.members[0]];
    const bool elsewhere = std::any_of(densities.begin(), densities.end(), [](double density) { return density > 0; });
    if (elsewhere || !description.members[population.members[0]].is_species)
      gaps.push_back(population_name(population, description));
  }
  return shortened(gaps, 4);
}

void write_list(std::ostream& out, const InvasionGraph& graph) {
  constexpr int most_listed = 200;
  write_heading(out, graph.description);
  if (graph.equilibria[0].densities.empty()) {
    write_completeness(out, graph);
    return write_paragraph(out, "Undecided: no equilibrium was found. " + graph.searched);
  }
  std::vector<std::vector<std::string>> invaders(graph.equilibria.size());
  for (const Invasion& invasion : graph.invasions) {
    invaders[invasion.from].push_back(population_name(invader_of(graph, invasion), graph.description) + " -> " +
                                      (invasion.to < 0 ? "?" : std::to_string(invasion.to + 1)));
  }
  std::vector<std::vector<std::string>> rows{{"", "status", "species", "without", "leading eigenvalue", "invaded by"}};
  int stable = 0;
  for (int i = 0; i < count(graph.equilibria); ++i) {
    const Summary& summary = graph.equilibria[i].summary;
    stable += summary.status == Status::stable ? 1 : 0;
    if (i >= most_listed && (summary.status == Status::invadable || summary.status == Status::unstable)) continue;
    rows.push_back({std::to_string(i + 1), std::string(to_string(summary.status)), summary.composition,
                    gaps_of(graph.description, graph.equilibria[i]),
                    brief(summary.eigen_re.value(), 4) +
                        (summary.eigen_im > 0 ? " + " + brief(summary.eigen_im.value(), 4) + "i" : ""),
                    summary.status == Status::undecided ? summary.note : shortened(invaders[i], 4)});
  }
  out << fmt::format("{}{}, {} stable.\n\n", graph.truncated || !graph.all_subsets ? "At least " : "",
                     counted(graph.equilibria.size(), "equilibrium", "equilibria"), stable);
  write_columns(out, rows, rows[0].size());
  if (rows.size() <= graph.equilibria.size()) out << "  The others are in the table 'equilibria'.\n";
  out << '\n';
  ProofTally proofs;
  proofs.add(graph.equilibria);
  proofs.write(out);
  write_completeness(out, graph);
  write_paragraph(out, "Densities are in the table 'states' (--format csv --table states). " + graph.searched);
}

}  // namespace

Content content_of(const std::shared_ptr<const InvasionGraph>& graph) {
  Content content = content_of(std::static_pointer_cast<const Solution>(graph));
  content.text = [graph](std::ostream& out) { write_list(out, *graph); };
  const auto rows = [graph](RowSink& row) {
    for (const Invasion& invasion : graph->invasions) {
      row.number(invasion.from + 1);
      row.number(invasion.to < 0 ? not_a_number : invasion.to + 1);
      write_population(row, graph->description, invader_of(*graph, invasion));
      row.end_row();
    }
  };
  content.tables.push_back({"invasion_graph",
                            {integer_column("from"), integer_column("to"), text_column("variable"),
                             text_column("member"), text_column("patch"), number_column("growth_rate")},
                            rows});
  content.files.push_back({"invasion_graph.dot", [graph](std::ostream& out) { write_dot(out, *graph); }});
  return with_section(std::move(content), section_of(graph));
}

}  // namespace metacoex::report

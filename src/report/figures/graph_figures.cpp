#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "figure/charts/layered_graph.hpp"
#include "report/figures/figures.hpp"
#include "report/tables/equilibrium_tables.hpp"

namespace metacoex::report {
namespace {

std::string variables_present(const Equilibrium& state, const Description& description) {
  std::vector<std::string> present;
  for (std::size_t member = 0; member < state.densities.size(); ++member) {
    const std::vector<Number>& densities = state.densities[member];
    if (!description.members[member].is_species &&
        std::any_of(densities.begin(), densities.end(), [](double one) { return one > 0; })) {
      present.push_back(description.members[member].label);
    }
  }
  return fmt::format("{}", fmt::join(present, "+"));
}

/// The composition, and the other variables where those tell it from another equilibrium.
std::string node_label(const Equilibrium& state, const InvasionGraph& graph) {
  const std::string own = variables_present(state, graph.description);
  const bool tells = std::any_of(graph.equilibria.begin(), graph.equilibria.end(), [&](const Equilibrium& other) {
    return other.summary.composition == state.summary.composition && variables_present(other, graph.description) != own;
  });
  return state.summary.composition + (tells && !own.empty() ? ", with " + own : "");
}

figure::GraphNode node_of(const Equilibrium& state, const InvasionGraph& graph, std::size_t number,
                          FigureStyles& styles) {
  int present = 0;
  for (const std::vector<Number>& densities : state.densities)
    present += static_cast<int>(std::count_if(densities.begin(), densities.end(), [](double one) { return one > 0; }));
  const Summary& summary = state.summary;
  figure::Style style{figure::paper, figure::ink, 1, summary.status == Status::invadable ? "" : "4 3"};
  if (summary.status == Status::stable || summary.status == Status::neutral)
    style = {styles.look_of(figure_outcome({}, {summary}, {})).colour, figure::ink, 2};
  return {present, node_label(state, graph), fmt::format("{}: {}", number, to_string(summary.status)), style,
          fmt::format("Equilibrium {}: {} ({})", number, summary.composition, to_string(summary.status))};
}

}  // namespace

std::vector<Figure> graph_figures(const InvasionGraph& graph, FigureStyles& styles) {
  constexpr std::size_t most_nodes = 40;  // beyond which the arrows cannot be followed
  if (graph.equilibria.empty() || graph.equilibria.size() > most_nodes || graph.equilibria[0].densities.empty())
    return {};
  std::vector<figure::GraphNode> nodes;
  for (const Equilibrium& state : graph.equilibria) nodes.push_back(node_of(state, graph, nodes.size() + 1, styles));

  const std::vector<Description::Member>& members = graph.description.members;
  const auto colour_of = [&](int member) { return styles.colour_of_member(members[member].label); };
  std::vector<figure::GraphEdge> edges;
  std::set<int> invaders;
  for (const Invasion& invasion : graph.invasions) {
    if (invasion.to < 0) continue;
    const AbsentPopulation& invader = graph.equilibria[invasion.from].absent[invasion.population];
    invaders.insert(invader.members[0]);
    edges.push_back({invasion.from, invasion.to, colour_of(invader.members[0]),
                     fmt::format("{} invades {}, which leads to {}", population_name(invader, graph.description),
                                 invasion.from + 1, invasion.to + 1)});
  }
  figure::Legend legend;
  for (const int member : invaders)
    legend.add_line(members[member].label + " invades", figure::stroked(colour_of(member), 1.5));

  figure::Svg svg;
  const figure::Point corner = draw_layered_graph(svg, nodes, edges);
  const double width = std::max(corner.x, 320.0);
  const std::string caption =
      "The invasion graph. An arrow leads from an equilibrium to the one that an invader brings about. Equilibria with "
      "more populations lie further right.";
  const double height = legend.draw(svg, {20, corner.y}, width - 24);
  return {{"invasion_graph", caption, svg.document(width, height, caption)}};
}

}  // namespace metacoex::report

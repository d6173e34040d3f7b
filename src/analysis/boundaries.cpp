#include "metacoex/analysis/boundaries.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "analysis/analyses.hpp"
#include "analysis/context/axis_setup.hpp"
#include "analysis/cycles/cycle_results.hpp"
#include "analysis/cycles/cycle_setup.hpp"
#include "continuation/regions/cycle_diagram.hpp"
#include "core/polygon.hpp"

namespace metacoex {
namespace {

using continuation::Diagram;
using continuation::ParameterPoint;
using continuation::SpecialPoint;

/// The states of a region only say who is there, so their densities may be rough. Tuned.
constexpr double region_state_accuracy = 1e-4;

std::vector<double> check_grid(Axis axis) {
  constexpr int least_points = 21;
  if (axis.from > axis.to) std::swap(axis.from, axis.to);
  axis.points = std::max(axis.points, least_points);
  return axis.values();
}

/// What a check has found that its region lacks, and the reverse.
std::string difference(const std::vector<Summary>& found, const std::vector<Summary>& listed) {
  const auto only_in = [](const std::vector<Summary>& some, const std::vector<Summary>& others) {
    const auto name = [](const Summary& state) {
      return fmt::format("{} {}", to_string(state.status), state.composition);
    };
    std::multiset<std::string> names;
    for (const Summary& state : some) names.insert(name(state));
    for (const Summary& state : others) names.extract(name(state));
    std::vector<std::string> parts;
    for (auto next = names.begin(); next != names.end(); next = names.upper_bound(*next))
      parts.push_back(names.count(*next) == 1 ? *next : fmt::format("{} ({} states)", *next, names.count(*next)));
    return fmt::format("{}", fmt::join(parts, " and "));
  };
  const std::string more = only_in(found, listed);
  const std::string fewer = only_in(listed, found);
  if (more.empty() && fewer.empty()) return "it finds the same species in other patches";
  if (more.empty()) return "it does not find " + fewer;
  return fewer.empty() ? "it also finds " + more : fmt::format("it finds {} in place of {}", more, fewer);
}

/// Names and numbers what a diagram holds.
class DiagramWriter {
 public:
  DiagramWriter(analysis::AnalysisContext& context, const continuation::Window& window, const Diagram& diagram,
                Boundaries& result)
      : context_(context),
        window_(window),
        diagram_(diagram),
        pieces_(diagram.arrangement.pieces),
        result_(result),
        ends_at_(diagram.arrangement.nodes.size()),
        curve_of_(pieces_.size(), -1) {
    for (int piece = 0; piece < count(pieces_); ++piece) {
      for (int end = 0; end < 2; ++end) ends_at_[pieces_[piece].nodes[end]].emplace_back(piece, end);
    }
  }

  void add_regions() {
    const std::vector<continuation::Face>& faces = diagram_.faces.faces;
    std::vector<int> order(faces.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return faces[a].area > faces[b].area; });
    region_of_.resize(faces.size());
    for (const int face : order) {
      region_of_[face] = count(result_.regions);
      const ParameterPoint inside = diagram_.regions[face].inside;
      Region& region = result_.regions.emplace_back(
          Region{summaries_at(inside, diagram_.regions[face].states), vertex(inside), faces[face].area, {}});
      for (const auto& ring : faces[face].rings) {
        std::vector<Vertex>& outline = region.outline.emplace_back(1, vertex(ring[0].from));
        for (const continuation::Face::Side& side : ring) outline.push_back(vertex(side.to));
      }
    }
  }

  /// Pieces that merely continue each other, as at a corner, become one curve.
  void add_curves() {
    for (const bool closed : {false, true}) {
      for (int piece = 0; piece < count(pieces_); ++piece) {
        for (int end = 0; end < 2; ++end) {
          if (curve_of_[piece] < 0 && (closed || !is_passed_through(pieces_[piece].nodes[end])))
            add_curve_from(piece, end);
        }
      }
    }
  }

  void add_junctions() {
    for (int node = 0; node < count(ends_at_); ++node) {
      const auto& [position, special_point] = diagram_.arrangement.nodes[node];
      if (ends_at_[node].empty() || is_passed_through(node) || distance_to_edge(position) == 0) continue;
      Junction junction{vertex(position), Junction::Kind::meeting, {}};
      if (special_point == SpecialPoint::cusp && ends_at_[node].size() == 2) junction.kind = Junction::Kind::cusp;
      if (special_point == SpecialPoint::bogdanov_takens) junction.kind = Junction::Kind::bogdanov_takens;
      for (const auto& [piece, end] : ends_at_[node]) junction.curves.push_back(curve_of_[piece]);
      std::sort(junction.curves.begin(), junction.curves.end());
      junction.curves.erase(std::unique(junction.curves.begin(), junction.curves.end()), junction.curves.end());
      result_.junctions.push_back(std::move(junction));
    }
    std::sort(result_.junctions.begin(), result_.junctions.end(),
              [](const auto& a, const auto& b) { return std::tie(a.at.x, a.at.y) < std::tie(b.at.x, b.at.y); });
  }

  void add_problems() {
    result_.problems = analysis::problems_of(diagram_.failures, window_);
    for (const continuation::Disagreement& disagreement : diagram_.disagreements) {
      const std::vector<Summary> found = summaries_at(disagreement.position, disagreement.states);
      const int region = disagreement.region < 0 ? -1 : region_of_[disagreement.region];
      result_.problems.push_back({window_.values(disagreement.position),
                                  region < 0 ? "the self-check finds no region here"
                                             : fmt::format("the self-check disagrees with region {}: {}", region + 1,
                                                           difference(found, result_.regions[region].states))});
    }
  }

  /// Requires `add_regions`.
  void add_cycles(const continuation::CycleDiagram& cycles) {
    const auto summaries_of = [](const std::vector<Cycle>& described) {
      std::vector<Summary> summaries;
      for (const Cycle& cycle : described) summaries.emplace_back(cycle.summary).composition.insert(0, "cycle of ");
      return summaries;
    };
    for (int face = 0; face < count(cycles.regions); ++face) {
      Region& region = result_.regions[region_of_[face]];
      region.cycles = analysis::describe_cycles(context_, cycles.regions[face].cycles);
      region.is_beyond_cycles = cycles.regions[face].is_beyond_cycles;
    }
    for (const auto& [position, face, found] : cycles.disagreements) {
      const int region = region_of_[face];
      result_.problems.push_back(
          {window_.values(position), fmt::format("the self-check disagrees with region {}: {}", region + 1,
                                                 difference(summaries_of(analysis::describe_cycles(context_, found)),
                                                            summaries_of(result_.regions[region].cycles)))});
    }
  }

 private:
  Vertex vertex(ParameterPoint position) const {
    const std::vector<double> values = window_.values(position);
    return {values[0], values[1]};
  }

  std::vector<Summary> summaries_at(ParameterPoint position, equilibrium::AssessedEquilibria equilibria) {
    if (context_.description.has_seasons) return {analysis::only_cycles(context_.description)};
    context_.model.move_to(window_.values(position));
    for (int known = count(equilibria) - 1; known >= 0; --known) {
      if (equilibria[known].assessment.status != Status::stable) continue;
      for (equilibrium::State<double>& image : context_.solver.mirror_images.others(equilibria[known].state)) {
        equilibrium::AssessedEquilibrium<double> mirrored = equilibria[known];
        mirrored.state = std::move(image);
        equilibria.push_back(std::move(mirrored));
      }
    }
    equilibrium::sort_equilibria(equilibria, context_.members());
    return context_.summaries(equilibria);
  }

  bool is_passed_through(int node) const {
    const auto& ends = ends_at_[node];
    const auto& [position, special_point] = diagram_.arrangement.nodes[node];
    return ends.size() == 2 && pieces_[ends[0].first].kind == pieces_[ends[1].first].kind &&
           special_point != SpecialPoint::cusp && distance_to_edge(position) > 0;
  }

  void add_curve_from(int piece, int end) {
    const std::array<int, 2> beside = diagram_.faces.beside[piece];
    const auto region = [&](int face) { return face < 0 ? 0 : region_of_[face]; };
    Boundary curve{pieces_[piece].kind,
                   {vertex(pieces_[piece].position(end * pieces_[piece].segments()))},
                   region(beside[end]),
                   region(beside[1 - end])};
    while (curve_of_[piece] < 0) {
      curve_of_[piece] = count(result_.curves);
      const int segments = pieces_[piece].segments();
      for (int i = 1; i <= segments; ++i)
        curve.vertices.push_back(vertex(pieces_[piece].position(end == 0 ? i : segments - i)));
      const int node = pieces_[piece].nodes[1 - end];
      if (!is_passed_through(node)) break;
      std::tie(piece, end) = ends_at_[node][ends_at_[node][0] == std::pair(piece, 1 - end) ? 1 : 0];
    }
    result_.curves.push_back(std::move(curve));
  }

  analysis::AnalysisContext& context_;
  const continuation::Window& window_;
  const Diagram& diagram_;
  const std::vector<continuation::Arrangement::Piece>& pieces_;
  Boundaries& result_;
  std::vector<std::vector<std::pair<int, int>>> ends_at_;  // by node: pieces, and which of their ends
  std::vector<int> curve_of_, region_of_;
};

std::string check_of_equilibria(const Diagram& diagram) {
  const bool all_afresh = diagram.searched_beside_curves == diagram.checked_beside_curves;
  return fmt::format(
      "Self-check: solved {}at {} places beside the curves, and mapped a grid of {}; {} with the regions. The "
      "wide search ran at {}{} points of that grid. It can miss a state, or an island of states that holds none of "
      "them.{}",
      all_afresh ? "afresh " : "", diagram.checked_beside_curves, diagram.checked_on_grid,
      diagram.disagreements.empty() ? "all agree" : fmt::format("{} DISAGREE", diagram.disagreements.size()),
      all_afresh ? "" : fmt::format("{} of those places and ", diagram.searched_beside_curves),
      diagram.searched_on_grid, diagram.has_neutral_states ? analysis::neutral_warning : "");
}

std::string check_of_cycles(const continuation::CycleDiagram& cycles) {
  std::string text = fmt::format(
      "Cycles were checked at {} places, on a grid and beside the curves; {} with the regions.", cycles.checked,
      cycles.disagreements.empty() ? "all agree" : fmt::format("{} DISAGREE", cycles.disagreements.size()));
  if (cycles.in_windows > 0)
    text += fmt::format(" {} of them lie beyond the traced cycles and hold a stable one, which map lists.",
                        cycles.in_windows);
  return text;
}

}  // namespace

int Boundaries::region_at(double at_x, double at_y) const {
  const continuation::Scale across{std::min(x.from, x.to), std::max(x.from, x.to), x.log};
  const continuation::Scale up{std::min(y.from, y.to), std::max(y.from, y.to), y.log};
  if (!(at_x >= across.from && at_x <= across.to && at_y >= up.from && at_y <= up.to)) return -1;
  constexpr double margin = 2 * continuation::end_margin;  // by which the outlines may stop short of an axis's end
  const ParameterPoint wanted{std::clamp(across.unit(at_x), margin, 1 - margin),
                              std::clamp(up.unit(at_y), margin, 1 - margin)};
  const auto in_window = [&](Vertex vertex) { return ParameterPoint{across.unit(vertex.x), up.unit(vertex.y)}; };
  // Most sides lie well above or below the place, and need no logarithms.
  const double low = up.value(wanted.y - margin / 2);
  const double high = up.value(wanted.y + margin / 2);
  const auto may_cross = [&](Vertex a, Vertex b) { return std::max(a.y, b.y) >= low && std::min(a.y, b.y) <= high; };
  for (int region = 0; region < count(regions); ++region) {
    if (rings_enclose(regions[region].outline, wanted, in_window, may_cross)) return region;
  }
  return -1;
}

Boundaries analysis::run_boundaries(const Case& source, const Axis& x, const Axis& y,
                                    const BoundariesOptions& options) {
  analysis::ContextOptions context_options = analysis::grid_context_options();
  context_options.solver.accuracy = region_state_accuracy;
  analysis::AnalysisContext context(source, analysis::varied({x, y}), context_options);
  const continuation::Window window = analysis::window_of(context, {x, y}, options.threshold);
  const bool with_cycles = analysis::wants_cycles(context, options.cycles);
  const bool has_seasons = context.description.has_seasons;
  if (options.threshold && with_cycles)
    refuse(Place::of_option("threshold"), "this covers equilibria only, and does not go with cycles or seasons");
  continuation::ContinuationContext continuation(context.solver, window, context.description.threshold);
  const Diagram of_equilibria = has_seasons ? Diagram()
                                            : draw_diagram(continuation, context.search, check_grid(x), check_grid(y),
                                                           {false, options.threshold}, options.search);
  const continuation::CycleDiagram cycles =
      with_cycles ? add_cycles(of_equilibria, context.search, window, check_grid(x), check_grid(y), options.search)
                  : continuation::CycleDiagram();
  const Diagram& diagram = with_cycles ? cycles.diagram : of_equilibria;

  Boundaries result;
  result.description = context.description;
  result.x = x;
  result.y = y;
  result.by_threshold = options.threshold;
  DiagramWriter writer(context, window, diagram, result);
  writer.add_regions();
  writer.add_curves();
  writer.add_junctions();
  writer.add_problems();
  if (!has_seasons) result.searched = check_of_equilibria(diagram);
  if (with_cycles) {
    writer.add_cycles(cycles);
    result.description.with_cycles = true;
    result.searched += (has_seasons ? "" : " ") + check_of_cycles(cycles);
  }
  return result;
}

}  // namespace metacoex

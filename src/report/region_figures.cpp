#include <fmt/format.h>

#include <map>

#include "figure/area_labels.hpp"
#include "figure/marks.hpp"
#include "report/figures.hpp"
#include "report/text.hpp"

namespace metacoex::report {
namespace {

std::vector<figure::Point> in_pixels(const figure::Chart& chart, const std::vector<Vertex>& vertices) {
  std::vector<figure::Point> points;
  for (const Vertex& vertex : vertices) points.push_back(chart.at(vertex.x, vertex.y));
  return points;
}

figure::Style curve_style(EventKind kind) {
  switch (kind) {
    case EventKind::invasion: return figure::stroked(figure::ink, 1);
    case EventKind::swap: return figure::stroked(figure::ink, 2.2);
    case EventKind::fold: return figure::stroked(figure::ink, 1.4, "7 3");
    case EventKind::hopf: return figure::stroked(figure::ink, 1.4, "8 2.5 2 2.5");
    case EventKind::branch: return figure::stroked(figure::ink, 1.4, "3 2");
    case EventKind::kink: return figure::stroked(figure::ink, 0.8, "1 2");
    case EventKind::threshold: break;
  }
  return figure::stroked(figure::ink, 0.7, "4 3");
}

std::string region_name(const Boundaries& diagram, std::size_t number) {
  const Region& region = diagram.regions[number];
  std::string name = fmt::format("Region {}: {} ({}% of the area)", number + 1, figure_outcome(region.states),
                                 brief(100 * region.area_share, 3));
  if (diagram.by_threshold) name += "; above the threshold: " + region.states[0].above_threshold;
  return name;
}

/// Returns the room that the marks take.
std::vector<figure::Box> mark_points(figure::Chart& chart, const Boundaries& diagram) {
  std::vector<figure::Mark> marks;
  const auto mark = [&](Vertex at, const std::string& kind, figure::Shape shape, const figure::Style& style) {
    marks.push_back({chart.at(at.x, at.y), kind, fmt::format("{} at ({}, {})", kind, brief(at.x), brief(at.y)), shape,
                     style, shape == figure::Shape::circle ? 2.5 : 4});
  };
  const figure::Style hollow{figure::paper, figure::ink};
  for (const Junction& junction : diagram.junctions) {
    switch (junction.kind) {
      case Junction::Kind::meeting: mark(junction.at, "junction", figure::Shape::circle, hollow); break;
      case Junction::Kind::cusp: mark(junction.at, "cusp", figure::Shape::triangle, hollow); break;
      case Junction::Kind::bogdanov_takens: mark(junction.at, "Bogdanov-Takens", figure::Shape::square, hollow);
    }
  }
  for (const Problem& problem : diagram.problems)
    mark({problem.at[0], problem.at[1]}, "not settled", figure::Shape::cross, figure::stroked("#b30000", 1.6));
  std::vector<figure::Box> taken;
  for (const figure::Mark& kept : merged_marks(marks)) {
    chart.svg.marker(kept.at, kept.shape, kept.style, kept.name, kept.radius);
    chart.legend.add_marker(kept.kind, kept.shape, kept.style);
    taken.push_back(kept.box());
  }
  return taken;
}

}  // namespace

std::vector<std::vector<figure::Point>> curves_in_pixels(const figure::Chart& chart, const Boundaries& diagram) {
  std::vector<std::vector<figure::Point>> curves;
  for (const Boundary& curve : diagram.curves) curves.push_back(in_pixels(chart, curve.vertices));
  return curves;
}

void draw_curves(figure::Chart& chart, const Boundaries& diagram, bool on_dark) {
  std::map<EventKind, std::string> by_kind;
  for (const Boundary& curve : diagram.curves)
    by_kind[curve.kind] += figure::polyline(in_pixels(chart, curve.vertices));
  for (const auto& [kind, data] : by_kind) {
    if (on_dark) chart.svg.path(data, figure::stroked(figure::paper, curve_style(kind).width + 1.4));
  }
  for (const auto& [kind, data] : by_kind) {
    chart.svg.path(data, curve_style(kind));
    chart.legend.add_line(kind == EventKind::hopf ? "Hopf" : std::string(to_string(kind)), curve_style(kind));
  }
}

std::vector<Figure> region_figures(const Boundaries& diagram, Atlas& atlas) {
  figure::Chart chart(scale_of(diagram.x), scale_of(diagram.y), figure::square_chart);
  figure::Raster areas(figure::label_raster_size, figure::label_raster_size);
  std::vector<figure::AreaLabel> labels;
  for (const Region& region : diagram.regions) {
    const std::string outcome = figure_outcome(region.states);
    const Atlas::Look& look = atlas.look_of(outcome);
    std::vector<std::vector<figure::Point>> rings;
    std::string data;
    for (const std::vector<Vertex>& ring : region.outline)
      data += figure::polygon(rings.emplace_back(in_pixels(chart, ring)));
    chart.svg.path(data, {look.colour}, region_name(diagram, labels.size()));
    fill_rings(areas, rings, chart.frame(), static_cast<int>(labels.size()));
    labels.push_back({outcome, look.key, chart.at(region.inside.x, region.inside.y), look.colour});
    chart.legend.add_area(outcome, look.colour, look.key);
  }
  draw_curves(chart, diagram, false);
  label_areas(chart.svg, areas, labels, chart.frame(), mark_points(chart, diagram), curves_in_pixels(chart, diagram));
  return {finished(chart, "regions", "The species that persist in each region, and the exact curves between regions.")};
}

}  // namespace metacoex::report

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "figure/charts/area_labels.hpp"
#include "figure/drawing/hatching.hpp"
#include "figure/drawing/marks.hpp"
#include "report/figures/figures.hpp"
#include "report/text/outcome.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

constexpr double least_numbered_share = 0.002;  // of the area, below which a region may go without a label; tuned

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
    case EventKind::range: return figure::stroked(figure::ink, 1.4, "12 3");
    // The curves of cycles are in colour, with the dashes of their counterparts for equilibria.
    case EventKind::cycle_invasion: return figure::stroked(cycle_ink, 1.2);
    case EventKind::cycle_fold: return figure::stroked(cycle_ink, 1.4, "7 3");
    case EventKind::doubling: return figure::stroked(cycle_ink, 1.4, "1.5 1.5");
    case EventKind::torus: return figure::stroked(cycle_ink, 1.4, "8 2.5 2 2.5");
    case EventKind::cycle_branch: return figure::stroked(cycle_ink, 1.4, "3 2");
    case EventKind::homoclinic: return figure::stroked(cycle_ink, 2.4);
    case EventKind::threshold: break;
  }
  return figure::stroked(figure::ink, 0.7, "4 3");
}

std::string region_name(const Boundaries& diagram, std::size_t number) {
  const Region& region = diagram.regions[number];
  std::string name = fmt::format("Region {}: {} ({}% of the area)", number + 1,
                                 figure_outcome(diagram.description, region), brief(100 * region.area_share, 3));
  if (diagram.by_threshold) name += "; above the threshold: " + region.states[0].above_threshold;
  return name;
}

bool borders_same_outcome(const Boundaries& diagram, int number) {
  return std::any_of(diagram.curves.begin(), diagram.curves.end(), [&](const Boundary& curve) {
    return curve.left != curve.right && (curve.left == number || curve.right == number) &&
           figure_outcome(diagram.description, diagram.regions[curve.left]) ==
               figure_outcome(diagram.description, diagram.regions[curve.right]);
  });
}

/// Who is above the threshold in each patch, as in "A: 1+2; B: 4". Empty where that would be too long for a label.
std::string above_by_patch(const Boundaries& diagram, const Region& region) {
  constexpr std::size_t most_patches = 3;
  const std::vector<std::string>& patches = diagram.description.patches;
  if (!diagram.by_threshold || patches.size() > most_patches || region.states.size() > 1 ||
      region.states[0].status != Status::stable) {
    return "";
  }
  return patchwise_above_threshold(diagram.description, region.states[0]);
}

/// Whether it is a thin part of an outcome that a larger region already names. Labels for all those would hide the
/// figure.
bool is_minor(const Boundaries& diagram, int number) {
  const Region& region = diagram.regions[number];
  return region.area_share < least_numbered_share && borders_same_outcome(diagram, number) &&
         std::any_of(diagram.regions.begin(), diagram.regions.begin() + number, [&](const Region& larger) {
           return figure_outcome(diagram.description, larger) == figure_outcome(diagram.description, region);
         });
}

/// Labels a region, and enters it in the legend. Where its outcome does not tell it from a neighbour, its number does.
figure::AreaLabel label_of(figure::Chart& chart, const Boundaries& diagram, int number,
                           const FigureStyles::Look& look) {
  if (is_minor(diagram, number)) return {};
  const Region& region = diagram.regions[number];
  const std::string outcome = figure_outcome(diagram.description, region);
  figure::AreaLabel label{outcome, look.key, chart.at(region.inside.x, region.inside.y), look.colour};
  std::string entry = outcome;
  if (const std::string above = above_by_patch(diagram, region); !above.empty()) {
    label.key = std::to_string(number + 1);
    label.text = above;
    entry = fmt::format("{} ({})", outcome, above);
  } else if (borders_same_outcome(diagram, number)) {
    label.key = std::to_string(number + 1);
    label.text = entry = fmt::format("{} (region {})", outcome, label.key);
  }
  chart.legend.add_area(entry, look.colour, label.key, look.is_hatched);
  return label;
}

std::string caption_of(const Boundaries& diagram) {
  bool by_patch = false;
  bool numbered = false;
  bool some_minor = false;
  for (int number = 0; number < std::ssize(diagram.regions); ++number) {
    const bool has_patches = !above_by_patch(diagram, diagram.regions[number]).empty();
    some_minor = some_minor || is_minor(diagram, number);
    by_patch = by_patch || has_patches;
    numbered = numbered || (!has_patches && borders_same_outcome(diagram, number));
  }
  std::string caption = "The species that persist in each region, and the exact curves between regions.";
  if (diagram.description.with_cycles) caption += " Hatched regions have a stable cycle.";
  if (by_patch) caption += " Labels name those above the threshold in each patch.";
  if (numbered) {
    caption +=
        " Neighbours with the same species are numbered as in the table of regions; they differ otherwise, "
        "as in the patches that are occupied.";
  }
  if (some_minor) caption += fmt::format(" Parts under {}% of the area have no label.", 100 * least_numbered_share);
  return caption;
}

/// Marks the junctions and the unsettled points. Returns the marks' boxes, for labels to avoid.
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
    chart.legend.add_line(kind == EventKind::homoclinic ? "homoclinic (long period)" : legend_name(kind),
                          curve_style(kind));
  }
}

void hatch_cells(figure::Chart& chart, const figure::Raster& raster,
                 const std::function<bool(int number)>& is_hatched) {
  const figure::Box frame = chart.frame();
  hatch(chart.svg, frame, [&](figure::Point point) {
    const auto cell = [](double share, int cells) { return std::clamp(static_cast<int>(share * cells), 0, cells - 1); };
    return is_hatched(raster.at(cell((point.x - frame.x) / frame.width, raster.columns),
                                cell((point.y - frame.y) / frame.height, raster.rows)));
  });
}

std::vector<Figure> region_figures(const Boundaries& diagram, FigureStyles& styles) {
  figure::Chart chart(scale_of(diagram.x), scale_of(diagram.y), figure::square_chart);
  figure::Raster areas(figure::label_raster_size, figure::label_raster_size);
  std::vector<figure::AreaLabel> labels;
  figure::Raster cycling(hatching_raster_size, hatching_raster_size);
  for (const Region& region : diagram.regions) {
    const FigureStyles::Look& look = styles.look_of(figure_outcome(diagram.description, region));
    std::vector<std::vector<figure::Point>> rings;
    std::string data;
    for (const std::vector<Vertex>& ring : region.outline)
      data += figure::polygon(rings.emplace_back(in_pixels(chart, ring)));
    chart.svg.path(data, {look.colour}, region_name(diagram, labels.size()));
    fill_rings(areas, rings, chart.frame(), static_cast<int>(labels.size()));
    if (look.is_hatched) fill_rings(cycling, rings, chart.frame(), 0);
    labels.push_back(label_of(chart, diagram, static_cast<int>(labels.size()), look));
  }
  hatch_cells(chart, cycling, [](int number) { return number == 0; });
  draw_curves(chart, diagram, false);
  label_areas(chart.svg, areas, labels, chart.frame(), mark_points(chart, diagram), curves_in_pixels(chart, diagram));
  return {finished(chart, "regions", caption_of(diagram))};
}

}  // namespace metacoex::report

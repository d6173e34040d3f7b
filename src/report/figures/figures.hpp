#pragma once

// The figures of each result, and what they have in common. docs/figures.md lists their names.

#include <array>
#include <vector>

#include "figure/charts/chart.hpp"
#include "figure/drawing/raster.hpp"
#include "report/figures/figure_styles.hpp"
#include "report/section.hpp"

namespace metacoex::report {

std::vector<Figure> region_figures(const Boundaries& diagram, FigureStyles& styles);
std::vector<Figure> map_figures(const analysis::MapParts& map, FigureStyles& styles);
std::vector<Figure> sweep_figures(const Sweep& sweep, FigureStyles& styles);
std::vector<Figure> ensemble_figures(const analysis::StoredEnsemble& ensemble);
std::vector<Figure> graph_figures(const InvasionGraph& graph, FigureStyles& styles);
/// Rank abundance and the spectrum.
std::vector<Figure> state_figures(const Solution& solution);

/// Each stable cycle in time, and in a phase plane.
std::vector<Figure> cycle_figures(const Solution& solution, FigureStyles& styles);
std::vector<Figure> trajectory_figures(const Simulation& simulation, FigureStyles& styles);

/// As a legend names it.
inline std::string legend_name(EventKind kind) {
  return kind == EventKind::hopf ? "Hopf" : std::string(to_string(kind));
}

std::vector<std::vector<figure::Point>> curves_in_pixels(const figure::Chart& chart, const Boundaries& diagram);
/// Draws the boundaries and lists their kinds in the legend. `on_dark` gives them a white edge.
void draw_curves(figure::Chart& chart, const Boundaries& diagram, bool on_dark);

/// Hatches the cells of some classes, in a raster whose cells divide the frame evenly.
void hatch_cells(figure::Chart& chart, const figure::Raster& raster, const std::function<bool(int number)>& is_hatched);
inline constexpr int hatching_raster_size = 720;
inline constexpr const char* cycle_ink = "#5b2a86";  // of the curves and marks of cycles

inline figure::Scale scale_of(const Axis& axis) {
  return figure::Scale::between(axis.from, axis.to, axis.log, figure::with_greek(axis.name));
}

inline Figure finished(figure::Chart& chart, std::string name, const std::string& caption) {
  return {std::move(name), caption, chart.finish(caption)};
}

/// The positions of the first few outputs that have no index. One with an index would need a figure for each member.
inline std::vector<std::size_t> drawn_outputs(const Description& description) {
  constexpr std::size_t most = 12;
  std::vector<std::size_t> positions;
  for (std::size_t i = 0; i < description.outputs.size() && positions.size() < most; ++i) {
    if (description.outputs[i].find('[') == std::string::npos) positions.push_back(i);
  }
  return positions;
}

struct DiversityMeasure {
  const char* column;
  const char* label;
  Number Summary::*value;
};

inline constexpr std::array<DiversityMeasure, 4> diversity_measures{
    {{"richness_local", "Local richness", &Summary::richness_local},
     {"richness_regional", "Regional richness", &Summary::richness_regional},
     {"shannon_local", "Local Shannon diversity", &Summary::shannon_local},
     {"shannon_regional", "Regional Shannon diversity", &Summary::shannon_regional}}};

inline std::vector<std::string> species_labels(const Description& description) {
  std::vector<std::string> labels;
  for (const Description::Member& member : description.members) {
    if (member.is_species) labels.push_back(member.label);
  }
  return labels;
}

}  // namespace metacoex::report

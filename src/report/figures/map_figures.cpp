#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/map/map_parts.hpp"
#include "figure/charts/area_labels.hpp"
#include "figure/charts/heat_map.hpp"
#include "parallel/threads.hpp"
#include "report/figures/figures.hpp"
#include "report/text/outcome.hpp"

namespace metacoex::report {
namespace {

constexpr int most_map_cells = 251;  // along each axis
constexpr int most_species_mapped = 24;

/// A quantity that gets a heat map.
struct MapLayer {
  std::string name;
  std::function<double(const Summary&)> value;
  figure::HeatMap heat;
};

std::vector<MapLayer> map_layers(const Description& description) {
  std::vector<MapLayer> layers;
  const auto add = [&](const std::string& name, const std::string& label, const char* zero, auto value) {
    layers.push_back({"map_" + name, value, {0, {}, label, {no_stable_state_colour, "no stable state known"}, zero}});
  };
  const std::vector<std::string> species = species_labels(description);
  for (const DiversityMeasure& measure : diversity_measures) {
    if (species.size() > 1)
      add(measure.column, measure.label, "", [&measure](const Summary& state) { return state.*measure.value; });
  }
  for (std::size_t i = 0; i < std::min<std::size_t>(species.size(), most_species_mapped); ++i) {
    add(fmt::format("density_{}", i + 1), "Mean density of " + species[i], "absent",
        [i](const Summary& state) { return state.mean_densities[i]; });
  }
  int output_number = 0;
  for (const std::size_t i : drawn_outputs(description)) {
    add(fmt::format("output_{}", ++output_number), figure::with_greek(description.outputs[i]), "",
        [i](const Summary& state) { return state.outputs[i]; });
  }
  return layers;
}

/// The cells that are drawn, gathered in one pass over the map's parts.
class MapSample {
 public:
  explicit MapSample(const analysis::MapParts& map)
      : columns(map.outline.x.points, most_map_cells, map.outline.x.from > map.outline.x.to),
        rows(map.outline.y.points, most_map_cells, map.outline.y.from < map.outline.y.to),
        raster(columns.size(), rows.size()),
        layers(map_layers(map.outline.description)),
        description_(map.outline.description),
        xs_(map.outline.x.values()),
        ys_(map.outline.y.values()) {
    for (MapLayer& layer : layers) {
      layer.heat.columns = columns.size();
      layer.heat.values.assign(raster.cells.size(), std::nan(""));
    }
    parallel::in_order(map.threads, map.parts, [&](long part) {
      std::vector<Cell> cells;
      map.visit(static_cast<int>(part), [&](const MapCell& cell) { read(cell, cells); });
      return [this, cells = std::move(cells)] {
        for (const Cell& cell : cells) keep(cell);
      };
    });
  }

  figure::Sampling columns, rows;
  figure::Raster raster;  // of positions in `outcomes`
  std::vector<std::string> outcomes;
  std::vector<MapLayer> layers;
  bool has_alternatives = false;

 private:
  struct Cell {
    int position;
    std::string outcome;
    std::vector<double> values;
    int stable_states = 0;
  };

  static long point_of(const std::vector<double>& axis, double value) {
    const auto before = [rising = axis.front() < axis.back()](double a, double b) { return rising ? a < b : a > b; };
    return std::lower_bound(axis.begin(), axis.end() - 1, value, before) - axis.begin();
  }

  void read(const MapCell& cell, std::vector<Cell>& cells) const {
    const int row = rows.place_of(point_of(ys_, cell.y));
    const int column = row < 0 ? -1 : columns.place_of(point_of(xs_, cell.x));
    if (column < 0) return;
    Cell kept{row * columns.size() + column, figure_outcome(description_, cell.states, cell.cycles),
              std::vector(layers.size(), std::nan(""))};
    const auto add = [&](const Summary& state) {
      if (state.status != Status::stable && state.status != Status::neutral) return;
      ++kept.stable_states;
      for (std::size_t i = 0; i < layers.size(); ++i)
        kept.values[i] = std::fmax(kept.values[i], layers[i].value(state));
    };
    std::for_each(cell.states.begin(), cell.states.end(), add);
    for (const Cycle& cycle : cell.cycles) add(cycle.summary);
    cells.push_back(std::move(kept));
  }

  void keep(const Cell& cell) {
    const auto [place, added] = positions_.try_emplace(cell.outcome, static_cast<int>(outcomes.size()));
    if (added) outcomes.push_back(cell.outcome);
    raster.cells[cell.position] = place->second;
    for (std::size_t i = 0; i < layers.size(); ++i) layers[i].heat.values[cell.position] = cell.values[i];
    has_alternatives = has_alternatives || cell.stable_states > 1;
  }

  const Description& description_;
  std::vector<double> xs_, ys_;
  std::map<std::string, int> positions_;
};

/// Renumbers the outcomes from the commonest down, and returns their labels.
std::vector<figure::AreaLabel> rank_outcomes(MapSample& sample, const figure::Box& frame) {
  figure::Raster& raster = sample.raster;
  std::vector<std::vector<int>> cells(sample.outcomes.size());
  for (std::size_t i = 0; i < raster.cells.size(); ++i) {
    if (raster.cells[i] >= 0) cells[raster.cells[i]].push_back(static_cast<int>(i));
  }
  std::erase_if(cells, [](const std::vector<int>& some) { return some.empty(); });
  std::stable_sort(cells.begin(), cells.end(), [](const auto& a, const auto& b) { return a.size() > b.size(); });
  std::vector<figure::AreaLabel> labels;
  for (const std::vector<int>& alike : cells) {
    const int middle = alike[alike.size() / 2];
    labels.push_back({sample.outcomes[raster.cells[middle]], "",
                      middle_of_cell(raster, middle % raster.columns, middle / raster.columns, frame)});
    for (const int cell : alike) raster.cells[cell] = static_cast<int>(labels.size()) - 1;
  }
  return labels;
}

}  // namespace

std::vector<Figure> map_figures(const analysis::MapParts& map, FigureStyles& styles) {
  const CoexistenceMap& outline = map.outline;
  MapSample sample(map);
  const figure::Chart blank(scale_of(outline.x), scale_of(outline.y), figure::square_chart);
  const Boundaries* diagram = styles.diagram_for(outline.description, outline.x, outline.y);
  const std::string edges = diagram != nullptr ? "" : class_edges(sample.raster, blank.frame());
  const auto draw_boundaries = [&](figure::Chart& chart, bool on_dark) {
    if (diagram != nullptr) return draw_curves(chart, *diagram, on_dark);
    if (on_dark) chart.svg.path(edges, figure::stroked(figure::paper, 2));
    chart.svg.path(edges, figure::stroked(figure::ink, 0.8));
  };
  std::string note =
      diagram != nullptr ? "Lines are the exact boundaries." : "Lines part cells of different composition.";
  if (std::max(outline.x.points, outline.y.points) > most_map_cells) {
    note += fmt::format(" {} by {} of the {} by {} cells are drawn.", sample.columns.size(), sample.rows.size(),
                        outline.x.points, outline.y.points);
  }

  figure::Chart chart = blank;
  std::vector<figure::AreaLabel> labels = rank_outcomes(sample, chart.frame());
  std::vector<figure::RasterClass> classes;
  for (figure::AreaLabel& label : labels) {
    const FigureStyles::Look& look = styles.look_of(label.text);
    label.key = look.key;
    label.colour = look.colour;
    classes.push_back({look.colour, label.text});
    chart.legend.add_area(label.text, look.colour, look.key, look.is_hatched);
  }
  draw_raster(chart.svg, sample.raster, classes, chart.frame());
  if (outline.description.with_cycles) {
    hatch_cells(chart, resampled(sample.raster, hatching_raster_size),
                [&](int number) { return number >= 0 && styles.look_of(labels[number].text).is_hatched; });
  }
  draw_boundaries(chart, false);
  label_areas(chart.svg, resampled(sample.raster, figure::label_raster_size), labels, chart.frame(), {},
              diagram != nullptr ? curves_in_pixels(chart, *diagram) : std::vector<std::vector<figure::Point>>());
  std::vector<Figure> figures{
      finished(chart, "map_composition",
               fmt::format("The species that persist in each cell. {}{}",
                           outline.description.with_cycles ? "Hatched cells have a stable cycle. " : "", note))};

  if (outline.description.with_cycles) note += " A cycle is shown by its means over time.";
  if (sample.has_alternatives) note += " Among alternative states, the largest value is shown.";
  for (const MapLayer& layer : sample.layers) {
    const auto shows = [&](double value) {
      return std::isfinite(value) && (value != 0 || layer.heat.zero_name.empty());
    };
    if (std::none_of(layer.heat.values.begin(), layer.heat.values.end(), shows)) continue;
    chart = blank;
    draw_heat_map(chart, layer.heat);
    draw_boundaries(chart, true);
    figures.push_back(finished(chart, layer.name, layer.heat.label + ". " + note));
  }
  return figures;
}

}  // namespace metacoex::report

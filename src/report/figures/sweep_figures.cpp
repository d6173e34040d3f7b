#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "figure/charts/line_labels.hpp"
#include "figure/drawing/colours.hpp"
#include "figure/drawing/dashes.hpp"
#include "figure/drawing/marks.hpp"
#include "report/figures/cycle_bands.hpp"
#include "report/figures/figures.hpp"
#include "report/figures/sweep_lines.hpp"
#include "report/figures/sweep_strip.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

// All of these are tuned.
constexpr double runaway_factor = 20;  // a branch that exceeds the points' values by more does not set the scale
constexpr int hidden_one_in = 5;       // a line is widened if more than one in this many of its points are hidden

struct SweepSeries {
  std::string label, colour;
  std::function<double(const Summary&)> value;
  bool is_density = false;  // which is not drawn where it is zero
  double width = 2;
  bool is_count = false;  // which changes in steps
  int member = -1;        // if it is one member's density

  CycleSeries on_cycles() const { return {label, colour, value, member}; }
};

figure::Shape shape_of(EventKind kind) {
  using figure::Shape;
  switch (kind) {
    case EventKind::invasion:
    case EventKind::cycle_invasion: return Shape::wedge;
    case EventKind::swap:
    case EventKind::doubling: return Shape::diamond;
    case EventKind::fold:
    case EventKind::cycle_fold: return Shape::square;
    case EventKind::hopf:
    case EventKind::torus: return Shape::circle;
    case EventKind::branch:
    case EventKind::cycle_branch: return Shape::triangle;
    case EventKind::kink:
    case EventKind::homoclinic: return Shape::cross;
    case EventKind::range:
    case EventKind::threshold: break;
  }
  return Shape::plus;
}

/// Gathers segments into solid and dashed lines, less what lies above or below the frame.
class ClippedLines {
 public:
  explicit ClippedLines(const figure::Box& frame) : frame_(frame) {}

  void segment(figure::Point from, figure::Point to, bool is_dashed) {
    if (std::max(from.y, to.y) < frame_.y || std::min(from.y, to.y) > frame_.bottom()) return;
    from = clipped(from, to);
    to = clipped(to, from);
    if (from.x == to.x && from.y == to.y) return;
    std::vector<std::vector<figure::Point>>& lines = is_dashed ? dashed : solid;
    if (lines.empty() || lines.back().back().x != from.x || lines.back().back().y != from.y) lines.push_back({from});
    lines.back().push_back(to);
  }

  std::vector<std::vector<figure::Point>> solid, dashed;

 private:
  figure::Point clipped(figure::Point point, figure::Point other) const {
    const double y = std::clamp(point.y, frame_.y, frame_.bottom());
    return y == point.y ? point : figure::Point{other.x + (point.x - other.x) * (y - other.y) / (point.y - other.y), y};
  }

  figure::Box frame_;
};

std::string path_through(const std::vector<std::vector<figure::Point>>& lines) {
  std::string data;
  for (const std::vector<figure::Point>& line : lines) data += figure::polyline(line);
  return data;
}

/// Species of equal density would hide each other, so the one beneath gets a wider line.
void widen_hidden(std::vector<SweepSeries>& series, const std::vector<ClippedLines>& all_traced) {
  if (series.size() > figure::distinct_colours) return;
  std::vector<std::vector<figure::Point>> points;
  for (const ClippedLines& traced : all_traced) points.push_back(points_along(traced.solid, 1));
  for (std::size_t under = series.size(); under-- > 0;) {
    for (std::size_t over = under + 1; over < series.size(); ++over) {
      const auto is_hidden = [&](figure::Point point) {
        return std::any_of(points[over].begin(), points[over].end(), [&](figure::Point other) {
          return std::abs(other.x - point.x) < 0.5 && std::abs(other.y - point.y) < 0.5;
        });
      };
      const auto hidden = std::count_if(points[under].begin(), points[under].end(), is_hidden);
      if (hidden_one_in * hidden > std::ssize(points[under]))
        series[under].width = std::clamp(series[over].width + 2, series[under].width, 8.0);
    }
  }
}

/// The events' marks, stacked in rows. The origin is on the lowest row, at the left end of the frame.
std::vector<figure::Mark> event_marks(const Sweep& sweep) {
  constexpr int most_rows = 6;
  std::vector<figure::Mark> marks;
  for (const bool of_stable : {true, false}) {
    for (const SweepEvent& event : sweep.events) {
      if (event.of_stable != of_stable) continue;
      const std::string kind = legend_name(event.kind) + (of_stable ? "" : " (not stable)");
      marks.push_back({{figure::chart_width * scale_of(sweep.x).share(event.x), 0},
                       kind,
                       fmt::format("{} at {} = {}", kind, figure::with_greek(sweep.x.name), brief(event.x.value())),
                       shape_of(event.kind),
                       {event.period > 0 && of_stable ? cycle_ink : figure::paper,
                        !of_stable         ? "#aaaaaa"
                        : event.period > 0 ? cycle_ink
                                           : figure::ink,
                        1.1}});
    }
  }
  return stacked_marks(marks, most_rows);
}

class SweepDrawer {
 public:
  SweepDrawer(const Sweep& sweep, FigureStyles& styles)
      : sweep_(sweep), styles_(styles), lines_(lines_of(sweep)), marks_(event_marks(sweep)) {}

  bool holds_species(std::size_t species) const {
    const auto cycles_hold_it = [&](const CycleBranch& branch) {
      return branch.points[0].cycle.summary.mean_densities[species] > 0;
    };
    return std::any_of(sweep_.cycle_branches.begin(), sweep_.cycle_branches.end(), cycles_hold_it) ||
           std::any_of(lines_.begin(), lines_.end(), [&](const SweepLine& line) {
             return std::any_of(line.begin(), line.end(),
                                [&](const LinePoint& point) { return point.state->mean_densities[species] > 0; });
           });
  }

  Figure draw(const std::string& name, const std::string& label, std::vector<SweepSeries> all_series) {
    double stack = 0;
    for (const figure::Mark& mark : marks_) stack = std::max(stack, -mark.at.y);
    figure::Scale y = extent_of(all_series).padded(label);
    y.whole = !all_series.empty() && all_series[0].is_count && std::floor(y.high) > std::ceil(y.low);
    figure::Chart chart(scale_of(sweep_.x), y, {300, strip_height + 22 + stack});
    draw_outcome_strip(chart, sweep_, styles_);
    for (const SweepEvent& event : sweep_.events) {
      const double x = chart.x_at(event.x);
      if (event.of_stable)
        chart.svg.line({x, chart.frame().y}, {x, chart.frame().bottom()}, figure::stroked("#cccccc", 0.7));
    }
    for (const SweepSeries& series : all_series) {
      if (draw_cycles(chart, sweep_, series.on_cycles()))
        chart.legend.add_line(series.label, figure::stroked(series.colour, series.width));
    }
    bool any_dashed = false;
    std::vector<figure::LineLabel> labels;
    std::vector<ClippedLines> all_traced;
    for (const SweepSeries& series : all_series) all_traced.push_back(trace(chart, series));
    widen_hidden(all_series, all_traced);
    for (std::size_t i = 0; i < all_traced.size(); ++i) {
      const SweepSeries& series = all_series[i];
      const ClippedLines& traced = all_traced[i];
      draw_series(chart, series, traced);
      any_dashed = any_dashed || !traced.dashed.empty();
      if (series.is_density && styles_.has_many_members())
        labels.push_back({series.label, traced.solid.empty() ? traced.dashed : traced.solid});
    }
    label_lines(chart.svg, labels, chart.frame());
    if (any_dashed) chart.legend.add_line("not stable", figure::stroked(figure::ink, 1.2, "5 3"));
    for (const figure::Mark& mark : marks_) {
      chart.svg.marker({chart.frame().x + mark.at.x, chart.frame().y - strip_height - 11 + mark.at.y}, mark.shape,
                       mark.style, mark.name);
      chart.legend.add_marker(mark.kind, mark.shape, mark.style);
    }
    const std::string of_cycles =
        sweep_.cycle_branches.empty() || all_series.empty() ? ""
        : all_series[0].is_density
            ? " On a cycle, the line is the mean over time, and the band runs from the trough to the peak."
            : " A cycle is shown by its means over time.";
    return finished(chart, name,
                    label + ". The strip shows who persists, and the marks above it are the events." + of_cycles);
  }

 private:
  /// A line that runs away between the points, as at a pole, must not flatten the others.
  figure::Extent extent_of(const std::vector<SweepSeries>& all_series) const {
    figure::Extent extent;
    for (const SweepSeries& series : all_series) {
      if (series.is_density) extent.add(0);
      add_extent_of_cycles(sweep_, series.on_cycles(), extent);
      for (const SweepPoint& point : sweep_.points) {
        for (const Summary& state : point.states) extent.add(series.value(state));
      }
    }
    const double limit = runaway_factor * std::max(std::abs(extent.low), std::abs(extent.high));
    for (const SweepSeries& series : all_series) {
      for (const SweepBranch& branch : sweep_.branches) {
        figure::Extent own;
        for (const SweepBranch::Point& point : branch.points) own.add(series.value(point.state));
        if (limit > 0 && std::max(-own.low, own.high) > limit) continue;
        extent.add(own.low);
        extent.add(own.high);
      }
    }
    return extent;
  }

  ClippedLines trace(const figure::Chart& chart, const SweepSeries& series) const {
    ClippedLines traced(chart.frame());
    for (const SweepLine& line : lines_) {
      for (std::size_t i = 1; i < line.size(); ++i) draw_step(chart, series, line[i - 1], line[i], traced);
    }
    return traced;
  }

  void draw_series(figure::Chart& chart, const SweepSeries& series, const ClippedLines& traced) const {
    bool shows = false;
    for (const SweepLine& line : lines_) {
      const double value = series.value(*line[0].state);
      if (line.size() > 1 || !std::isfinite(value) || (series.is_density && value == 0)) continue;
      chart.svg.marker(chart.at(line[0].x, value), figure::Shape::circle,
                       {is_dashed(*line[0].state) ? figure::paper : series.colour, series.colour}, series.label, 1.8);
      shows = true;
    }
    chart.svg.path(path_through(figure::without_overlaps(traced.dashed)),
                   figure::stroked(series.colour, 0.7 * series.width, "5 3"), series.label + " (not stable)");
    chart.svg.path(path_through(traced.solid), figure::stroked(series.colour, series.width), series.label);
    if (shows || !traced.solid.empty() || !traced.dashed.empty())
      chart.legend.add_line(series.label, figure::stroked(series.colour, series.width));
  }

  /// Whether a change of richness between two points is drawn as a step. If many populations cross the threshold in
  /// between, they do so at different places, and a slope is nearer the truth.
  bool is_one_step(const LinePoint& left, const LinePoint& right) const {
    const long crossings = std::lround(std::abs(left.state->diversity_alpha - right.state->diversity_alpha) *
                                       static_cast<double>(sweep_.description.patches.size()));
    return crossings == 1 || left.state->richness_regional.value() != right.state->richness_regional.value();
  }

  void draw_step(const figure::Chart& chart, const SweepSeries& series, const LinePoint& left, const LinePoint& right,
                 ClippedLines& traced) const {
    const double first = series.value(*left.state);
    const double second = series.value(*right.state);
    if (!std::isfinite(first + second) || (series.is_density && first == 0 && second == 0)) return;
    figure::Point from = chart.at(left.x, first);
    figure::Point to = chart.at(right.x, second);
    const double turn = right.turn ? chart.x_at(*right.turn) : (from.x + to.x) / 2;
    if (is_dashed(*left.state) != is_dashed(*right.state)) {
      const figure::Point change{turn, from.y + (to.y - from.y) * (turn - from.x) / (to.x - from.x)};
      traced.segment(from, change, is_dashed(*left.state));
      return traced.segment(change, to, is_dashed(*right.state));
    }
    const bool dashed = is_dashed(*left.state);
    if (series.is_count && is_one_step(left, right)) {
      traced.segment(from, {turn, from.y}, dashed);
      traced.segment({turn, from.y}, {turn, to.y}, dashed);
      return traced.segment({turn, to.y}, to, dashed);
    }
    if (series.is_density && right.turn && (first == 0 || second == 0)) (first == 0 ? from : to).x = turn;
    traced.segment(from, to, dashed);
  }

  const Sweep& sweep_;
  FigureStyles& styles_;
  std::vector<SweepLine> lines_;
  std::vector<figure::Mark> marks_;
};

}  // namespace

std::vector<Figure> sweep_figures(const Sweep& sweep, FigureStyles& styles) {
  if (sweep.points.empty()) return {};
  SweepDrawer drawer(sweep, styles);
  std::vector<Figure> figures;
  std::vector<SweepSeries> densities;
  const std::vector<std::string> species = species_labels(sweep.description);
  for (std::size_t i = 0, member = 0; i < species.size(); ++i, ++member) {
    while (!sweep.description.members[member].is_species) ++member;
    const auto density = [i](const Summary& state) { return state.mean_densities[i]; };
    if (drawer.holds_species(i))
      densities.push_back(
          {species[i], styles.colour_of_member(species[i]), density, true, 2, false, static_cast<int>(member)});
  }
  if (!species.empty()) figures.push_back(drawer.draw("sweep_density", "Mean density", densities));
  if (species.size() > 1) {
    const auto local_and_regional = [&](Number Summary::*local, Number Summary::*regional, bool is_count) {
      const auto of_region = [=](const Summary& state) { return state.*regional; };
      if (sweep.description.patches.size() == 1)
        return std::vector<SweepSeries>{{"regional", figure::line_colour(0), of_region, false, 2, is_count}};
      // The wider line still shows where the two agree.
      return std::vector<SweepSeries>{
          {"regional", figure::line_colour(0), of_region, false, 4, is_count},
          {"local", figure::line_colour(1), [=](const Summary& state) { return state.*local; }, false, 2, is_count}};
    };
    figures.push_back(drawer.draw("sweep_richness", "Richness",
                                  local_and_regional(&Summary::richness_local, &Summary::richness_regional, true)));
    figures.push_back(drawer.draw("sweep_shannon", "Shannon diversity",
                                  local_and_regional(&Summary::shannon_local, &Summary::shannon_regional, false)));
  }
  const std::vector<std::string>& outputs = sweep.description.outputs;
  int output_number = 0;
  for (const std::size_t i : drawn_outputs(sweep.description)) {
    const std::string label = figure::with_greek(outputs[i]);
    figures.push_back(
        drawer.draw(fmt::format("sweep_output_{}", ++output_number), label,
                    {{label, figure::line_colour(0), [i](const Summary& state) { return state.outputs[i]; }}}));
  }
  return figures;
}

}  // namespace metacoex::report

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "figure/colours.hpp"
#include "report/figures.hpp"
#include "report/sweep_links.hpp"
#include "report/text.hpp"

namespace metacoex::report {
namespace {

constexpr double strip_height = 18;

struct SweepSeries {
  std::string label, colour;
  std::function<double(const Summary&)> value;
  bool is_density = false;  // which is not drawn where it is zero
  double width = 2;
};

/// A state on a branch, and where the branch changes on the way to it.
struct BranchPoint {
  double x;
  const Summary* state;
  std::optional<double> turn;
};

bool is_dashed(const Summary& state) { return state.status != Status::stable && state.status != Status::neutral; }

figure::Shape shape_of(EventKind kind) {
  using figure::Shape;
  switch (kind) {
    case EventKind::invasion: return Shape::wedge;
    case EventKind::swap: return Shape::diamond;
    case EventKind::fold: return Shape::square;
    case EventKind::hopf: return Shape::circle;
    case EventKind::branch: return Shape::triangle;
    case EventKind::kink: return Shape::cross;
    case EventKind::threshold: break;
  }
  return Shape::plus;
}

/// Gathers segments into solid and dashed lines.
class BranchPen {
 public:
  void segment(figure::Point from, figure::Point to, bool dashed) {
    if (!line_.empty() && (dashed != dashed_ || line_.back().x != from.x || line_.back().y != from.y)) lift();
    if (line_.empty()) line_.push_back(from);
    line_.push_back(to);
    dashed_ = dashed;
  }

  void lift() {
    (dashed_ ? dashed_data : solid_data) += figure::polyline(line_);
    line_.clear();
  }

  std::string solid_data, dashed_data;

 private:
  std::vector<figure::Point> line_;
  bool dashed_ = false;
};

class SweepDrawer {
 public:
  SweepDrawer(const Sweep& sweep, Atlas& atlas) : sweep_(sweep), atlas_(atlas) {
    for (const SweepPoint& point : sweep.points) points_.push_back(&point);
    if (sweep.x.from > sweep.x.to) std::reverse(points_.begin(), points_.end());
    std::vector<std::size_t> before;  // the branch of each state at the last point
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const std::vector<SweepLink> links =
          i == 0 ? std::vector<SweepLink>() : link_states(sweep, *points_[i - 1], *points_[i]);
      std::vector<std::size_t> now;
      for (const Summary& state : points_[i]->states) {
        const auto leads_here = [&](const SweepLink& link) { return link.to == static_cast<int>(now.size()); };
        const auto link = std::find_if(links.begin(), links.end(), leads_here);
        if (link == links.end()) branches_.emplace_back();
        now.push_back(link == links.end() ? branches_.size() - 1 : before[link->from]);
        branches_[now.back()].push_back({points_[i]->x, &state, link == links.end() ? std::nullopt : link->turn});
      }
      before = now;
    }
  }

  Figure draw(const std::string& name, const std::string& label, const std::vector<SweepSeries>& all_series) {
    figure::Extent extent;
    for (const SweepSeries& series : all_series) {
      if (series.is_density) extent.add(0);
      for (const SweepPoint& point : sweep_.points) {
        for (const Summary& state : point.states) extent.add(series.value(state));
      }
    }
    figure::Chart chart(scale_of(sweep_.x), extent.padded(label), {300, strip_height + 22});
    draw_strip(chart);
    for (const SweepEvent& event : sweep_.events) {
      const double x = chart.x_at(event.x);
      if (event.of_stable)
        chart.svg.line({x, chart.frame().y}, {x, chart.frame().bottom()}, figure::stroked("#cccccc", 0.7));
    }
    bool any_dashed = false;
    for (const SweepSeries& series : all_series) any_dashed = draw_series(chart, series) || any_dashed;
    if (any_dashed) chart.legend.add_line("not stable", figure::stroked(figure::ink, 1.2, "5 3"));
    mark_events(chart);
    return finished(chart, name, label + ". The strip shows who persists, and the marks above it are the events.");
  }

 private:
  /// Returns whether any part is dashed.
  bool draw_series(figure::Chart& chart, const SweepSeries& series) const {
    BranchPen pen;
    bool shows = false;
    for (const std::vector<BranchPoint>& branch : branches_) {
      for (std::size_t i = 1; i < branch.size(); ++i) draw_step(chart, series, branch[i - 1], branch[i], pen);
      pen.lift();
      const double value = series.value(*branch[0].state);
      if (branch.size() > 1 || !std::isfinite(value) || (series.is_density && value == 0)) continue;
      chart.svg.marker(chart.at(branch[0].x, value), figure::Shape::circle,
                       {is_dashed(*branch[0].state) ? figure::paper : series.colour, series.colour}, series.label, 1.8);
      shows = true;
    }
    chart.svg.path(pen.dashed_data, figure::stroked(series.colour, 1.2, "5 3"), series.label + " (not stable)");
    chart.svg.path(pen.solid_data, figure::stroked(series.colour, series.width), series.label);
    if (shows || !pen.solid_data.empty() || !pen.dashed_data.empty())
      chart.legend.add_line(series.label, figure::stroked(series.colour, series.width));
    return !pen.dashed_data.empty();
  }

  static void draw_step(const figure::Chart& chart, const SweepSeries& series, const BranchPoint& left,
                        const BranchPoint& right, BranchPen& pen) {
    const double first = series.value(*left.state);
    const double second = series.value(*right.state);
    if (!std::isfinite(first + second) || (series.is_density && first == 0 && second == 0)) return;
    figure::Point from = chart.at(left.x, first);
    figure::Point to = chart.at(right.x, second);
    const double turn = right.turn ? chart.x_at(*right.turn) : (from.x + to.x) / 2;
    if (is_dashed(*left.state) != is_dashed(*right.state)) {
      const figure::Point change{turn, from.y + (to.y - from.y) * (turn - from.x) / (to.x - from.x)};
      pen.segment(from, change, is_dashed(*left.state));
      return pen.segment(change, to, is_dashed(*right.state));
    }
    if (series.is_density && right.turn && (first == 0 || second == 0)) (first == 0 ? from : to).x = turn;
    pen.segment(from, to, is_dashed(*left.state));
  }

  /// Where each outcome starts. It is empty between events where the points do not tell.
  std::vector<std::pair<double, std::string>> outcome_starts(const figure::Chart& chart) const {
    std::vector<std::pair<double, std::string>> starts;
    const auto start = [&](double x, const std::string& outcome) {
      if (!starts.empty() && starts.back().first == x) starts.pop_back();
      if (starts.empty() || starts.back().second != outcome) starts.emplace_back(x, outcome);
    };
    start(chart.frame().x, figure_outcome(points_[0]->states));
    for (std::size_t i = 1; i < points_.size(); ++i) {
      const SweepPoint& left = *points_[i - 1];
      const SweepPoint& right = *points_[i];
      std::optional<double> change;
      bool single = left.states.size() == 1 && !is_dashed(left.states[0]);
      for (const SweepEvent& event : sweep_.events) {
        const bool changes = event.abrupt || event.before != event.after || event.kind == EventKind::branch;
        if (event.x < left.x || event.x > right.x || !event.of_stable || !changes) continue;
        change = chart.x_at(event.x);
        single = single && !event.abrupt && event.kind != EventKind::branch;
        start(*change, single ? event.after : "");
      }
      start(change.value_or((chart.x_at(left.x) + chart.x_at(right.x)) / 2), figure_outcome(right.states));
    }
    return starts;
  }

  void draw_strip(figure::Chart& chart) {
    const std::vector<std::pair<double, std::string>> starts = outcome_starts(chart);
    for (std::size_t i = 0; i < starts.size(); ++i) {
      const auto& [x, outcome] = starts[i];
      const double end = i + 1 < starts.size() ? starts[i + 1].first : chart.frame().right();
      if (outcome.empty() || end <= x) continue;
      const Atlas::Look& look = atlas_.look_of(outcome);
      const figure::Box box{x, chart.frame().y - strip_height - 4, end - x, strip_height};
      chart.svg.rectangle(box, {look.colour, figure::ink, 0.4}, outcome);
      if (figure::text_width(outcome) + 4 < box.width) {
        chart.svg.text(box.centre(), outcome);
        continue;
      }
      if (figure::text_width(look.key, 11) + 2 < box.width)
        chart.svg.text(box.centre(), look.key, {.size = 11, .italic = true});
      chart.legend.add_area(outcome, look.colour, look.key);
    }
  }

  void mark_events(figure::Chart& chart) const {
    for (const bool of_stable : {false, true}) {
      for (const SweepEvent& event : sweep_.events) {
        if (event.of_stable != of_stable) continue;
        const figure::Style style{figure::paper, of_stable ? figure::ink : "#aaaaaa", 1.1};
        const std::string kind = (event.kind == EventKind::hopf ? "Hopf" : std::string(to_string(event.kind))) +
                                 (of_stable ? "" : " (not stable)");
        chart.svg.marker({chart.x_at(event.x), chart.frame().y - strip_height - 11}, shape_of(event.kind), style,
                         fmt::format("{} at {} = {}", kind, figure::with_greek(sweep_.x.name), brief(event.x.value())));
        chart.legend.add_marker(kind, shape_of(event.kind), style);
      }
    }
  }

  const Sweep& sweep_;
  Atlas& atlas_;
  std::vector<const SweepPoint*> points_;  // by rising x
  std::vector<std::vector<BranchPoint>> branches_;
};

}  // namespace

std::vector<Figure> sweep_figures(const Sweep& sweep, Atlas& atlas) {
  if (sweep.points.empty()) return {};
  SweepDrawer drawer(sweep, atlas);
  std::vector<Figure> figures;
  std::vector<SweepSeries> densities;
  const std::vector<std::string> species = species_labels(sweep.description);
  for (std::size_t i = 0; i < species.size(); ++i) {
    const auto density = [i](const Summary& state) { return state.mean_densities[i]; };
    const auto holds_it = [&](const SweepPoint& point) {
      return std::any_of(point.states.begin(), point.states.end(),
                         [&](const Summary& state) { return density(state) > 0; });
    };
    if (std::any_of(sweep.points.begin(), sweep.points.end(), holds_it))
      densities.push_back({species[i], atlas.colour_of_member(species[i]), density, true});
  }
  if (!species.empty()) figures.push_back(drawer.draw("sweep_density", "Mean density", densities));
  if (species.size() > 1) {
    const auto local_and_regional = [](Number Summary::*local, Number Summary::*regional) {
      // The wider line still shows where the two agree.
      return std::vector<SweepSeries>{
          {"regional", figure::line_colour(0), [=](const Summary& state) { return state.*regional; }, false, 4},
          {"local", figure::line_colour(1), [=](const Summary& state) { return state.*local; }}};
    };
    figures.push_back(drawer.draw("sweep_richness", "Richness",
                                  local_and_regional(&Summary::richness_local, &Summary::richness_regional)));
    figures.push_back(drawer.draw("sweep_shannon", "Shannon diversity",
                                  local_and_regional(&Summary::shannon_local, &Summary::shannon_regional)));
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

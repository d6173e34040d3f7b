#include "report/figures/sweep_strip.hpp"

#include <algorithm>
#include <optional>
#include <set>

#include "figure/drawing/colours.hpp"
#include "figure/drawing/hatching.hpp"
#include "report/figures/cycle_bands.hpp"
#include "report/figures/sweep_lines.hpp"

namespace metacoex::report {
namespace {

class OutcomeStrip {
 public:
  explicit OutcomeStrip(const Sweep& sweep) : sweep_(sweep) {
    for (const SweepPoint& point : sweep.points) points_.push_back(&point);
    if (sweep.x.from > sweep.x.to) std::reverse(points_.begin(), points_.end());
  }

  void draw(figure::Chart& chart, FigureStyles& styles) const {
    const std::vector<std::pair<double, std::string>> starts = outcome_starts(chart);
    for (std::size_t i = 0; i < starts.size(); ++i) {
      const auto& [x, outcome] = starts[i];
      const double end = i + 1 < starts.size() ? starts[i + 1].first : chart.frame().right();
      if (outcome.empty() || end <= x) continue;
      const FigureStyles::Look& look = styles.look_of(outcome);
      const figure::Box box{x, chart.frame().y - strip_height - 4, end - x, strip_height};
      chart.svg.rectangle(box, {look.colour, figure::ink, 0.4}, outcome);
      if (look.is_hatched) hatch(chart.svg, box);
      if (figure::text_width(outcome) + 4 < box.width) {
        chart.svg.text(box.centre(), outcome, {.colour = figure::ink_on(look.colour)});
        continue;
      }
      if (figure::text_width(look.key, 11) + 2 < box.width)
        chart.svg.text(box.centre(), look.key, {.size = 11, .italic = true, .colour = figure::ink_on(look.colour)});
      chart.legend.add_area(outcome, look.colour, look.key, look.is_hatched);
    }
  }

 private:
  /// The outcome of the stable branches just to the right of an event, whose x is in pixels; empty if there is none.
  std::string outcome_after(const figure::Chart& chart, double event) const {
    constexpr double beyond = 1e-4;  // pixels; tuned
    std::vector<Summary> states;
    for (const SweepBranch& branch : sweep_.branches) {
      const bool spans =
          chart.x_at(branch.points[0].x) < event + beyond && chart.x_at(branch.points.back().x) > event + beyond;
      if (spans && !is_dashed(branch.points[0].state)) states.push_back(branch.points[0].state);
    }
    // Alternatives must be named in the order that the points give them.
    const auto compositions = [](const std::vector<Summary>& some) {
      std::multiset<std::string> names;
      for (const Summary& state : some) {
        if (state.status == Status::stable) names.insert(state.composition);
      }
      return names;
    };
    // Branches of cycles stop a little short of the events at which they shrink away.
    constexpr double beyond_for_cycles = 0.03;  // pixels; tuned
    const std::vector<Cycle> cycles = stable_cycles_at(chart, sweep_, event + beyond_for_cycles);
    if (states.empty() && cycles.empty()) return "";
    const std::multiset<std::string> wanted = compositions(states);
    for (const SweepPoint* point : points_) {
      const auto is_settled = [](const Summary& state) {
        return state.status != Status::neutral && state.status != Status::undecided;
      };
      if (std::all_of(point->states.begin(), point->states.end(), is_settled) && compositions(point->states) == wanted)
        return figure_outcome(sweep_.description, point->states, cycles);
    }
    std::stable_sort(states.begin(), states.end(), [](const Summary& a, const Summary& b) {
      return std::pair(a.composition.size(), a.composition) < std::pair(b.composition.size(), b.composition);
    });
    return figure_outcome(sweep_.description, states, cycles);
  }

  /// The x in pixels at which each outcome starts. The outcome is empty between events where no stable state is known.
  std::vector<std::pair<double, std::string>> outcome_starts(const figure::Chart& chart) const {
    std::vector<std::pair<double, std::string>> starts;
    const auto start = [&](double x, const std::string& outcome) {
      if (!starts.empty() && starts.back().first == x) starts.pop_back();
      if (starts.empty() || starts.back().second != outcome) starts.emplace_back(x, outcome);
    };
    start(chart.frame().x, figure_outcome(sweep_.description, points_[0]->states, points_[0]->cycles));
    for (std::size_t i = 1; i < points_.size(); ++i) {
      const SweepPoint& left = *points_[i - 1];
      const SweepPoint& right = *points_[i];
      std::optional<double> change;
      for (const SweepEvent& event : sweep_.events) {
        const bool changes =
            event.abrupt || event.before != event.after || event.kind == EventKind::branch || event.is_last_doubling;
        if (event.x < left.x || event.x > right.x || !event.of_stable || !changes) continue;
        change = chart.x_at(event.x);
        start(*change, outcome_after(chart, *change));
      }
      start(change.value_or((chart.x_at(left.x) + chart.x_at(right.x)) / 2),
            figure_outcome(sweep_.description, right.states, right.cycles));
    }
    return starts;
  }

  const Sweep& sweep_;
  std::vector<const SweepPoint*> points_;  // by rising x
};

}  // namespace

void draw_outcome_strip(figure::Chart& chart, const Sweep& sweep, FigureStyles& styles) {
  OutcomeStrip(sweep).draw(chart, styles);
}

}  // namespace metacoex::report

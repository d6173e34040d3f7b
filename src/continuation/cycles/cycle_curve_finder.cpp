#include "continuation/cycles/cycle_curve_finder.hpp"

#include <algorithm>

#include "core/observation.hpp"
#include "cycle/search/cycle_grid.hpp"

namespace metacoex::continuation {
namespace {

// All of these are tuned. Distances are shares of the window.
constexpr double square_radius = 4e-3;
// In chaos there is no end of curves. These budgets are of `Collocation::work`.
constexpr double sweep_budget = 5e5, curve_budget = 6e5, budget_for_all_curves = 4e6;
constexpr int most_cycle_curves = 80;
/// Chaos is strewn with narrow windows of stable cycles. One that a long sweep crosses in less than this is not traced.
constexpr double narrowest_window = 0.07;
constexpr double long_sweep = 0.5;

}  // namespace

CycleCurveFinder::Findings CycleCurveFinder::sweep(const CycleSweepPlan& plan, equilibrium::Search& own) const {
  const Line& line = plan.line;
  model::ModelAtParameters& model = own.solver().system.model();
  model.move_to(window_.values(generic_position));
  cycle::CycleSolver solver(model);
  const CycleStepper stepper(solver, window_);
  CycleSweeper sweeper(
      solver, window_, line,
      {{.max_step = std::min(CycleTraceOptions().max_step, line.extent() / 4)}, doublings_in_diagram, 0, sweep_budget});
  for (const Arrangement::Piece& piece : equilibria_.pieces) {
    for (int i = 0; i < piece.segments() && piece.kind == EventKind::hopf; ++i) {
      const double before = cross(line.heading(), piece.position(i) - line.from);
      const double after = cross(line.heading(), piece.position(i + 1) - line.from);
      if (before * after > 0 || before == after) continue;
      const Point<double> crossing = interpolate(piece.points[i], piece.points[i + 1], before / (before - after));
      const double place = line.place_of(window_position(crossing));
      if (place < 0 || place > line.extent()) continue;
      HopfPoint hopf{line.at(place), {}, crossing.frequency};
      model.move_to(window_.values(hopf.position));
      own.solver().system.to_densities(crossing.state, hopf.densities);
      sweeper.add_hopf(hopf);
    }
  }
  for (const cycle::Orbit& start : plan.starts) {
    const double place = std::clamp(line.place_of(stepper.position(start)), 0.0, line.extent());
    model.move_to(window_.values(line.at(place)));
    if (const std::optional<cycle::Solved> on_line = continue_to_present_parameters(solver, start))
      sweeper.add_cycle(on_line->orbit);
  }
  Findings findings{{}, sweeper.failures()};
  for (const CycleEvent& event : sweeper.events()) {
    const auto ends_in_chaos = [&](const CycleEvent& other) { return other.family == event.family && other.is_last; };
    const bool is_window = line.extent() > long_sweep && sweeper.stable_extent(event) < narrowest_window &&
                           std::any_of(sweeper.events().begin(), sweeper.events().end(), ends_in_chaos);
    if (event.of_stable && !is_window) findings.events.emplace_back(event, line.at(event.place));
  }
  return findings;
}

void CycleCurveFinder::trace(const std::vector<std::pair<CycleEvent, ParameterPoint>>& events) {
  const auto trace_one = [&](const CycleEvent& event) {
    model::ModelAtParameters& model = search_.solver().system.model();
    model.move_to(window_.values(generic_position));
    cycle::CycleSolver solver(model);
    CycleStepper stepper(solver, window_, curve_budget);
    CycleCurve curve = trace_cycle_curve(stepper, event);
    work_ += solver.collocation.work();
    if (stepper.is_exhausted() && !curve.positions.empty())
      failures_.push_back({curve.positions.back(), "a curve of cycles takes too long to trace, and is unfinished"});
    return curve;
  };
  for (const auto& [event, position] : events) {
    const auto holds = [&, &own = event, at = position](const CycleCurve& curve) { return curve.holds(own, at); };
    if (std::any_of(curves_.begin(), curves_.end(), holds)) continue;
    if (is_exhausted()) {
      failures_.push_back({position, "there are more curves of cycles than were traced; try a smaller window, or map"});
      return;
    }
    CycleCurve curve = trace_one(event);
    if (!curve.positions.empty()) curves_.push_back(std::move(curve));
    report_progress("curves of cycles", count(curves_), 0);
  }
}

void CycleCurveFinder::add_square(ParameterPoint centre, const cycle::Orbit* orbit,
                                  std::vector<CycleSweepPlan>& plans) {
  if (distance_to_edge(centre) < edge_zone) return;
  const auto corner = [&](int number) {
    const auto shifted = [](double at, bool up) {
      return std::clamp(at + (up ? square_radius : -square_radius), 0.0, 1.0);
    };
    return ParameterPoint{shifted(centre.x, number == 1 || number == 2), shifted(centre.y, number == 2 || number == 3)};
  };
  for (int side = 0; side < 4; ++side) {
    plans.push_back({{corner(side), corner((side + 1) % 4)}});
    if (orbit != nullptr) plans.back().starts.push_back(*orbit);
  }
}

bool CycleCurveFinder::is_exhausted() const {
  return count(curves_) >= most_cycle_curves || work_ > budget_for_all_curves;
}

bool CycleCurveFinder::explore(std::vector<CycleSweepPlan> plans) {
  const int before = count(curves_);
  for (const Arrangement::Piece& piece : equilibria_.pieces) {
    if (piece.kind != EventKind::hopf || curves_surrounded_ >= 0) continue;
    for (const int end : {0, piece.segments()}) add_square(piece.position(end), nullptr, plans);
  }
  curves_surrounded_ = before;
  while (!plans.empty() && !is_exhausted()) {
    std::vector<std::pair<CycleEvent, ParameterPoint>> events;
    search_.for_each_part(
        count(plans), [&](int number, equilibrium::Search& own) { return sweep(plans[number], own); },
        [&](int number, Findings findings) {
          std::move(findings.events.begin(), findings.events.end(), std::back_inserter(events));
          failures_.insert(failures_.end(), findings.failures.begin(), findings.failures.end());
          report_progress("sweeps of cycles", number + 1, count(plans));
        });
    // The simplest cycles go first, in case the budget ends.
    std::stable_sort(events.begin(), events.end(), [](const auto& a, const auto& b) {
      return a.first.point.orbit().intervals() < b.first.point.orbit().intervals();
    });
    trace(events);
    plans.clear();
    for (; curves_surrounded_ < count(curves_); ++curves_surrounded_) {
      const CycleCurve& curve = curves_[curves_surrounded_];
      if (curve.positions.front() == curve.positions.back()) continue;
      add_square(curve.positions.front(), &curve.orbits.front(), plans);
      add_square(curve.positions.back(), &curve.orbits.back(), plans);
    }
  }
  return count(curves_) > before;
}

}  // namespace metacoex::continuation

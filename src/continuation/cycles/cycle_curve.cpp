#include "continuation/cycles/cycle_curve.hpp"

#include <algorithm>

#include "core/observation.hpp"

namespace metacoex::continuation {
namespace {

// All of these are tuned. Distances in the parameters are shares of the window.
namespace cycle_curve_control {
constexpr double first_step = 0.01, shortest_step = 1e-5, step_growth = 1.6;
constexpr double longest_chord = 0.03, largest_sag = 5e-5, least_cosine = 0.9;
constexpr double overshoot = 2e-4;    // of the window's edge, by the last step
constexpr double difference = 2e-5;   // the step for the slopes of the test
constexpr double tolerance = 1e-8;    // of the test
constexpr double other_event = 2e-5;  // the value of any other test at which the curve has reached its end
constexpr double stalled = 3e-6;      // the movement of the parameters for a unit of arclength
constexpr double folded = 1e-3;       // the movement off a curve of folds, for a unit of arclength across it
constexpr int most_points = 1500;
constexpr int points_per_orbit = 8;
constexpr double on_curve = 3e-4, same_period = 0.05;
// A homoclinic curve is followed at a period that is kept just long enough for this drift.
constexpr double least_drift = 1e-6, largest_drift = 3e-5, period_change = 0.08, longest_period_ratio = 30;
}  // namespace cycle_curve_control

// The cycles over the window form a surface, and the curve is where the test is zero on it. Each point has the
// direction `tangent` along the curve and `across` up the test's slope, both in that surface. Differences of the test
// give those, so no second derivatives of the equations are needed.
class CycleCurveTracer {
 public:
  struct Vertex {
    CyclePoint point;
    double slope = 0;
  };

  CycleCurveTracer(CycleStepper& stepper, const CycleEvent& event) : stepper_(stepper), test_(event.test) {}

  std::optional<Vertex> first_vertex(CyclePoint point) {
    // A second direction in the surface is that of the other parameter, with whatever change of the orbit it needs.
    point.across->u.assign(point.tangent.u.size(), 0);
    point.across->ends.assign(point.tangent.ends.size(), 0);
    std::optional<CyclePoint> corrected = stepper_.correct(std::move(point), CycleStepper::Mesh::keep);
    return corrected ? oriented(std::move(*corrected), true) : std::nullopt;
  }

  /// Returns whether it came back to its start.
  bool follow(Vertex last, CycleCurve& curve) {
    using namespace cycle_curve_control;
    const CycleTest first_test = test_;
    const ParameterPoint start = stepper_.position(last.point.orbit());
    const double first_duration = last.point.orbit().duration();
    bool is_closed = false;
    double length = first_step;
    for (int points = 0; points < most_points && length > shortest_step && !is_closed && !stepper_.is_exhausted() &&
                         !has_ended(last.point);) {
      check_cancelled();
      const ParameterPoint from = stepper_.position(last.point.orbit());
      const ParameterPoint heading = parameter_part(last.point.tangent);
      length = std::min(
          {length, longest_step(last.point), longest_chord / continuation::length(heading), to_edge(from, heading)});
      std::optional<Vertex> next = step(last, length);
      const double sag = next ? sag_between(last.point, next->point) : infinity;
      if (!next || sag > largest_sag) {
        length /= 2;
        continue;
      }
      last = std::move(*next);
      const ParameterPoint to = stepper_.position(last.point.orbit());
      is_closed = points > 2 && distance(start, from, to) < on_curve && continuation::length(from - start) > on_curve &&
                  std::abs(last.point.orbit().duration() / first_duration - 1) < same_period;
      curve.positions.push_back(is_closed ? start : clipped(from, to));
      curve.durations.push_back(last.point.orbit().duration());
      if (++points % points_per_orbit == 0) curve.orbits.push_back(last.point.orbit());
      if (sag < largest_sag / 3) length *= step_growth;
      adjust_period(last.point, first_test);
    }
    METACOEX_TRACE("cycles", "a {} curve ends at ({:.6f}, {:.6f}): {}", to_string(curve.kind), curve.positions.back().x,
                   curve.positions.back().y, to_string(stepper_.last_outcome));
    curve.orbits.push_back(last.point.orbit());
    test_ = first_test;
    return is_closed;
  }

 private:
  static double to_edge(ParameterPoint from, ParameterPoint heading) {
    const auto along = [](double at, double speed) {
      return ((speed > 0 ? 1 - at : at) + cycle_curve_control::overshoot) / std::abs(speed);
    };
    return std::min(along(from.x, heading.x), along(from.y, heading.y));
  }

  static ParameterPoint clipped(ParameterPoint from, ParameterPoint to) {
    const auto share = [](double a, double b) {
      return b == std::clamp(b, 0.0, 1.0) ? 1 : (std::clamp(b, 0.0, 1.0) - a) / (b - a);
    };
    const ParameterPoint end = from + std::min(share(from.x, to.x), share(from.y, to.y)) * (to - from);
    return {std::clamp(end.x, 0.0, 1.0), std::clamp(end.y, 0.0, 1.0)};
  }

  /// Infinite where the curve turns back: at a cusp, or where the cycle merges with a simpler one.
  double sag_between(const CyclePoint& a, const CyclePoint& b) const {
    const ParameterPoint one = parameter_part(a.tangent), other = parameter_part(b.tangent);
    const ParameterPoint chord = stepper_.position(b.orbit()) - stepper_.position(a.orbit());
    if (dot(one, other) < 0) return infinity;
    return (std::abs(cross(chord, one)) / length(one) + std::abs(cross(chord, other)) / length(other)) / 8;
  }

  bool has_ended(const CyclePoint& point) const {
    const ParameterPoint at = stepper_.position(point.orbit());
    const ParameterPoint heading = parameter_part(point.tangent);
    constexpr double rounding = 1e-9;
    const auto leaves = [&](double own, double speed) { return speed > 0 ? own > 1 - rounding : own < rounding; };
    const Amplitude amplitude(point);
    return leaves(at.x, heading.x) || leaves(at.y, heading.y) || length(heading) < cycle_curve_control::stalled ||
           (!point.orbit().field->has_seasons && amplitude.value < hopf_amplitude && amplitude.slope < 0);
  }

  std::optional<Vertex> step(const Vertex& from, double length) {
    using namespace cycle_curve_control;
    std::optional<CyclePoint> guess = stepper_.step(from.point, length, CycleStepper::Mesh::adapt);
    if (!guess || stepper_.last_turn < least_cosine || runs_round_twice(guess->orbit())) return std::nullopt;
    std::swap(guess->tangent, *guess->across);
    const auto value = [&](const cycle::Solved& cycle) { return test_.value(cycle); };
    if (test_.kind == CycleTest::Kind::period && std::abs(value(guess->solved)) > period_change / 4)
      guess = stepper_.step(*guess, -value(guess->solved) / from.slope, CycleStepper::Mesh::adapt);
    std::optional<CycleStepper::Zero> zero =
        guess ? stepper_.find_zero_nearby(std::move(*guess), from.slope, value, tolerance) : std::nullopt;
    if (!zero || !(instability(zero->point.solved) < other_event)) return std::nullopt;
    if (test_.kind != CycleTest::Kind::period && std::abs(zero->length) > length / 2 + difference) return std::nullopt;
    std::swap(zero->point.tangent, *zero->point.across);
    return oriented(std::move(zero->point), false);
  }

  /// Turns the two directions, which are orthonormal, to run along and across the curve. Unless it is the first, the
  /// test must rise along the old `across`.
  std::optional<Vertex> oriented(CyclePoint point, bool is_first) {
    std::array<double, 2> slopes{};
    for (double& slope : slopes) {
      const std::optional<CyclePoint> beside =
          stepper_.step(point, cycle_curve_control::difference, CycleStepper::Mesh::keep);
      if (!beside) return std::nullopt;
      slope = (test_.value(beside->solved) - test_.value(point.solved)) / cycle_curve_control::difference;
      std::swap(point.tangent, *point.across);
    }
    const double steepest = std::hypot(slopes[0], slopes[1]);
    if (!(steepest > 0) || (!is_first && slopes[1] < cycle_curve_control::least_cosine * steepest)) return std::nullopt;
    const cycle::Variation along = point.tangent;
    point.tangent.scale(slopes[1] / steepest);
    point.tangent.add(-slopes[0] / steepest, *point.across);
    point.across->scale(slopes[1] / steepest);
    point.across->add(slopes[0] / steepest, along);
    return Vertex{std::move(point), steepest};
  }

  void adjust_period(CyclePoint point, const CycleTest& first) {
    using namespace cycle_curve_control;
    if (test_.kind != CycleTest::Kind::period) return;
    // Only the movement at right angles to the curve counts.
    const ParameterPoint heading = parameter_part(point.tangent);
    point.across->add(-dot(parameter_part(*point.across), heading) / dot(heading, heading), point.tangent);
    const double drift =
        length(parameter_part(*point.across)) * point.orbit().duration() / std::abs(point.across->ends.back());
    if (drift < least_drift) test_.target -= period_change;
    if (drift > largest_drift && test_.target < first.target + std::log(longest_period_ratio))
      test_.target += period_change;
  }

  CycleStepper& stepper_;
  CycleTest test_;
};

bool has_multiplier_one(EventKind kind) { return kind == EventKind::cycle_fold || kind == EventKind::cycle_branch; }

// A sweep that runs along a curve of folds does not turn there, and takes it for a branch point. The surface of cycles
// tells them apart: at a fold, a move across the curve does not move the parameters off it.
EventKind kind_of_curve(EventKind of_event, const CyclePoint& point) {
  if (!has_multiplier_one(of_event)) return of_event;
  const ParameterPoint heading = parameter_part(point.tangent);
  const double off_curve = std::abs(cross(parameter_part(*point.across), heading)) / length(heading);
  return off_curve < cycle_curve_control::folded ? EventKind::cycle_fold : of_event;
}

}  // namespace

bool CycleCurve::holds(const CycleEvent& event, ParameterPoint position) const {
  using namespace cycle_curve_control;
  const cycle::Orbit& orbit = event.point.orbit();
  const bool is_alike = kind == event.kind || (has_multiplier_one(kind) && has_multiplier_one(event.kind));
  if (!is_alike || orbit.field->support->has_member != orbits[0].field->support->has_member) return false;
  for (int i = 1; i < count(positions); ++i) {
    if (distance(position, positions[i - 1], positions[i]) > on_curve) continue;
    const double duration =
        std::lerp(durations[i - 1], durations[i], projection_fraction(position, positions[i - 1], positions[i]));
    if (kind == EventKind::homoclinic || std::abs(orbit.duration() / duration - 1) < same_period) return true;
  }
  return false;
}

CycleCurve trace_cycle_curve(CycleStepper& stepper, const CycleEvent& event) {
  CycleCurve curve{event.kind, event.is_last, {}, {}, {event.point.orbit()}};
  CycleCurveTracer tracer(stepper, event);
  std::optional<CycleCurveTracer::Vertex> start = tracer.first_vertex(event.point);
  if (!start) return curve;
  curve.kind = kind_of_curve(event.kind, start->point);
  const ParameterPoint position = stepper.position(start->point.orbit());
  curve.positions.push_back({std::clamp(position.x, 0.0, 1.0), std::clamp(position.y, 0.0, 1.0)});
  curve.durations.push_back(start->point.orbit().duration());
  if (tracer.follow(*start, curve)) return curve;
  std::reverse(curve.positions.begin(), curve.positions.end());
  std::reverse(curve.durations.begin(), curve.durations.end());
  std::reverse(curve.orbits.begin(), curve.orbits.end());
  start->point.tangent.scale(-1);
  tracer.follow(std::move(*start), curve);
  if (curve.positions.size() < 2) curve.positions.clear();
  return curve;
}

}  // namespace metacoex::continuation

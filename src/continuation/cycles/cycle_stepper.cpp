#include "continuation/cycles/cycle_stepper.hpp"

#include <algorithm>

namespace metacoex::continuation {
namespace {

// All of these are tuned.
constexpr int most_bracketing_steps = 30, most_secant_steps = 8;
constexpr double longest_secant_step = 0.05;
constexpr double shortest_bracket = 1e-10;
constexpr double usable_zero = 1e-6;  // if Newton's method fails nearer to a branch point
constexpr double longest_cycle_step = 0.4, largest_log_change = 0.7, largest_period_change = 0.25;

}  // namespace

ParameterPoint CycleStepper::position(const cycle::Orbit& orbit) const {
  return {window.scales[0].unit(orbit.axes[0]), window.scales.size() > 1 ? window.scales[1].unit(orbit.axes[1]) : 0};
}

void CycleStepper::move(cycle::Orbit& orbit, ParameterPoint to) const {
  orbit.axes = window.values(to);
  solver.fields.model.move_to(orbit.axes);
}

std::optional<CyclePoint> CycleStepper::correct(CyclePoint guess, Mesh mesh) {
  cycle::Freedom freedom{window.scales, {std::move(guess.tangent)}};
  if (guess.across) freedom.conditions.push_back(*guess.across);
  last_outcome = mesh == Mesh::adapt ? solver.settle(guess.solved, freedom) : solver.correct(guess.solved, freedom);
  if (last_outcome != cycle::Correction::converged) return std::nullopt;
  const cycle::Metric metric(guess.orbit());
  guess.tangent = std::move(guess.solved.tangents[0]);
  metric.normalise(guess.tangent);
  metric.normalise(freedom.conditions[0]);
  last_turn = metric.dot(guess.tangent, freedom.conditions[0]);
  if (guess.across && !guess.across->ends.empty()) {
    guess.across = std::move(guess.solved.tangents[1]);
    guess.across->add(-metric.dot(*guess.across, guess.tangent), guess.tangent);
    metric.normalise(*guess.across);
  }
  guess.solved.tangents.clear();
  if (!std::isfinite(last_turn)) last_outcome = cycle::Correction::undefined;
  return std::isfinite(last_turn) ? std::optional(std::move(guess)) : std::nullopt;
}

std::optional<CyclePoint> CycleStepper::step(CyclePoint from, double length, Mesh mesh) {
  advance(from.solved.orbit, from.tangent, length, window.scales);
  return correct(std::move(from), mesh);
}

// The Illinois variant of regula falsi.
std::optional<CycleStepper::Zero> CycleStepper::find_zero(const CyclePoint& from, double length, double value_there,
                                                          const Function& function, double tolerance) {
  std::array<double, 2> places{0, length};
  std::array<double, 2> values{function(from.solved), value_there};
  std::optional<Zero> best;
  double last_place = 0, last_value = values[0];
  for (int i = 0; i < most_bracketing_steps && std::abs(places[1] - places[0]) > shortest_bracket; ++i) {
    const double place = (places[0] * values[1] - places[1] * values[0]) / (values[1] - values[0]);
    std::optional<CyclePoint> point = step(from, place, Mesh::keep);
    const double value = point ? function(point->solved) : not_a_number;
    if (!point || std::isnan(value)) return best && std::abs(best->value) < usable_zero ? best : std::nullopt;
    const double slope = (value - std::exchange(last_value, value)) / (place - std::exchange(last_place, place));
    best = {std::move(*point), place, value, slope};
    if (std::abs(value) < tolerance) break;
    if (value * values[1] < 0) {
      places[0] = places[1];
      values[0] = values[1];
    } else {
      values[0] /= 2;
    }
    places[1] = place;
    values[1] = value;
  }
  return best;
}

std::optional<CycleStepper::Zero> CycleStepper::find_zero_nearby(CyclePoint from, double slope,
                                                                 const Function& function, double tolerance) {
  Zero zero{std::move(from), 0, 0, slope};
  zero.value = function(zero.point.solved);
  for (int i = 0; i < most_secant_steps && !(std::abs(zero.value) < tolerance); ++i) {
    const double length = -zero.value / zero.slope;
    if (!(std::abs(length) < longest_secant_step)) return std::nullopt;
    std::optional<CyclePoint> next = step(zero.point, length, Mesh::keep);
    if (!next) break;
    const double value = function(next->solved);
    if (std::abs(zero.value) < usable_zero && !(std::abs(value) < std::abs(zero.value))) break;  // only noise is left
    zero = {std::move(*next), zero.length + length, value, (value - zero.value) / length};
  }
  return std::abs(zero.value) < usable_zero ? std::optional(std::move(zero)) : std::nullopt;
}

double longest_step(const CyclePoint& point) {
  const cycle::Orbit& orbit = point.orbit();
  const std::vector<double> peaks = orbit.peaks();
  double fastest = std::abs(point.tangent.ends.back()) / orbit.duration() / largest_period_change;
  for (int i = 0; i < orbit.intervals(); ++i) {
    for (int j = 0; j < orbit.size(); ++j) {
      const double change =
          point.tangent.u[orbit.start_offset(i) + j] * cycle::depth_weight(peaks[j] - orbit.start(i)[j]);
      fastest = std::max(fastest, std::abs(change) / largest_log_change);
    }
  }
  // No arc may lose much more than its length, or the guess would have none to correct.
  for (int arc = 0; arc < count(orbit.arcs); ++arc) {
    const double length = orbit.arcs[arc].end - (arc == 0 ? 0 : orbit.arcs[arc - 1].end);
    const double shrinking = (arc == 0 ? 0 : point.tangent.ends[arc - 1]) - point.tangent.ends[arc];
    constexpr double shortest_arc_step = 1e-3;  // tuned
    fastest = std::max(fastest, std::min(shrinking / length, 1 / shortest_arc_step));
  }
  if (const Amplitude amplitude(point); !orbit.field->has_seasons)
    fastest = std::max(fastest, -2 * amplitude.slope / amplitude.value);
  return std::min(longest_cycle_step, 1 / fastest);
}

Amplitude::Amplitude(const CyclePoint& point) {
  const cycle::Orbit& orbit = point.orbit();
  const cycle::Metric metric(orbit);
  for (int j = 0; j < orbit.size(); ++j) {
    double sum = 0, weights = 0;
    for (int i = 0; i < orbit.intervals(); ++i) {
      sum += metric.weight(i, j) * orbit.start(i)[j];
      weights += metric.weight(i, j);
    }
    for (int i = 0; i < orbit.intervals(); ++i) {
      const double deviation = orbit.start(i)[j] - sum / weights;
      value += metric.weight(i, j) * deviation * deviation;
      slope += metric.weight(i, j) * deviation * point.tangent.u[orbit.start_offset(i) + j];
    }
  }
  value = std::sqrt(value);
  slope /= value;
}

}  // namespace metacoex::continuation

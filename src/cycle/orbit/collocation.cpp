#include "cycle/orbit/collocation.hpp"

#include <algorithm>

#include "core/hash_uniform.hpp"
#include "core/observation.hpp"
#include "linalg/dense/matrix.hpp"

namespace metacoex::cycle {
namespace {

// All of these are tuned. An update is measured in weighted log densities, and relative to the period.
namespace newton_control {
constexpr int most_iterations = 14;
constexpr int most_damped_iterations = 12;  // besides those
constexpr int most_setbacks = 2;            // iterations whose update is no smaller than the one before
constexpr double converged = 1e-9;          // the derivatives, and so the multipliers, are off by about this
constexpr double stagnant = 1e-7;           // an update this small that no longer shrinks is rounding noise
constexpr double exact = 3e-14;  // a residual at which an update would only be noise, magnified near a branch point
constexpr double largest_update = 1;
constexpr double period_weight = 3;
constexpr double least_amplitude = 1e-6;
constexpr double largest_shrinkage = 1e-2;  // of the amplitude, during one correction
constexpr double least_arc = 1e-10;         // as a share of the period
constexpr double side_tolerance = 1e-8;     // of a kink's test, relative to its steepness
}  // namespace newton_control

double size_of_update(const Orbit& orbit, const Variation& update) {
  const std::vector<double> peaks = orbit.peaks();
  double largest = linalg::max_norm(std::span<const double>(update.position));
  update_max(largest, newton_control::period_weight * linalg::max_norm(update.ends) / orbit.duration());
  for (int first = 0, size = orbit.size(); first < count(update.u); first += size) {
    for (int j = 0; j < size; ++j) {
      // The weight is at most 1, so most need no division.
      if (const double change = std::abs(update.u[first + j]); !(change <= largest))
        update_max(largest, change * depth_weight(peaks[j] - orbit.u[first + j]));
    }
  }
  return largest;
}

bool has_vanished_arc(const Orbit& orbit) {
  double from = 0;
  for (const Arc& arc : orbit.arcs) {
    if (!(arc.end - std::exchange(from, arc.end) > newton_control::least_arc * std::abs(orbit.duration()))) return true;
  }
  return false;
}

}  // namespace

std::string_view to_string(Correction outcome) {
  switch (outcome) {
    case Correction::converged: return "converged";
    case Correction::wrong_side: return "a min, max, abs or if is on the wrong side";
    case Correction::undefined: return "the equations are undefined or singular";
    case Correction::diverged: return "Newton's method does not converge";
    case Correction::collapsed: return "the orbit shrinks to an equilibrium";
    case Correction::arc_vanished: return "two switches meet";
    case Correction::too_many_kinks: return "a min, max, abs or if changes side too often";
    case Correction::mesh_too_large: return "the orbit needs too many mesh points";
    case Correction::no_multipliers: break;
  }
  return "the Floquet multipliers could not be computed";
}

Correction Collocation::correct(Orbit& orbit, const Freedom& freedom, Linearisation& result) {
  using namespace newton_control;
  const double smallest_amplitude =
      orbit.field->has_seasons ? -1 : std::max(least_amplitude, largest_shrinkage * orbit.amplitude());
  double previous = infinity;
  for (int iterations = 0, damped = 0, setbacks = 0;;) {
    check_cancelled();
    if (has_vanished_arc(orbit)) return Correction::arc_vanished;
    const double residual = linearise(orbit, freedom);
    if (!std::isfinite(residual) || !system_.solve()) return Correction::undefined;
    expand(0, orbit, update_);
    const double size = size_of_update(orbit, update_);
    if (!std::isfinite(size)) return Correction::undefined;
    if (size > converged && residual < exact * std::max(1.0, linalg::max_norm(orbit.u))) break;
    advance(orbit, update_, std::min(1.0, largest_update / size), freedom.scales);
    if (!(orbit.amplitude() > smallest_amplitude)) return Correction::collapsed;
    if (size < converged || (size < stagnant && size > previous / 2)) break;
    if (size >= std::exchange(previous, size) && ++setbacks > most_setbacks) return Correction::diverged;
    if (size > largest_update ? ++damped > most_damped_iterations : ++iterations > most_iterations)
      return Correction::diverged;
  }
  const int size = orbit.size();
  result.steps.resize(static_cast<std::size_t>(orbit.intervals()) * size * size);
  double* next = result.steps.data();
  for (int i = 0; i < orbit.intervals(); ++i) {
    for (int row = 0; row < size; ++row) next = std::copy_n(system_.step_row(i, row), size, next);
  }
  result.tangents.resize(freedom.conditions.size());
  for (int i = 0; i < count(result.tangents); ++i) expand(1 + i, orbit, result.tangents[i]);
  return on_wrong_side_ ? Correction::wrong_side : Correction::converged;
}

std::optional<Variation> Collocation::null_direction(const Orbit& orbit, int choice) {
  // Small enough that the jump which it leaves at the end of an interval is lost in the solution.
  constexpr double kick = 1e-6;
  linearise(orbit, {});
  const int size = orbit.size();
  for (int j = 0; j < size; ++j)
    system_.step_row(0, j)[size + count(orbit.arcs)] += kick * hash_uniform(choice * size + j);
  if (!system_.solve()) return std::nullopt;
  Variation direction;
  expand(0, orbit, direction);
  Metric(orbit).normalise(direction);
  return direction;
}

double Collocation::linearise(const Orbit& orbit, const Freedom& freedom) {
  constexpr int lanes = StageEquations::lanes;
  const int size = orbit.size();
  const int parameters = count(freedom.scales);
  const StageEquations::Columns columns(*orbit.field, parameters);
  mesh_ = orbit.mesh();
  work_ += orbit.intervals();
  axis_slopes_.clear();
  for (int axis = 0; axis < parameters; ++axis) axis_slopes_.push_back(freedom.scales[axis].slope(orbit.axes[axis]));
  system_.reset(orbit.intervals(), size, count(orbit.arcs) + parameters, 1 + parameters);
  const std::size_t row_length = static_cast<std::size_t>(columns.count()) * lanes;
  eliminated_.resize(static_cast<std::size_t>(orbit.intervals() + lanes - 1) / lanes * size * radau::stages *
                     row_length);
  flow_.resize(static_cast<std::size_t>(orbit.intervals()) * size);
  on_wrong_side_ = false;
  stages_.values.use(orbit.field, orbit.axes);

  double residual = 0;
  double* next = eliminated_.data();
  for (int first = 0; first < orbit.intervals(); first += lanes) {
    if (size > lanes) check_cancelled();
    const int number = stages_.evaluate(orbit, mesh_, first, Field::derivative_stage);
    stages_.solve_newton(axis_slopes_);
    for (int k = 0; k < radau::stages; ++k) {
      for (int j = 0; j < size; ++j) next = std::copy_n(stages_.solution(j, k, 0), row_length, next);
    }
    for (int lane = 0; lane < number; ++lane) {
      const int i = first + lane;
      take_interval(i, lane, orbit);
      for (int j = 0; j < size; ++j)
        update_max(residual, std::abs(stages_.solution(j, radau::stages - 1, columns.update)[lane]));
      if (orbit.field->kinks.empty()) continue;
      const int arc = mesh_[i].arc;
      const bool is_last = i + 1 == orbit.intervals() || mesh_[i + 1].arc != arc;
      check_sides(lane, orbit.arcs[arc], is_last);
      if (!is_last || orbit.arcs[arc].kink < 0) continue;
      add_switch_condition(arc, (i + 1) % orbit.intervals(), lane, orbit);
      update_max(residual, std::abs(system_.right_side_row(arc)[0]));
    }
  }
  add_other_conditions(orbit, freedom);
  return residual;
}

// With E the ends of the arcs, an interval has the length share (E_arc - E_before), and starts at
// E_before + share_before (E_arc - E_before).
void Collocation::take_interval(int interval, int lane, const Orbit& orbit) {
  constexpr int last = radau::stages - 1;
  const int size = orbit.size();
  const int arcs = count(orbit.arcs);
  const StageEquations::Columns columns(*orbit.field, count(axis_slopes_));
  const auto [arc, time, length, phase, before] = mesh_[interval];
  double* flow = flow_.data() + (interval + 1 == orbit.intervals() ? 0 : (interval + 1) * size);
  for (int j = 0; j < size; ++j) {
    const auto at = [first = stages_.solution(j, last, 0) + lane](int column) {
      return first[column * StageEquations::lanes];
    };
    double* row = system_.step_row(interval, j);
    for (int k = 0; k < size; ++k) row[k] = at(k);
    const double by_length = at(columns.length) * orbit.shares[interval];
    const double by_phase = columns.phase < 0 ? 0 : at(columns.phase);
    for (int k = 0; k < arcs; ++k) {
      row[size + k] = k == arc ? by_length + by_phase * before : k + 1 == arc ? by_phase * (1 - before) - by_length : 0;
    }
    for (int k = 0; k <= count(axis_slopes_); ++k) row[size + arcs + k] = at(columns.first_axis + k);
    flow[j] = stages_.value(orbit.field->rates[j], last, lane);
  }
}

void Collocation::add_switch_condition(int arc, int next_interval, int lane, const Orbit& orbit) {
  constexpr int last = radau::stages - 1;
  const Field::Kink& kink = orbit.field->kinks[orbit.arcs[arc].kink];
  const double steepness = stages_.values.steepness(kink, StageEquations::lane_of(last, lane));
  const auto scaled = [&](int source) { return stages_.value(source, last, lane) / steepness; };
  for (const Field::Element& element : kink.derivatives.by_unknown)
    system_.border_row(arc, next_interval)[element.column] = scaled(element.source);
  for (const Field::Element& element : kink.derivatives.by_phase) system_.corner_row(arc)[arc] = scaled(element.source);
  for (const auto& [row, axis, source] : kink.derivatives.by_axis) {
    if (axis < count(axis_slopes_))
      system_.corner_row(arc)[count(orbit.arcs) + axis] = scaled(source) * axis_slopes_[axis];
  }
  system_.right_side_row(arc)[0] = -scaled(kink.test);
}

void Collocation::check_sides(int lane, const Arc& arc, bool is_last) {
  const std::vector<Field::Kink>& kinks = stages_.values.field().kinks;
  for (int number = 0; number < count(kinks); ++number) {
    for (int k = 0; k < radau::stages; ++k) {
      if (is_last && k + 1 == radau::stages && number == arc.kink) continue;
      const double inside = arc.sides[number] * stages_.value(kinks[number].test, k, lane);
      if (inside < 0 && -inside > newton_control::side_tolerance *
                                      stages_.values.steepness(kinks[number], StageEquations::lane_of(k, lane)))
        on_wrong_side_ = true;
    }
  }
}

void Collocation::add_other_conditions(const Orbit& orbit, const Freedom& freedom) {
  const int size = orbit.size();
  const int arcs = count(orbit.arcs);
  const Metric metric(orbit);
  const auto add_weighted = [&](int border, const auto& value_at) {
    for (int i = 0; i < orbit.intervals(); ++i) {
      for (int j = 0; j < size; ++j) system_.border_row(border, i)[j] = metric.weight(i, j) * value_at(i, j);
    }
  };
  for (int arc = 0; arc < arcs; ++arc) {
    if (orbit.arcs[arc].kink >= 0) continue;
    if (orbit.field->has_seasons) {
      system_.corner_row(arc)[arc] = 1;
      system_.right_side_row(arc)[0] = orbit.arcs[arc].year + 1 - orbit.arcs[arc].end;
    } else {
      // The phase condition: the update is orthogonal to the flow, so it does not slide the orbit along itself.
      const double unit = 1 / linalg::max_norm(flow_);
      add_weighted(arc, [&](int i, int j) { return unit * flow_[i * size + j]; });
    }
  }
  for (int number = 0; number < count(freedom.conditions); ++number) {
    const Variation& condition = freedom.conditions[number];
    double* corner = system_.corner_row(arcs + number);
    std::copy_n(condition.position.begin(), freedom.scales.size(), corner + arcs);
    system_.right_side_row(arcs + number)[1 + number] = 1;
    if (condition.ends.empty()) continue;
    corner[arcs - 1] = condition.ends.back() / (orbit.duration() * orbit.duration());
    add_weighted(arcs + number, [&](int i, int j) { return condition.u[orbit.start_offset(i) + j]; });
  }
}

void Collocation::expand(int right_side, const Orbit& orbit, Variation& result) {
  constexpr int lanes = StageEquations::lanes;
  const int size = orbit.size();
  const StageEquations::Columns columns(*orbit.field, count(axis_slopes_));
  const double* q = system_.q(right_side);
  result.ends.assign(q, q + orbit.arcs.size());
  result.position = {};
  std::copy_n(q + orbit.arcs.size(), axis_slopes_.size(), result.position.begin());
  result.u.resize(orbit.u.size());
  inputs_.assign(static_cast<std::size_t>(columns.count()) * lanes, 0);
  const double* terms = eliminated_.data();
  for (int first = 0; first < orbit.intervals(); first += lanes) {
    const int number = std::min(lanes, orbit.intervals() - first);
    for (int lane = 0; lane < number; ++lane) {
      const int i = first + lane;
      const auto input = [&](int column) -> double& { return inputs_[column * lanes + lane]; };
      const double from = mesh_[i].arc == 0 ? 0 : q[mesh_[i].arc - 1];
      const double stretch = q[mesh_[i].arc] - from;
      for (int j = 0; j < size; ++j) input(j) = system_.y(right_side, i)[j];
      input(columns.length) = orbit.shares[i] * stretch;
      if (columns.phase >= 0) input(columns.phase) = from + mesh_[i].share_before * stretch;
      for (int axis = 0; axis < count(axis_slopes_); ++axis) input(columns.first_axis + axis) = result.position[axis];
      input(columns.update) = right_side == 0 ? 1 : 0;
    }
    const int rows = size * radau::stages;
    for (int row = 0; row < rows; ++row) {
      std::array<double, lanes> sums{};
      for (int column = 0; column < columns.count(); ++column, terms += lanes) {
        for (int lane = 0; lane < lanes; ++lane) sums[lane] += terms[lane] * inputs_[column * lanes + lane];
      }
      for (int lane = 0; lane < number; ++lane) result.u[(first + lane) * rows + row] = sums[lane];
    }
  }
}

}  // namespace metacoex::cycle

#include "continuation/cycles/branch_starts.hpp"

#include <algorithm>
#include <numbers>

#include "core/hash_uniform.hpp"
#include "cycle/search/integrator.hpp"
#include "cycle/search/trajectory.hpp"
#include "linalg/dense/lu.hpp"

namespace metacoex::continuation {
namespace {

// All of these are tuned.
constexpr int hopf_intervals = 12;
constexpr double hopf_detuning = 1e-6;      // so that inverse iteration does not meet a singular matrix
constexpr double beside_branching = 1e-5;   // the step from the event, for the same reason
constexpr double vanishing_invader = -200;  // a log density that affects nothing
constexpr int invader_laps = 6;             // after which several densities have their lasting proportions
constexpr double invader_tolerance = 1e-8;  // of the integration
constexpr int most_invader_steps = 200'000;
constexpr double invader_resolution = 0.5, largest_invader = 100;  // in log density

/// The real and then the imaginary part of the eigenvector for i frequency, by inverse iteration on the real form of
/// J - i frequency I. Empty if that fails.
std::vector<double> hopf_vector(const cycle::FieldValues& values, double frequency, int choice) {
  const int size = values.field().size();
  linalg::Matrix<double> matrix(2 * size);
  for (const auto& [row, column, source] : values.field().derivatives.by_unknown)
    matrix[row][column] = matrix[size + row][size + column] = values[source];
  std::vector<double> vector;
  for (int j = 0; j < size; ++j) {
    matrix[j][size + j] = frequency * (1 + hopf_detuning);
    matrix[size + j][j] = -matrix[j][size + j];
  }
  for (int j = 0; j < 2 * size; ++j) vector.push_back(hash_uniform(2 * size * choice + j));
  std::vector<int> pivots(vector.size());
  if (linalg::lu_factor(matrix[0], 2 * size, pivots.data()) == 0) return {};
  for (int iteration = 0; iteration < 2; ++iteration)
    linalg::lu_solve(matrix[0], 2 * size, pivots.data(), vector.data());
  const double largest = linalg::max_norm(vector);
  for (double& value : vector) value /= largest;
  return vector;
}

cycle::Variation no_change(const cycle::Orbit& orbit) {
  return {std::vector<double>(orbit.u.size()), std::vector<double>(orbit.arcs.size())};
}

/// Raises the invaders together, until they change some rate somewhere by this much.
void raise_invaders(cycle::FieldValues& values, cycle::Orbit& orbit, const cycle::Variation& invaders, double change) {
  const std::vector<cycle::Interval> mesh = orbit.mesh();
  const std::vector<double> peaks = orbit.peaks();
  double peak = -infinity;
  for (int j = 0; j < orbit.size(); ++j) {
    if (invaders.u[j] != 0) peak = std::max(peak, peaks[j]);
  }
  values.use(orbit.field, orbit.axes);
  const auto rates_at = [&](double level) {
    std::vector<double> rates, u(orbit.size());
    for (int i = 0; i < orbit.intervals(); ++i) {
      for (int j = 0; j < orbit.size(); ++j) u[j] = orbit.start(i)[j] + invaders.u[j] * (level - peak);
      values.evaluate(u.data(), mesh[i].phase, orbit.arcs[mesh[i].arc].sides.data(), cycle::Field::rate_stage);
      for (const int rate : orbit.field->rates) rates.push_back(values[rate]);
    }
    return rates;
  };
  const std::vector<double> without = rates_at(vanishing_invader);
  const auto is_unchanged = [&](double a, double b) { return std::abs(a - b) < change; };
  double low = vanishing_invader, high = largest_invader;
  while (high - low > invader_resolution) {
    const double middle = (low + high) / 2;
    (std::ranges::equal(rates_at(middle), without, is_unchanged) ? low : high) = middle;
  }
  advance(orbit, invaders, high - peak, {});
}

}  // namespace

std::optional<CyclePoint> guess_at_hopf(CycleStepper& stepper, const HopfPoint& hopf, int choice, double amplitude) {
  cycle::CycleSolver& solver = stepper.solver;
  cycle::Orbit like;
  stepper.move(like, hopf.position);
  std::vector<double> by_entry;
  for (const double density : hopf.densities) by_entry.push_back(std::log(density));
  const cycle::LogState centre = solver.fields.state_from(by_entry, cycle::log_floor);
  like.field = centre.field;
  solver.values.use(like.field, like.axes);
  solver.values.evaluate(centre.u.data(), 0, nullptr, cycle::Field::derivative_stage);
  const std::vector<double> vector = hopf_vector(solver.values, hopf.frequency, choice);
  if (vector.empty() || !(hopf.frequency > 0)) return std::nullopt;
  const int size = like.size();
  cycle::Path path{2 * std::numbers::pi / hopf.frequency, [&](double time, double* u) {
                     const double angle = hopf.frequency * time;
                     for (int j = 0; j < size; ++j)
                       u[j] =
                           centre.u[j] + amplitude * (vector[j] * std::cos(angle) - vector[size + j] * std::sin(angle));
                   }};
  for (int i = 1; i <= hopf_intervals; ++i) path.samples.push_back(path.duration * i / hopf_intervals);
  std::optional<cycle::Orbit> orbit =
      orbit_through(solver.values, like, path, path.samples, std::vector(hopf_intervals, 1.0));
  if (!orbit) return std::nullopt;
  cycle::Variation outward = no_change(*orbit);
  for (int i = 0; i < count(outward.u); ++i) outward.u[i] = (orbit->u[i] - centre.u[i % size]) / amplitude;
  return CyclePoint{{std::move(*orbit)}, std::move(outward)};
}

std::optional<CyclePoint> guess_at_branching(CycleStepper& stepper, const CycleEvent& event, int choice,
                                             double amplitude) {
  CyclePoint beside = event.point;
  const ParameterPoint along = parameter_part(beside.tangent);
  advance(beside.solved.orbit, {{}, {}, {along.x, along.y}}, beside_branching / length(along), stepper.window.scales);
  cycle::Freedom fixed;
  if (beside.orbit().fineness < fineness_near_ends) {
    bisect(beside.solved.orbit);
    beside.solved.orbit.fineness = fineness_near_ends;
  }
  if (stepper.solver.correct(beside.solved, fixed) != cycle::Correction::converged) return std::nullopt;
  cycle::Orbit orbit = repeated(beside.orbit(), event.kind == EventKind::doubling ? 2 : 1);
  std::optional<cycle::Variation> direction = stepper.solver.collocation.null_direction(orbit, choice);
  if (!direction) return std::nullopt;
  direction->scale(amplitude > 0 ? 1 : -1);
  CyclePoint guess{{std::move(orbit)}, std::move(*direction)};
  advance(guess.solved.orbit, guess.tangent, std::min(std::abs(amplitude), longest_step(guess) / 4), {});
  return guess;
}

// The invader's shape over the period comes from an integration in which it is too rare to matter.
std::optional<CyclePoint> guess_with_invader(CycleStepper& stepper, const CycleEvent& event, double effect) {
  cycle::CycleSolver& solver = stepper.solver;
  cycle::Orbit resident = event.point.orbit();
  stepper.move(resident, stepper.position(resident));
  const model::Support& support = *resident.field->support;
  std::vector<double> by_entry = solver.fields.by_entry(*resident.field, resident.start(0));
  for (const int entry : solver.fields.model.structure().populations(support).absent[event.test.index].aggregates)
    by_entry[entry] = vanishing_invader;
  const cycle::LogState start = solver.fields.state_from(by_entry, vanishing_invader);
  const int laps = start.field->size() == resident.size() + 1 ? 1 : invader_laps;
  cycle::Integrator integrator(start, resident.axes, invader_tolerance);
  cycle::Trajectory trajectory(start);
  const cycle::Trajectory::Return lap{(laps - 1) * resident.duration(), laps * resident.duration(), 0};
  while (integrator.time() < lap.to) {
    if (integrator.step(lap.to) != cycle::Integrator::Outcome::advanced || trajectory.samples() > most_invader_steps)
      return std::nullopt;
    trajectory.add(integrator.time(), integrator.state());
  }
  std::optional<cycle::Orbit> orbit = trajectory.guess(solver, lap, std::vector<bool>(start.u.size()));
  if (!orbit) return std::nullopt;
  cycle::Variation invaders = no_change(*orbit);
  for (int i = 0; i < count(invaders.u); ++i)
    invaders.u[i] = support.present[orbit->field->entries[i % orbit->size()]] == 0 ? 1 : 0;
  raise_invaders(solver.values, *orbit, invaders, effect / orbit->duration());
  return CyclePoint{{std::move(*orbit)}, std::move(invaders)};
}

}  // namespace metacoex::continuation

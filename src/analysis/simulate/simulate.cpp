#include <fmt/format.h>

#include <algorithm>

#include "analysis/analyses.hpp"
#include "analysis/cycles/cycle_results.hpp"
#include "analysis/simulate/start.hpp"
#include "core/input_limits.hpp"
#include "core/observation.hpp"
#include "cycle/search/integrator.hpp"

namespace metacoex::analysis {
namespace {

constexpr double usual_time = 100, usual_years = 10;
// These are tuned.
constexpr double simulation_tolerance = 1e-11;
constexpr long most_simulation_steps = 20'000'000;
constexpr long steps_between_checks = 1024;
/// A density that starts at 0 and is fed has no logarithm. It starts this far below the least other one instead.
constexpr double fed_below_least = 50;

std::string_view cause_of(cycle::Integrator::Outcome outcome) {
  switch (outcome) {
    case cycle::Integrator::Outcome::unbounded: return "a density grows beyond 1e100";
    case cycle::Integrator::Outcome::sliding:
      return "the densities stay on a step of if(), which changes side again and again; smooth the step, as with "
             "tanh()";
    default: return "no further step succeeds; a density may be reaching zero or infinity in a finite time";
  }
}

/// Infinite dispersal at once spreads each aggregate's total over its patches.
cycle::LogState log_start(AnalysisContext& context, const std::vector<double>& unknowns) {
  const model::Coefficients<double>& coefficients = context.model.coefficients();
  std::vector<double> logs(unknowns.size());
  for (int entry = 0; entry < count(unknowns); ++entry) {
    context.model.reduction().for_each_destination(entry, [&](int aggregate, int route) {
      logs[aggregate] += unknowns[entry] * (route < 0 ? 1 : coefficients.routed(route)) * coefficients.share(aggregate);
    });
  }
  double least = 0;
  for (double& value : logs) {
    value = std::log(value);
    if (value > -infinity) least = std::min(least, value);
  }
  return context.cycle_solver().fields.state_from(logs, least - fed_below_least);
}

}  // namespace

Simulation run_simulate(const Case& source, const SimulateOptions& options) {
  AnalysisContext context(source, {}, {});
  const model::Equations& equations = context.model.equations();
  if (static_cast<double>(options.points) * equations.entries() > input_limits::simulated_values)
    refuse(Place::of_option("points"),
           fmt::format("a trajectory has at most {} values in all", input_limits::simulated_values));
  DeclaredConstraints constraints(context.model);
  const std::vector<double> unknowns = read_start(context, options.start, constraints);
  cycle::CycleSolver& solver = context.cycle_solver();
  if (const std::string obstacle = solver.fields.obstacle(); !obstacle.empty())
    refuse({context.definition.file}, "this cannot be integrated, since " + obstacle);
  const cycle::LogState start = log_start(context, unknowns);
  solver.values.use(start.field, {});
  const cycle::EntryValues entries(equations, solver.values);
  const double unit = solver.values[start.field->time_unit];
  const double until = options.until > 0 ? options.until : equations.has_seasons() ? usual_years * unit : usual_time;

  Simulation result{context.description, {}, {}, {}};
  result.description.with_cycles = false;
  const auto note = [&](double time, const std::string& cause) {
    const auto is_same = [&](const Problem& known) { return known.cause == cause; };
    if (!cause.empty() && std::none_of(result.problems.begin(), result.problems.end(), is_same))
      result.problems.push_back({{time}, cause});
  };
  cycle::Integrator integrator(start, {}, simulation_tolerance);
  std::vector<double> u = start.u, now;
  long steps = 0;
  for (const double time : Axis{"time", 0, until, options.points}.values()) {
    while (integrator.time() < std::min(time, until) / unit) {
      if (++steps % steps_between_checks == 0) check_cancelled();
      const cycle::Integrator::Outcome outcome = integrator.step(until / unit);
      if (outcome == cycle::Integrator::Outcome::advanced && steps < most_simulation_steps) continue;
      note(integrator.time() * unit, steps < most_simulation_steps ? std::string(cause_of(outcome))
                                                                   : fmt::format("it has taken {} steps", steps));
      return result;
    }
    if (time > 0) integrator.interpolate(time / unit, u.data());
    entries.find(u.data(), now, true);
    note(time, constraints.breach(now, time / unit - std::floor(time / unit)));
    if (time > 0 && !integrator.is_independent_of_floor())
      note(time,
           "densities have fallen below 1e-100 while the rates depend on their ratios, so later values are not "
           "reliable");
    entries.find(u.data(), now);
    for (int entry = 0; entry < count(now) && time == 0 && !context.model.reduction().any(); ++entry) {
      if (!equations.members[equations.numbering().member_of(entry)].is_signed) now[entry] = unknowns[entry];
    }
    result.times.push_back(time);
    result.values.push_back(by_member(equations, now));
    report_progress("points", count(result.times), options.points);
  }
  return result;
}

}  // namespace metacoex::analysis

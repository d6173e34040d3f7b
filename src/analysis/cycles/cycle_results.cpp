#include "analysis/cycles/cycle_results.hpp"

#include <algorithm>
#include <numbers>

#include "model/system/outputs.hpp"

namespace metacoex::analysis {
namespace {

std::vector<Number> mean_outputs(AnalysisContext& context, const cycle::Orbit& orbit) {
  const model::Equations& equations = context.model.equations();
  if (equations.outputs.empty()) return {};
  context.model.move_to(orbit.axes);
  model::Inputs<double> inputs = context.model.coefficients().values();
  model::Outputs<double> outputs(equations, inputs);
  cycle::FieldValues& values = context.cycle_solver().values;
  values.use(orbit.field, orbit.axes);
  const cycle::EntryValues entries(equations, values);
  const std::vector<cycle::Interval> mesh = orbit.mesh();
  std::vector<double> sums(equations.outputs.size()), densities;
  for (int i = 0; i < count(mesh); ++i) {
    for (int k = 0; k < cycle::radau::stages; ++k) {
      if (equations.has_seasons()) inputs.axes.back() = mesh[i].phase + cycle::radau::node(k) * mesh[i].length;
      ++inputs.version;
      entries.find(orbit.stage(i, k), densities, true);
      outputs.evaluate(densities);
      for (int output = 0; output < count(sums); ++output)
        sums[output] += cycle::radau::weight(k) * mesh[i].length / orbit.duration() * outputs.mean(output);
    }
  }
  return {sums.begin(), sums.end()};
}

// The points are those of a finer mesh, since the solution is most accurate at a mesh's own points.
void add_orbit(AnalysisContext& context, const cycle::AssessedCycle& assessed, Cycle& result) {
  constexpr int wanted_points = 200, large_orbit = 20;  // tuned
  cycle::CycleSolver& solver = context.cycle_solver();
  cycle::Orbit orbit = assessed.orbit;
  const int wanted = orbit.size() > large_orbit ? wanted_points / 4 : wanted_points;
  do {
    cycle::Solved finer{orbit};
    bisect(finer.orbit);
    cycle::Freedom fixed;
    if (solver.correct(finer, fixed) != cycle::Correction::converged) break;
    orbit = std::move(finer.orbit);
  } while (orbit.intervals() < wanted);
  solver.values.use(orbit.field, orbit.axes);
  const cycle::EntryValues entries(solver.equations(), solver.values);
  const std::vector<cycle::Interval> mesh = orbit.mesh();
  std::vector<double> now;
  for (int i = 0; i <= count(mesh); ++i) {
    result.times.push_back(i == count(mesh) ? result.period : mesh[i].time / orbit.duration() * result.period);
    entries.find(orbit.start(i % count(mesh)), now);
    result.orbit.push_back(by_member(solver.equations(), now));
  }
  result.means = by_member(solver.equations(), assessed.measures.entry_means);
}

}  // namespace

std::vector<std::vector<double>> by_member(const model::Equations& equations, const std::vector<double>& by_entry) {
  std::vector<std::vector<double>> values(equations.members.size());
  for (int entry = 0; entry < count(by_entry); ++entry)
    values[equations.numbering().member_of(entry)].push_back(by_entry[entry]);
  return values;
}

Cycle describe_cycle(AnalysisContext& context, const cycle::AssessedCycle& assessed, CycleDetail detail) {
  const cycle::Measures& measures = assessed.measures;
  const model::Support& support = *assessed.orbit.field->support;
  Cycle result{context.result_builder().summary_of(support, measures.entry_means, detail == CycleDetail::with_orbit),
               measures.period,
               {},
               {}};
  if (assessed.orbit.field->has_seasons) result.years = assessed.orbit.arcs.back().year + 1;
  Summary& summary = result.summary;
  summary.status = assessed.status;
  summary.note = explanation(assessed.doubt);
  if (assessed.doubt != cycle::Doubt::rough_exponent && assessed.doubt != cycle::Doubt::not_differentiable &&
      std::isfinite(assessed.exponent()))
    summary.eigen_re = assessed.exponent();
  summary.outputs = mean_outputs(context, assessed.orbit);
  for (int member = 0; member < context.members(); ++member) {
    result.ranges.push_back({measures.means[member], measures.lows[member], measures.highs[member],
                             measures.log_troughs[member] / std::numbers::ln10});
  }
  const std::vector<model::Pattern>& absent = context.model.structure().populations(support).absent;
  for (int i = 0; i < count(absent); ++i)
    result.absent.emplace_back(population_of(absent[i], context.members())).growth_rate =
        assessed.floquet.growth[i] / measures.period;
  if (detail == CycleDetail::with_orbit) add_orbit(context, assessed, result);
  return result;
}

std::vector<Cycle> describe_cycles(AnalysisContext& context, const cycle::AssessedCycles& assessed,
                                   CycleDetail detail) {
  std::vector<Cycle> cycles;
  for (const cycle::AssessedCycle& one : assessed) cycles.push_back(describe_cycle(context, one, detail));
  return cycles;
}

bool is_explained_by(const Summary& state, std::span<const Cycle> cycles) {
  return state.composition.empty() &&
         state.note.starts_with(explanation(equilibrium::UndecidedCause::no_equilibrium)) &&
         std::any_of(cycles.begin(), cycles.end(),
                     [](const Cycle& cycle) { return cycle.summary.status == Status::stable; });
}

bool is_undecided(std::span<const Summary> states, std::span<const Cycle> cycles) {
  return std::any_of(cycles.begin(), cycles.end(),
                     [](const Cycle& cycle) { return cycle.summary.status == Status::undecided; }) ||
         std::any_of(states.begin(), states.end(), [&](const Summary& state) {
           return state.status == Status::undecided && !is_explained_by(state, cycles);
         });
}

}  // namespace metacoex::analysis

#include "cycle/cycle_solver.hpp"

#include <algorithm>
#include <numeric>

#include "core/observation.hpp"
#include "cycle/orbit/extrapolation.hpp"

namespace metacoex::cycle {
namespace {

// All of these are tuned.
namespace mesh_control {
constexpr int most_rounds = 8;
constexpr double largest_demand = 1.5;  // of an interval in a mesh that is kept
constexpr double least_use = 0.6;       // a mesh is kept if it has no more than the inverse of this times the demand
constexpr int spare_intervals = 4;
constexpr int most_switch_rounds = 4;
}  // namespace mesh_control

namespace accuracy {
/// Bisection divides the error by 512 in theory, and by at least 32 where stiffness lowers the order. So two meshes
/// that agree to this leave the finer one with an error well below 1e-8.
constexpr double agreement = 1e-7;
constexpr double aimed_share = 0.15;  // of that, for the mesh that is handed on
constexpr double order = 9, least_mesh_ratio = 0.5, kept_mesh_ratio = 0.8, kept_share = 0.7;
constexpr double trivial_multiplier = 1e-5;
constexpr double liouville = 1e-6;
constexpr double least_error = 2e-9;  // of the logarithm of a multiplier
constexpr double range_tolerance = 1e-9;
}  // namespace accuracy

bool has_switches_of_densities(const Field& field) {
  return std::any_of(field.kinks.begin(), field.kinks.end(),
                     [](const Field::Kink& kink) { return kink.uses_densities; });
}

/// How the results on a mesh and on its bisection differ.
struct Discrepancy {
  Discrepancy(const model::Equations& equations, const AssessedCycle& coarse, const AssessedCycle& fine) {
    const auto gap = [](double a, double b) { return a == b ? 0 : std::abs(a - b) / std::max(1.0, std::abs(b)); };
    const Floquet& floquet = fine.floquet;
    of_orbit = difference(equations, coarse.measures, fine.measures);
    for (int i = 0; i < count(floquet.growth); ++i) {
      if (!std::isnan(floquet.growth[i])) update_max(of_orbit, gap(coarse.floquet.growth[i], floquet.growth[i]));
    }
    update_max(of_orbit, std::abs(floquet.trivial) * accuracy::agreement / accuracy::trivial_multiplier);
    update_max(of_orbit, floquet.liouville * accuracy::agreement / accuracy::liouville);
    const double residents = std::max(coarse.floquet.of_residents(), floquet.of_residents());
    is_contracting = residents < clearly_negative;
    if (coarse.floquet.multiplier_matters() || floquet.multiplier_matters())
      of_multiplier = gap(coarse.floquet.of_residents(), floquet.of_residents());
  }

  double largest() const { return of_multiplier > of_orbit || std::isnan(of_multiplier) ? of_multiplier : of_orbit; }

  double of_orbit = 0;       // and of the invaders' growth on it
  double of_multiplier = 0;  // the residents' largest, if it matters
  bool is_contracting = false;
};

/// Prepares the mesh for nearby parameters. It is changed only if it is nearly too coarse, or needlessly fine. Returns
/// whether it is.
bool fit_mesh_to_error(FieldValues& values, Orbit& orbit, double error) {
  using namespace accuracy;
  if (!(error <= agreement)) {
    orbit.fineness = 1;  // no mesh was enough, and the next orbit need not start from the finest
    return false;
  }
  const double ratio =
      std::max({std::pow(error / (aimed_share * agreement), 1 / order), least_mesh_ratio, 1 / orbit.fineness});
  if (ratio > kept_mesh_ratio && error < kept_share * agreement) return false;
  orbit.fineness *= ratio;
  remesh(values, orbit, std::vector(orbit.shares.size(), ratio));
  return true;
}

void give_verdict(AssessedCycle& cycle, const Discrepancy& discrepancy) {
  const Floquet& floquet = cycle.floquet;
  const bool is_rough = !(discrepancy.of_multiplier <= accuracy::agreement);
  const double error = std::max(accuracy::least_error, discrepancy.of_orbit);
  const double of_residents = std::max(error, discrepancy.of_multiplier);
  cycle.status = Status::undecided;
  if (floquet.depends_on_floor) {
    cycle.doubt = Doubt::below_floor;
  } else if (!(discrepancy.of_orbit <= accuracy::agreement) || (is_rough && !discrepancy.is_contracting)) {
    cycle.doubt = Doubt::not_confirmed;
  } else if (floquet.of_residents() > of_residents && !floquet.rests_on_kink) {
    cycle.status = Status::unstable;
  } else if (floquet.of_invaders() > error) {
    cycle.status = Status::invadable;
  } else if (floquet.rests_on_kink) {
    cycle.doubt = Doubt::on_kink;
  } else if (std::any_of(floquet.growth.begin(), floquet.growth.end(), [](double one) { return std::isnan(one); })) {
    cycle.doubt = Doubt::not_differentiable;
  } else if (floquet.of_invaders() < -error && (discrepancy.is_contracting || floquet.of_residents() < -of_residents)) {
    cycle.status = Status::stable;
    if (is_rough) cycle.doubt = Doubt::rough_exponent;
  } else {
    cycle.doubt = Doubt::too_close;
  }
}

}  // namespace

int most_intervals(const Orbit& orbit) {
  constexpr int fewest = 400, most = 8000, elements = 4'000'000;  // tuned
  return std::clamp(elements / std::max(1, orbit.size() * orbit.size()), fewest, most);
}

Correction CycleSolver::converge_with_switches(Orbit& orbit, Freedom& freedom, Switches first) {
  Correction outcome = Correction::wrong_side;
  for (int round = 0; round < mesh_control::most_switch_rounds && outcome == Correction::wrong_side; ++round) {
    const Switches wanted = round == 0 ? first : Switches::all;
    if (!remesh(values, orbit, std::vector(orbit.shares.size(), 1.0), freedom.conditions, wanted))
      return Correction::too_many_kinks;
    outcome = collocation.correct(orbit, freedom, linearisation_);
    // With free kinks there may be no exact solution, but the last iterate tells which switches there are.
    if (wanted == Switches::seasonal && (outcome == Correction::converged || outcome == Correction::diverged))
      outcome = Correction::wrong_side;
  }
  return outcome;
}

Correction CycleSolver::converge(Orbit& orbit, Freedom& freedom) {
  if (orbit.field->kinks.empty()) return collocation.correct(orbit, freedom, linearisation_);
  const Orbit guess = orbit;
  const std::vector<Variation> conditions = freedom.conditions;
  Correction outcome = collocation.correct(orbit, freedom, linearisation_);
  if (outcome == Correction::wrong_side) outcome = converge_with_switches(orbit, freedom, Switches::all);
  if (outcome == Correction::converged || outcome == Correction::collapsed) return outcome;
  // The solution may lack a switch that the guess has. Kinks that are left free take whichever side it needs.
  orbit = guess;
  freedom.conditions = conditions;
  if (!std::is_sorted(orbit.arcs.begin(), orbit.arcs.end(), [](const Arc& a, const Arc& b) { return a.end < b.end; }) ||
      orbit.arcs[0].end <= 0)
    return outcome;
  return converge_with_switches(orbit, freedom,
                                has_switches_of_densities(*orbit.field) ? Switches::seasonal : Switches::all);
}

Correction CycleSolver::analyse(Solved& solved) {
  std::optional<Floquet> floquet = analyse_floquet(stages, values, solved.orbit, linearisation_);
  if (!floquet) return Correction::no_multipliers;
  solved.floquet = std::move(*floquet);
  solved.tangents = std::move(linearisation_.tangents);
  return Correction::converged;
}

Correction CycleSolver::correct(Solved& solved, Freedom& freedom) {
  const Correction outcome = converge(solved.orbit, freedom);
  return outcome == Correction::converged ? analyse(solved) : outcome;
}

Correction CycleSolver::settle(Solved& solved, Freedom& freedom) {
  using namespace mesh_control;
  Orbit& orbit = solved.orbit;
  for (int round = 0; round < most_rounds; ++round) {
    if (const Correction outcome = correct(solved, freedom); outcome != Correction::converged) return outcome;
    std::vector<double> demand = demand_for_accuracy(values, orbit);
    for (int i = 0; i < count(demand); ++i) update_max(demand[i], solved.floquet.demand[i]);
    grade(orbit, demand);
    const double total = std::accumulate(demand.begin(), demand.end(), 0.0);
    const bool is_wasteful = round == 0 && total + spare_intervals + count(orbit.arcs) < least_use * orbit.intervals();
    if (linalg::max_norm(demand) <= largest_demand && !is_wasteful) return Correction::converged;
    if (!(total <= most_intervals(orbit) / 2.0)) break;
    if (!remesh(values, orbit, demand, freedom.conditions)) return Correction::too_many_kinks;
  }
  return Correction::mesh_too_large;
}

std::optional<Solved> CycleSolver::settle(Orbit guess) {
  Solved solved{std::move(guess)};
  Freedom fixed;
  if (const Correction outcome = settle(solved, fixed); outcome != Correction::converged) {
    METACOEX_TRACE("cycle", "no orbit: {}", to_string(outcome));
    return std::nullopt;
  }
  Orbit& orbit = solved.orbit;
  const bool has_seasons = orbit.field->has_seasons;
  constexpr int least_intervals_in_lap = 4;
  const int most_laps = has_seasons ? orbit.arcs.back().year + 1 : orbit.intervals() / least_intervals_in_lap;
  for (int laps = 2; laps <= most_laps; ++laps) {
    if ((has_seasons && most_laps % laps != 0) || !repeats_itself(orbit, laps)) continue;
    if (!remesh(values, orbit, std::vector(orbit.shares.size(), 1.0), {}, Switches::all, laps)) return std::nullopt;
    return settle(std::move(orbit));
  }
  return solved;
}

std::optional<AssessedCycle> CycleSolver::assess(Solved solved, Variation expected) {
  const auto measured = [&](Solved& own) {
    return AssessedCycle{own.orbit, measure(equations(), values, own.orbit), std::move(own.floquet)};
  };
  AssessedCycle coarse = measured(solved);
  for (Freedom fixed;;) {
    bisect(solved.orbit);
    solved.orbit.fineness *= 2;
    Orbit bisected = solved.orbit;
    advance(solved.orbit, std::exchange(expected, {}), 1, {});
    if (const Correction outcome = correct(solved, fixed); outcome != Correction::converged) {
      METACOEX_TRACE("cycle", "the orbit is lost on a mesh of {} intervals: {}", solved.orbit.intervals(),
                     to_string(outcome));
      if (outcome == Correction::collapsed || coarse.floquet.margin < -accuracy::range_tolerance) return std::nullopt;
      find_extremes(equations(), stages, {{coarse.orbit, coarse.measures}});
      coarse.doubt = Doubt::not_confirmed;
      return coarse;
    }
    AssessedCycle fine = measured(solved);
    if (fine.floquet.margin < -accuracy::range_tolerance) return std::nullopt;
    find_extremes(equations(), stages, {{coarse.orbit, coarse.measures}, {fine.orbit, fine.measures}});
    const Discrepancy discrepancy(equations(), coarse, fine);
    METACOEX_TRACE("cycle",
                   "period {}: meshes of {} and {} intervals differ by {:.1e}, and in the multiplier by {:.1e}",
                   fine.measures.period, coarse.orbit.intervals(), fine.orbit.intervals(), discrepancy.of_orbit,
                   discrepancy.of_multiplier);
    if (discrepancy.largest() <= accuracy::agreement || 2 * fine.orbit.intervals() > most_intervals(fine.orbit)) {
      give_verdict(fine, discrepancy);
      fine.orbit = std::move(coarse.orbit);
      if (!fit_mesh_to_error(values, fine.orbit, discrepancy.largest()) && has_same_mesh(solved.orbit, bisected))
        fine.refinement = change_between(std::move(bisected), solved.orbit);
      return fine;
    }
    coarse = std::move(fine);
  }
}

std::optional<AssessedCycle> CycleSolver::solve(Orbit guess) {
  std::optional<Solved> solved = settle(std::move(guess));
  return solved ? assess(std::move(*solved)) : std::nullopt;
}

std::vector<double> CycleSolver::present_axes() const {
  const std::vector<double>& axes = fields.model.axes();
  return {axes.begin(), axes.begin() + count(equations().axis_names)};
}

std::optional<Orbit> CycleSolver::at_present_parameters(Orbit orbit) {
  orbit.axes = present_axes();
  if (fields.model.structure().is_current(*orbit.field->support)) return orbit;
  const std::shared_ptr<const Field> field = fields.around(orbit.field->support->present);
  if (!field->has_same_support(*orbit.field)) return std::nullopt;
  // The absent populations may be joined in another way, and with them the kinks.
  orbit.field = field;
  if (!remesh(values, orbit, std::vector(orbit.shares.size(), 1.0))) return std::nullopt;
  return orbit;
}

}  // namespace metacoex::cycle

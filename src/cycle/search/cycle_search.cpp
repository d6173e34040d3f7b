#include "cycle/search/cycle_search.hpp"

#include <algorithm>

#include "core/observation.hpp"
#include "cycle/search/integrator.hpp"
#include "equilibrium/newton/descriptions.hpp"
#include "equilibrium/search/enumeration.hpp"

namespace metacoex::cycle {
namespace {

// All of these are tuned. Sizes are in log density.
namespace cycle_search_control {
constexpr double tolerance = 2e-6;  // of the integration
constexpr int first_look = 250;     // steps before the trajectory is first examined
constexpr double look_growth = 1.4;
constexpr double inoculum = -7;  // relative to a member's scale
constexpr double disturbance = 0.15;
constexpr double scatter_centre = -1.5, scatter_of_members = 3, scatter_of_patches = 1.5;
constexpr double near_equilibrium = 0.01;
constexpr double near_cycle = 5e-4;    // relative, in the period and the means
constexpr double close_return = 0.02;  // the mismatch of a lap that can be compared with known cycles
constexpr double loose_return = 0.1;
constexpr int patient_laps = 3;  // that are tried however distant; as many more must be loose, and the rest close
constexpr double clearly_unstable = 0.05;  // the logarithm of a multiplier
constexpr int irregular_in_full = 3;       // after this many irregular trajectories, the others get fewer steps
constexpr int irregular_divisor = 5;
constexpr int unknowns_for_all_starts = 30;  // a larger system gets fewer starts and steps, in proportion
constexpr int most_enumerated = 100;
}  // namespace cycle_search_control

/// A count that shrinks for a large system, but not below a quarter.
int affordable(int most, int unknowns) {
  return std::clamp(most * cycle_search_control::unknowns_for_all_starts / std::max(unknowns, 1), (most + 3) / 4, most);
}

}  // namespace

void CycleSearch::begin(const equilibrium::AssessedEquilibria& stable, AssessedCycles& cycles) {
  cycles_ = &cycles;
  stable_equilibria_.clear();
  scales_.assign(solver_.equations().members.size(), -infinity);
  starts_.clear();
  invasions_ = disturbances_ = 0;
  record_ = {};
  for (const equilibrium::AssessedEquilibrium<double>& assessed : stable) {
    const std::vector<double> densities = log_densities(assessed.state);
    learn_scales(densities);
    if (assessed.assessment.status == Status::stable) stable_equilibria_.push_back(densities);
  }
}

CycleSearchRecord CycleSearch::run(const equilibrium::AssessedEquilibria& stable, AssessedCycles& cycles) {
  begin(stable, cycles);
  if (!solver_.equations().has_seasons()) add_equilibrium_starts();
  // The first trajectory gives the scales of the members that no equilibrium holds.
  starts_.push_front(scattered_start(0));
  follow_all();
  int scattered = options_.scattered_starts;
  if (solver_.equations().has_seasons()) {
    add_lone_starts();
    scattered += options_.equilibrium_starts;  // there are no equilibria, and cycles of several years have small basins
  }
  for (int number = 1; number < affordable(scattered, solver_.fields.unknowns()); ++number)
    starts_.push_back(scattered_start(number));
  follow_all();
  return record_;
}

CycleSearchRecord CycleSearch::run_from(std::vector<double> start, const equilibrium::AssessedEquilibria& stable,
                                        AssessedCycles& cycles) {
  begin(stable, cycles);
  learn_scales(start);
  disturb(start, cycle_search_control::disturbance / 4);
  starts_.push_back({"from nearby parameters", std::move(start)});
  follow_all();
  return record_;
}

CycleSearchRecord CycleSearch::run_from(const Orbit& orbit, const equilibrium::AssessedEquilibria& stable,
                                        AssessedCycles& cycles) {
  begin(stable, cycles);
  learn_scales(solver_.fields.by_entry(*orbit.field, orbit.peaks().data()));
  std::vector<double> start = solver_.fields.by_entry(*orbit.field, orbit.start(0));
  for (int entry = 0; entry < count(start); ++entry) {
    if (orbit.field->support->present[entry] == 0) start[entry] = log_scale(entry) + cycle_search_control::inoculum;
  }
  disturb(start, cycle_search_control::disturbance / 4);
  starts_.push_back({"beside a cycle", std::move(start)});
  follow_all();
  return record_;
}

CycleSearchRecord CycleSearch::run_briefly(const equilibrium::AssessedEquilibria& stable, AssessedCycles& cycles) {
  begin(stable, cycles);
  starts_.push_back(scattered_start(0));
  follow_all();
  return record_;
}

std::vector<double> CycleSearch::log_densities(const equilibrium::State<double>& state) const {
  std::vector<double> densities;
  equilibria_.solver().system.to_densities(state, densities);
  for (double& value : densities) value = std::log(value);
  return densities;
}

void CycleSearch::learn_scales(const std::vector<double>& densities) {
  for (int entry = 0; entry < count(densities); ++entry) {
    double& scale = scales_[solver_.equations().numbering().member_of(entry)];
    scale = std::fmax(scale, densities[entry]);
  }
}

/// A member of which nothing is known gets the mean of the others.
double CycleSearch::log_scale(int entry) const {
  if (const double own = scales_[solver_.equations().numbering().member_of(entry)]; own > -infinity) return own;
  double sum = 0;
  int known = 0;
  for (const double scale : scales_) {
    if (scale == -infinity) continue;
    sum += scale;
    ++known;
  }
  return known == 0 ? 0 : sum / known;
}

/// The first lies near the typical densities.
CycleSearch::Start CycleSearch::scattered_start(int number) const {
  using namespace cycle_search_control;
  const model::Equations& equations = solver_.equations();
  Start start{"scattered", {}};
  for (int entry = 0; entry < equations.entries(); ++entry) {
    const int member = equations.numbering().member_of(entry);
    const double spread = scatter_of_members * equilibrium::start_draw(number, member) +
                          scatter_of_patches * equilibrium::start_draw(number, count(equations.members) + entry);
    // A signed variable is 2 sinh(u), so its scatter is around 0.
    start.densities.push_back(equations.members[member].is_signed
                                  ? spread / scatter_of_members + (number % 2 == 0 ? log_scale(entry) : 0)
                                  : log_scale(entry) + scatter_centre + (number == 0 ? spread / 8 : spread));
  }
  return start;
}

void CycleSearch::disturb(std::vector<double>& densities, double size) {
  for (double& value : densities) value += size * hash_uniform(disturbances_++);
}

// Each Hopf bifurcation leaves an unstable equilibrium behind, which the cycle surrounds.
void CycleSearch::add_equilibrium_starts() {
  equilibrium::AssessedEquilibria all =
      enumerate_equilibria(equilibria_, {options_.subsets, cycle_search_control::most_enumerated}).equilibria;
  for (const auto& assessed : all) learn_scales(log_densities(assessed.state));
  std::erase_if(
      all, [](const auto& one) { return one.assessment.status != Status::unstable || one.state.totals.size() < 2; });
  const auto rank = [](const auto& one) {
    return std::pair(one.assessment.is_invadable(), one.assessment.leading.im == 0);
  };
  std::stable_sort(all.begin(), all.end(), [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  for (int i = 0; i < std::min(count(all), affordable(options_.equilibrium_starts, solver_.fields.unknowns())); ++i) {
    starts_.push_back({"beside an unstable equilibrium", log_densities(all[i].state)});
    disturb(starts_.back().densities, cycle_search_control::disturbance);
  }
}

void CycleSearch::add_lone_starts() {
  const model::Equations& equations = solver_.equations();
  const auto with_only = [&](int kept) {
    Start start = scattered_start(0);
    start.kind = "with at most one species";
    for (int entry = 0; entry < equations.entries(); ++entry) {
      const int member = equations.numbering().member_of(entry);
      if (equations.members[member].is_species && member != kept) start.densities[entry] = -infinity;
    }
    starts_.push_back(std::move(start));
  };
  with_only(-1);
  for (int member = 0, added = 0; member < count(equations.members) && added < options_.lone_starts; ++member) {
    if (!equations.members[member].is_species) continue;
    with_only(member);
    ++added;
  }
}

void CycleSearch::add_invasions(const AssessedCycle& cycle) {
  const Field& field = *cycle.orbit.field;
  const std::vector<model::Pattern>& absent = solver_.fields.model.structure().populations(*field.support).absent;
  for (int population = 0; population < count(absent); ++population) {
    if (!(cycle.floquet.growth[population] > 0) || ++invasions_ > options_.invasions) continue;
    starts_.push_back({"an invasion of a cycle", solver_.fields.by_entry(field, cycle.orbit.start(0))});
    for (const int entry : absent[population].aggregates)
      starts_.back().densities[entry] = log_scale(entry) + cycle_search_control::inoculum;
    disturb(starts_.back().densities, cycle_search_control::disturbance / 4);
  }
}

void CycleSearch::follow_all() {
  for (; !starts_.empty(); starts_.pop_front()) {
    report_progress("starts for cycles", record_.starts, record_.starts + count(starts_));
    follow(Start(starts_.front()));
  }
}

void CycleSearch::follow(const Start& start) {
  using namespace cycle_search_control;
  ++record_.starts;
  fruitless_laps_ = 0;
  const model::Equations& equations = solver_.equations();
  const LogState first = solver_.fields.state_from(start.densities, log_scale(0) + inoculum);
  METACOEX_TRACE("cycle", "integrates from a start ({}) with {}", start.kind,
                 equilibrium::describe_support(equations, *first.field->support));
  Integrator integrator(first, solver_.present_axes(), tolerance);
  Trajectory trajectory(first);
  const int most_steps = affordable(options_.steps, first.field->size()) /
                         (count(record_.irregular) < irregular_in_full ? 1 : irregular_divisor);
  for (int look = first.u.empty() ? 2 : first_look; trajectory.samples() < most_steps;
       look = std::min(most_steps, static_cast<int>(look * look_growth) + 1)) {
    check_cancelled();
    while (trajectory.samples() < look) {
      if (integrator.step() != Integrator::Outcome::advanced) {
        METACOEX_TRACE("cycle", "the integration fails at time {}", integrator.time());
        ++record_.failed;
        return;
      }
      trajectory.add(integrator.time(), integrator.state());
      if (!equations.has_seasons() && trajectory.is_at_rest()) return;
    }
    if (record_.starts == 1) {
      std::vector<double> peaks = solver_.fields.by_entry(*first.field, trajectory.peaks().data());
      for (int entry = 0; entry < count(peaks); ++entry) {
        if (scales_[equations.numbering().member_of(entry)] > -infinity && !equations.has_seasons())
          peaks[entry] = -infinity;
      }
      learn_scales(peaks);
    }
    if (is_near_stable_equilibrium(trajectory) || try_laps(trajectory)) return;
  }
  METACOEX_TRACE("cycle", "the trajectory has not settled by time {}", integrator.time());
  std::vector<char>& common = record_.irregular.emplace_back(equations.members.size(), 0);
  const std::vector<bool> fading = trajectory.fading();
  record_.irregular_end = solver_.fields.by_entry(*first.field, trajectory.last());
  for (int j = 0; j < count(fading); ++j) {
    const int entry = first.field->entries[j];
    if (!fading[j]) common[equations.numbering().member_of(entry)] = 1;
    record_.irregular_end[entry] = std::max(record_.irregular_end[entry], trajectory.peaks()[j] + 2 * inoculum);
  }
}

bool CycleSearch::is_near_stable_equilibrium(const Trajectory& trajectory) const {
  const std::vector<int>& entries = trajectory.field().entries;
  const std::vector<bool> fading = trajectory.fading();
  return std::any_of(stable_equilibria_.begin(), stable_equilibria_.end(), [&](const std::vector<double>& known) {
    for (int j = 0; j < count(entries); ++j) {
      const double there = known[entries[j]];
      if (there == -infinity ? !fading[j]
                             : std::abs(trajectory.last()[j] - there) > cycle_search_control::near_equilibrium)
        return false;
    }
    return true;
  });
}

bool CycleSearch::try_laps(const Trajectory& trajectory) {
  using namespace cycle_search_control;
  const std::vector<bool> fading = trajectory.fading();
  for (const Trajectory::Return& lap : trajectory.returns(fading)) {
    // In chaos, distant returns lead to one unstable orbit after another.
    if (lap.mismatch > (fruitless_laps_ < patient_laps       ? infinity
                        : fruitless_laps_ < 2 * patient_laps ? loose_return
                                                             : close_return))
      continue;
    ++fruitless_laps_;
    METACOEX_TRACE("cycle", "it returns to within {:.2g} after a time of {:.6g}", lap.mismatch, lap.to - lap.from);
    if (try_guess(trajectory.guess(solver_, lap, fading), lap.mismatch)) return true;
    const std::vector<bool> declining = trajectory.declining(lap);
    if (declining != fading && try_guess(trajectory.guess(solver_, lap, declining), lap.mismatch)) return true;
  }
  return false;
}

bool CycleSearch::try_guess(const std::optional<Orbit>& guess, double mismatch) {
  using namespace cycle_search_control;
  if (!guess) return false;
  const model::Equations& equations = solver_.equations();
  // An invadable cycle attracts a trajectory on its own support, but not one that holds the invader.
  const auto attracts = [&](const AssessedCycle& cycle) {
    if (cycle.status != Status::invadable) return cycle.status != Status::unstable;
    const std::vector<model::Pattern>& absent =
        solver_.fields.model.structure().populations(*cycle.orbit.field->support).absent;
    for (int i = 0; i < count(absent); ++i) {
      if (cycle.floquet.growth[i] > 0 && starts_.front().densities[absent[i].aggregates[0]] > -infinity) return false;
    }
    return true;
  };
  if (mismatch < close_return) {
    const AssessedCycle* near = find_cycle(equations, *cycles_, measure(equations, solver_.values, *guess), near_cycle);
    if (near != nullptr && attracts(*near)) return true;
  }
  std::optional<Solved> solved = solver_.settle(*guess);
  if (!solved) return false;
  const Measures measures = measure(equations, solver_.values, solved->orbit);
  if (const AssessedCycle* known = find_cycle(equations, *cycles_, measures)) return attracts(*known);
  if (solved->floquet.of_residents() > clearly_unstable) return false;
  std::optional<AssessedCycle> cycle = solver_.assess(std::move(*solved));
  if (!cycle) return false;
  // On its first mesh it may have been too inaccurate to be recognised.
  if (const AssessedCycle* known = find_cycle(equations, *cycles_, cycle->measures)) return attracts(*known);
  METACOEX_TRACE("cycle", "a cycle of period {} with {} is {}", cycle->measures.period,
                 equilibrium::describe_support(equations, *cycle->orbit.field->support), to_string(cycle->status));
  // One cycle stands for a whole continuum of them.
  const auto shares_doubt = [&](const AssessedCycle& known) {
    return known.status == Status::undecided && known.doubt == cycle->doubt &&
           known.orbit.field->has_same_support(*cycle->orbit.field);
  };
  if (std::any_of(cycles_->begin(), cycles_->end(), shares_doubt)) return true;
  if (cycle->status == Status::invadable) add_invasions(*cycle);
  cycles_->push_back(std::move(*cycle));
  return attracts(cycles_->back());
}

}  // namespace metacoex::cycle

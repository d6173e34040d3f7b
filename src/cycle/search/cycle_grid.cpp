#include "cycle/search/cycle_grid.hpp"

#include <algorithm>

#include "core/observation.hpp"
#include "cycle/orbit/extrapolation.hpp"

namespace metacoex::cycle {
namespace {

// All of these are tuned.
constexpr double shortest_share = 1.0 / 16;    // of the way between two cells
constexpr double evidently_same_cycle = 0.15;  // the relative difference in the period and the means
constexpr int searches_in_small_system = 7, searches_in_large_system = 3, small_system = 16;
constexpr std::size_t extrapolated_orbits = 7, extrapolated_refinements = 4;

}  // namespace

bool is_evidently_same(const Measures& a, const Measures& b) {
  // A mean is compared with the member's peak, since it falls to zero where the member leaves.
  for (int member = 0; member < count(a.means); ++member) {
    const double size = std::max({std::abs(a.highs[member]), std::abs(a.lows[member]), std::abs(b.highs[member])});
    if ((a.highs[member] == 0) != (b.highs[member] == 0) ||
        std::abs(a.means[member] - b.means[member]) > evidently_same_cycle * size)
      return false;
  }
  return std::abs(a.period - b.period) <= evidently_same_cycle * a.period;
}

std::optional<Solved> continue_to_present_parameters(CycleSolver& solver, const Orbit& orbit) {
  const std::vector<double> goal = solver.present_axes();
  Orbit reached = orbit;
  for (double done = 0, share = 1; share >= shortest_share;) {
    const double next = std::min(1.0, done + share);
    std::optional<Orbit> guess = next == 1 ? solver.at_present_parameters(reached) : reached;
    if (!guess) return std::nullopt;
    for (int axis = 0; axis < count(goal) && next < 1; ++axis) {
      const double from = orbit.axes[axis];
      guess->axes[axis] =
          from * goal[axis] > 0 ? from * std::pow(goal[axis] / from, next) : std::lerp(from, goal[axis], next);
    }
    std::optional<Solved> solved = solver.settle(std::move(*guess));
    if (solved && next == 1) return solved;
    if (solved) {
      reached = std::move(solved->orbit);
      done = next;
    } else {
      share /= 4;
    }
  }
  return std::nullopt;
}

CycleGrid::CycleGrid(CycleSearch& search, const equilibrium::Grid& grid, equilibrium::Rows rows,
                     EquilibriaAt equilibria_at)
    : search_(search),
      solver_(search.solver()),
      grid_(grid),
      rows_(rows),
      first_(rows.first * grid.width()),
      end_(rows.end * grid.width()),
      equilibria_at_(std::move(equilibria_at)),
      cells_(end_ - first_) {}

void CycleGrid::solve(int searches_per_axis) {
  if (searches_per_axis == 0)
    searches_per_axis = solver_.fields.unknowns() <= small_system ? searches_in_small_system : searches_in_large_system;
  propagate();
  for (const int cell : equilibrium::subgrid_cells(grid_, rows_, searches_per_axis)) {
    search_at(cell, [&](AssessedCycles& cycles) { return search_.run(equilibria_at_(cell), cycles); });
    propagate();
  }
  for (int cell = first_; cell < end_; ++cell) {
    if (has_attractor(cell) || cells_[cell - first_].has_been_integrated) continue;
    // A trajectory that has not settled at the cell before has at least left its transient behind.
    const int before = cell % grid_.width() > 0 ? cell - 1 : cell - grid_.width();
    search_at(cell, [&](AssessedCycles& cycles) {
      return before >= first_ && is_irregular(before)
                 ? search_.run_from(cells_[before - first_].irregular_end, equilibria_at_(cell), cycles)
                 : search_.run_briefly(equilibria_at_(cell), cycles);
    });
    propagate();
  }
}

bool CycleGrid::has_attractor(int cell) {
  const equilibrium::AssessedEquilibria& equilibria = equilibria_at_(cell);
  return !at(cell).empty() || std::any_of(equilibria.begin(), equilibria.end(), [](const auto& one) {
    return one.assessment.status == Status::stable || one.assessment.status == Status::neutral;
  });
}

template <class Run>
void CycleGrid::search_at(int cell, const Run& run) {
  grid_.move_to(cell, solver_.fields.model);
  AssessedCycles found = at(cell);
  CycleSearchRecord record = run(found);
  Cell& own = cells_[cell - first_];
  own.has_been_integrated = true;
  if (!record.irregular.empty()) own.irregular_end = std::move(record.irregular_end);
  for (AssessedCycle& cycle : found) add(cell, std::move(cycle));
}

void CycleGrid::add(int cell, AssessedCycle cycle) {
  if (cycle.status != Status::stable && cycle.status != Status::undecided) return;
  const auto stands_for_it = [&](const AssessedCycle& known) {
    return cycle.status == Status::undecided && known.status == cycle.status &&
           known.orbit.field->has_same_support(*cycle.orbit.field);
  };
  AssessedCycles& cycles = at(cell);
  if (find_cycle(solver_.equations(), cycles, cycle.measures) != nullptr ||
      std::any_of(cycles.begin(), cycles.end(), stands_for_it))
    return;
  if (cycle.status == Status::stable) queue_.push_back({cell, count(cycles)});
  cycle.floquet.demand = {};
  cycles.push_back(std::move(cycle));
}

const AssessedCycle* CycleGrid::counterpart(const AssessedCycle& cycle, int cell) {
  for (const AssessedCycle& known : at(cell)) {
    if (is_evidently_same(known.measures, cycle.measures)) return &known;
  }
  return nullptr;
}

/// From the cycle and its counterparts in the cells behind it, as far as those have the same mesh.
CycleGrid::Guess CycleGrid::extrapolated(const Found& source, int to) {
  const int width = grid_.width();
  const Orbit& latest = at(source.cell)[source.number].orbit;
  std::vector<const Orbit*> orbits;
  std::vector<const Variation*> refinements;
  orbits.reserve(extrapolated_orbits);
  refinements.reserve(extrapolated_refinements);
  const AssessedCycle* cycle = &at(source.cell)[source.number];
  for (int behind = source.cell;
       cycle != nullptr && has_same_mesh(cycle->orbit, latest) && orbits.size() < extrapolated_orbits;) {
    if (refinements.size() == orbits.size() && refinements.size() < extrapolated_refinements &&
        !cycle->refinement.u.empty())
      refinements.push_back(&cycle->refinement);
    orbits.push_back(&cycle->orbit);
    behind += source.cell - to;
    if (behind < first_ || behind >= end_ || (to / width == source.cell / width && behind / width != to / width)) break;
    cycle = counterpart(*cycle, behind);
  }
  Guess guess;
  if (orbits.size() > 1) guess.orbit = next_in_sequence(orbits);
  if (!refinements.empty()) guess.refinement = next_in_sequence(refinements);
  return guess;
}

void CycleGrid::carry(const Orbit& orbit, int cell) { carry(orbit, {}, cell); }

void CycleGrid::carry(const Orbit& orbit, Guess guess, int cell) {
  check_cancelled();
  grid_.move_to(cell, solver_.fields.model);
  if (guess.orbit) guess.orbit = solver_.at_present_parameters(std::move(*guess.orbit));
  std::optional<Solved> solved = guess.orbit ? solver_.settle(std::move(*guess.orbit)) : std::nullopt;
  if (!solved) solved = continue_to_present_parameters(solver_, orbit);
  constexpr double clearly_unstable = 1e-3;  // the logarithm of a multiplier; tuned
  if (solved && solved->floquet.largest() < clearly_unstable) {
    if (!at(cell).empty() && find_cycle(solver_.equations(), at(cell),
                                        measure(solver_.equations(), solver_.values, solved->orbit)) != nullptr)
      return;
    if (!has_same_mesh(solved->orbit, orbit)) guess.refinement = {};
    std::optional<AssessedCycle> cycle = solver_.assess(std::move(*solved), std::move(guess.refinement));
    if (cycle && (cycle->status == Status::stable || cycle->status == Status::undecided))
      return add(cell, std::move(*cycle));
  }
  if (cells_[cell - first_].has_been_integrated && has_attractor(cell)) return;
  search_at(cell, [&](AssessedCycles& cycles) { return search_.run_from(orbit, equilibria_at_(cell), cycles); });
}

// Rows go first, and each is finished before the next, so that most guesses can be extrapolated along a row.
void CycleGrid::propagate() {
  const int width = grid_.width();
  std::deque<Found> across;
  const auto pass_on = [&](const Found& source, int to) {
    if (counterpart(at(source.cell)[source.number], to) == nullptr)
      carry(at(source.cell)[source.number].orbit, extrapolated(source, to), to);
  };
  while (!queue_.empty() || !across.empty()) {
    const bool is_along_row = !queue_.empty();
    std::deque<Found>& from = is_along_row ? queue_ : across;
    const Found source = from.front();
    from.pop_front();
    if (is_along_row) across.push_back(source);
    const int stride = is_along_row ? 1 : width;
    for (const int to : {source.cell - stride, source.cell + stride}) {
      if (to >= first_ && to < end_ && (!is_along_row || to / width == source.cell / width)) pass_on(source, to);
    }
    if (!is_along_row) at(source.cell)[source.number].refinement = {};  // to save memory
  }
}

}  // namespace metacoex::cycle

#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "cycle/search/cycle_search.hpp"
#include "equilibrium/search/grid.hpp"

namespace metacoex::cycle {

/// Whether cycles at neighbouring cells are so alike that they are taken to lie on one branch.
bool is_evidently_same(const Measures& a, const Measures& b);

/// Continues a cycle along a straight line in the parameters, to those that the model has now. It goes in one step if
/// that converges, and otherwise in shorter ones.
std::optional<Solved> continue_to_present_parameters(CycleSolver& solver, const Orbit& orbit);

/// The stable cycles in some rows of a grid. It searches at a coarse subgrid and wherever nothing is stable, and
/// carries each cycle that it finds from cell to cell. Where a cycle ends, an integration from it looks for its
/// successor.
class CycleGrid {
 public:
  using EquilibriaAt = std::function<const equilibrium::AssessedEquilibria&(int cell)>;

  CycleGrid(CycleSearch& search, const equilibrium::Grid& grid, equilibrium::Rows rows, EquilibriaAt equilibria_at);

  /// With the full search at this many cells along each axis; 0 to choose.
  void solve(int searches_per_axis);
  /// Follows an orbit from nearby parameters to a cell, and adds what it leads to there.
  void carry(const Orbit& orbit, int cell);
  /// Carries every new cycle to the neighbours that do not evidently have it, until nothing new appears.
  void propagate();

  /// The stable cycles, and the undecided ones.
  AssessedCycles& at(int cell) { return cells_[cell - first_].cycles; }
  /// Whether some trajectory there came near no equilibrium and no stable cycle.
  bool is_irregular(int cell) const { return !cells_[cell - first_].irregular_end.empty(); }

 private:
  struct Cell {
    AssessedCycles cycles;
    std::vector<double> irregular_end;
    bool has_been_integrated = false;
  };
  struct Found {
    int cell, number;
  };
  struct Guess {
    std::optional<Orbit> orbit;
    Variation refinement;
  };

  bool has_attractor(int cell);
  template <class Run>
  void search_at(int cell, const Run& run);
  void add(int cell, AssessedCycle cycle);
  const AssessedCycle* counterpart(const AssessedCycle& cycle, int cell);
  Guess extrapolated(const Found& source, int to);
  void carry(const Orbit& orbit, Guess guess, int cell);

  CycleSearch& search_;
  CycleSolver& solver_;
  const equilibrium::Grid& grid_;
  equilibrium::Rows rows_;
  int first_, end_;
  EquilibriaAt equilibria_at_;
  std::vector<Cell> cells_;
  std::deque<Found> queue_;
};

}  // namespace metacoex::cycle

#pragma once

#include <functional>
#include <vector>

#include "equilibrium/search.hpp"

namespace metacoex::equilibrium {

struct GridOptions {
  int searches_per_axis = 0;  // 0 to choose: more for a small system, and more again if it has several stable states
  std::function<void(long done, long total)> progress;
};

struct GridResult {
  std::vector<Findings> cells;  // x runs fastest; a cell is empty if no uninvadable equilibrium was found
  int searched_cells = 0;
  bool truncated = false;
};

/// The uninvadable equilibria on a grid of the landscape's one or two axes. It searches widely at a coarse subgrid and
/// wherever a state is lost, and carries each state that it finds from cell to cell for as long as it lasts.
GridResult solve_grid(Solver& solver, Search& search, const std::vector<double>& xs, const std::vector<double>& ys,
                      const GridOptions& options);

}  // namespace metacoex::equilibrium

#pragma once

// How cycles pass between the bands of a map. A list of them is packed as (cell, orbit), one after another.

#include <string_view>

#include "cycle/search/cycle_grid.hpp"
#include "parallel/bytes.hpp"

namespace metacoex::analysis {

/// The stable cycles of one row.
parallel::Bytes pack_row_of_cycles(cycle::CycleGrid& cycles, const equilibrium::Grid& grid, int row);

/// Carries each cycle of a list to its own cell.
void add_packed_cycles(cycle::CycleGrid& cycles, cycle::CycleSolver& solver, const equilibrium::Grid& grid,
                       std::string_view packed);

/// The cycles of a neighbour's row that no cycle in the adjacent cell of this row evidently stands for. `known` lists
/// the cycles of this row, and may list others.
std::vector<std::string_view> unmatched_cycles(std::string_view theirs, std::string_view known,
                                               const equilibrium::Grid& grid, int row);

/// Continues those into the row. Lists the ones that are stable there, and not known.
parallel::Bytes cycles_entering(cycle::CycleSolver& solver, const std::vector<std::string_view>& unmatched,
                                std::string_view known, const equilibrium::Grid& grid, int row);

}  // namespace metacoex::analysis

#pragma once

// A map is solved in bands of rows, each on its own. Rounds of exchange follow: each band continues the states in its
// neighbours' edge rows into its own, and is solved again if that, or a denser search, shows a state that it lacks.

#include "analysis/context/analysis_context.hpp"
#include "cycle/search/cycle_grid.hpp"
#include "metacoex/analysis/map.hpp"
#include "parallel/bytes.hpp"

namespace metacoex::analysis {

/// The sections of a band's result. If an exchange found nothing new, its result has only the first two.
enum BandSection {
  band_head,
  band_notes,
  band_cells,
  band_first_row,
  band_last_row,
  band_first_cycles,
  band_last_cycles,
  band_inner_cells
};

/// A summary of a band, or of the whole map.
struct BandHead {
  int searched_cells = 0;
  bool dense = false;         // whether its part of the dense subgrid has been searched
  bool truncated = false;     // whether some cell has more states than it lists
  bool alternatives = false;  // whether some cell has several stable states or none
  bool undecided = false;
};

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, BandHead> head) {
  archive(head.searched_cells, head.dense, head.truncated, head.alternatives, head.undecided);
}

/// The input of an exchange: sections of the band's own result, and the adjacent rows of its neighbours. Such a row is
/// empty if there is no neighbour, or it has not changed since the last round.
struct BandExchange {
  bool dense = false;  // whether the map calls for a search of the dense subgrid
  std::string_view head, notes, first_row, last_row, inner_cells, row_below, row_above;
  std::string_view first_cycles, last_cycles, cycles_below, cycles_above;
};

parallel::Bytes solve_request(int band);
parallel::Bytes exchange_request(int band, const BandExchange& input);

/// The tasks of one map.
class BandWork {
 public:
  /// Turns a band's packed cells into what its result holds in their place.
  using Repack = std::function<parallel::Bytes(std::string_view cells)>;

  /// Throws `InputError`.
  BandWork(const Case& source, const Axis& x, const Axis& y, const MapOptions& options, Repack repack = {});

  /// Threads may call this at once.
  parallel::Bytes operator()(std::string_view request) const;

  int bands() const { return (grid_.height() + rows_per_band_ - 1) / rows_per_band_; }
  equilibrium::Rows rows(int band) const;
  int cells() const { return grid_.width() * grid_.height(); }
  bool has_dense_subgrid() const { return subgrids_.dense > 0; }
  const Description& description() const { return compiled_->description; }
  bool has_cycles() const { return has_cycles_; }

 private:
  struct Notes;

  parallel::Bytes solve(int band, Notes notes, BandHead head) const;
  parallel::Bytes exchange(int band, const BandExchange& input) const;
  bool pack_cells(parallel::Writer& out, AnalysisContext& context, equilibrium::GridSolver& solver,
                  cycle::CycleGrid* cycles, int band) const;
  parallel::Bytes exchange_cycles(int band, const BandExchange& input, const Notes& notes) const;
  void pack_states(parallel::Writer& out, equilibrium::GridSolver& solver, cycle::CycleGrid* cycles, int band,
                   bool dense) const;

  std::shared_ptr<const CompiledCase> compiled_;
  ContextOptions options_;
  equilibrium::Grid grid_;
  equilibrium::Subgrids subgrids_;
  int searches_per_axis_;
  bool has_cycles_ = false;
  int rows_per_band_ = 1;
  Repack repack_;
};

}  // namespace metacoex::analysis

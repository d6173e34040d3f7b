#include "analysis/map/packed_cells.hpp"

#include "analysis/map/packed_proofs.hpp"

namespace metacoex {

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, Summary> summary) {
  archive(summary.status, summary.composition, summary.note, summary.eigen_re, summary.eigen_im, summary.residual,
          summary.richness_local, summary.richness_regional, summary.shannon_local, summary.shannon_regional,
          summary.diversity_alpha, summary.diversity_beta, summary.diversity_gamma, summary.mean_densities,
          summary.outputs, summary.above_threshold, summary.above_threshold_by_patch, summary.proof);
}

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, Cycle::Range> range) {
  archive(range.mean, range.min, range.max, range.log10_trough);
}

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, Cycle> cycle) {
  archive(cycle.summary, cycle.period, cycle.ranges, cycle.absent, cycle.years);
}

namespace analysis {
namespace {

/// A `MapCell` that does not own its states, so that they can be packed without being copied.
struct CellView {
  double x, y;
  std::span<const Summary> states;
  std::span<const Cycle> cycles;
};

template <class Archive, class Cell>
void cell_fields(Archive& archive, Cell& cell) {
  archive(cell.x, cell.y, cell.states, cell.cycles);
}

}  // namespace

// Flattened, since this runs for every cell of a map and a call for each field would cost more than copying it.
[[gnu::flatten]] void pack_cell(parallel::Writer& out, double x, double y, std::span<const Summary> states,
                                std::span<const Cycle> cycles) {
  const CellView cell{x, y, states, cycles};
  cell_fields(out, cell);
}

void visit_cells(std::string_view packed, const CellVisitor& visit) {
  MapCell cell;  // refilled for each cell, so that its strings and vectors keep their memory
  for (parallel::Reader in(packed); !in.at_end();) {
    cell_fields(in, cell);
    visit(cell);
  }
}

}  // namespace analysis
}  // namespace metacoex

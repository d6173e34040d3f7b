#include "analysis/map/band_work.hpp"

#include <algorithm>
#include <map>

#include "analysis/context/axis_setup.hpp"
#include "analysis/cycles/cycle_results.hpp"
#include "analysis/cycles/cycle_setup.hpp"
#include "analysis/map/band_cycles.hpp"
#include "analysis/map/packed_cells.hpp"
#include "analysis/map/packed_equilibria.hpp"
#include "core/assert.hpp"

namespace metacoex::analysis {
namespace {

// The height of a band. All these are tuned.
constexpr int wanted_bands = 24;           // so that threads stay busy when some bands take longer than others
constexpr int fewest_band_entries = 2048;  // cells times entries; a smaller band does not repay its set-up
constexpr int most_band_bytes = 2 << 20;   // of a band's working memory, estimated from the next two
constexpr int working_bytes_per_cell = 400;
constexpr int working_bytes_per_entry = 16;
constexpr int fewest_rows_with_cycles = 4;  // since each band first finds its cycles by integration

// An estimate of a packed cell's size, for reserving memory.
constexpr std::size_t packed_bytes_per_cell = 160;
constexpr std::size_t packed_bytes_per_number = sizeof(double) + sizeof(bool);

/// The height must not depend on the number of threads, since the last digits of a result depend on where its band
/// begins.
int band_height(const equilibrium::Grid& grid, int entries) {
  const int fewest_cells = fewest_band_entries / entries;
  const int most_cells = most_band_bytes / (working_bytes_per_cell + working_bytes_per_entry * entries);
  const int height = std::max(grid.height() / wanted_bands, (fewest_cells + grid.width() - 1) / grid.width());
  return std::max(1, std::min(height, most_cells / grid.width()));
}

/// A cell's number and its packed equilibria.
using PackedCell = std::pair<int, std::string_view>;

std::vector<PackedCell> packed_cells_in(std::string_view bytes) {
  std::vector<PackedCell> cells;
  for (parallel::Reader in(bytes); !in.at_end();) {
    const int cell = in.next<int>();
    cells.emplace_back(cell, in.section());
  }
  return cells;
}

}  // namespace

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, BandExchange> input) {
  archive(input.dense, input.head, input.notes, input.first_row, input.last_row, input.inner_cells, input.row_below,
          input.row_above, input.first_cycles, input.last_cycles, input.cycles_below, input.cycles_above);
}

/// What a band remembers from one round to the next.
struct BandWork::Notes {
  template <class Archive>
  friend void fields(Archive& archive, parallel::Record<Archive, Notes> notes) {
    archive(notes.searched, notes.probed, notes.seeds, notes.cycle_seeds);
  }

  std::vector<int> searched;    // the cells that have been searched, in rising order
  std::vector<int> probed;      // those that were searched during an exchange; what was found there is among the seeds
  parallel::Bytes seeds;        // by cell, the states that exchanges have found, which are starts for solving again
  parallel::Bytes cycle_seeds;  // the same for cycles
};

// A request is the band's number, followed for an exchange by its input.

parallel::Bytes solve_request(int band) { return parallel::pack(band); }

parallel::Bytes exchange_request(int band, const BandExchange& input) {
  parallel::Writer out;
  out(band, input);
  return out.take();
}

BandWork::BandWork(const Case& source, const Axis& x, const Axis& y, const MapOptions& options, Repack repack)
    : compiled_(std::make_shared<CompiledCase>(source, varied({x, y}))),
      options_(grid_context_options()),
      grid_{x.values(), y.values()},
      subgrids_(equilibrium::Subgrids::for_map(options.search, *compiled_->equations)),
      searches_per_axis_(options.search),
      repack_(std::move(repack)) {
  options_.digits = options.digits;
  options_.prove = options.prove;
  if (options.search > 0) options_.search = {};
  AnalysisContext context(compiled_, options_);
  visit_corners(context, {x, y});
  has_cycles_ = wants_cycles(context, options.cycles, options.digits, options.prove);
  rows_per_band_ = has_cycles_
                       ? std::clamp(grid_.height() / wanted_bands, fewest_rows_with_cycles, 2 * fewest_rows_with_cycles)
                       : band_height(grid_, compiled_->equations->entries());
}

equilibrium::Rows BandWork::rows(int band) const {
  METACOEX_ASSERT(band >= 0 && band < bands(), "the band exists");
  return {band * rows_per_band_, std::min((band + 1) * rows_per_band_, grid_.height())};
}

parallel::Bytes BandWork::operator()(std::string_view request) const {
  parallel::Reader in(request);
  const int band = in.next<int>();
  if (in.at_end()) return solve(band, {}, {});
  return exchange(band, in.next<BandExchange>());
}

parallel::Bytes BandWork::solve(int band, Notes notes, BandHead head) const {
  AnalysisContext context(compiled_, options_);
  equilibrium::GridSolver solver(context.search, grid_, rows(band));
  const bool has_seasons = description().has_seasons;
  head.dense = has_seasons || solver.solve(subgrids_) || head.dense;
  for (const int cell : notes.probed) solver.count_as_searched(cell);
  for (const auto& [cell, packed] : packed_cells_in(notes.seeds)) {
    grid_.move_to(cell, context.model);
    for (const auto& seed : unpack_equilibria(packed, context.solver)) solver.carry(seed, cell);
  }
  solver.propagate_states();
  notes.searched = solver.searched_cells();
  head.searched_cells = count(notes.searched);
  head.truncated = head.truncated || solver.is_truncated();
  head.alternatives = !has_seasons && solver.has_alternatives();
  std::optional<cycle::CycleSearch> cycle_search;
  std::unique_ptr<cycle::CycleGrid> cycles;
  if (has_cycles_) {
    cycle_search.emplace(context.cycle_solver(), context.search, cycle::CycleSearchOptions::for_grid());
    cycles = std::make_unique<cycle::CycleGrid>(
        *cycle_search, grid_, rows(band), [&](int cell) -> auto& { return solver.at(cell); });
    add_packed_cycles(*cycles, context.cycle_solver(), grid_, notes.cycle_seeds);
    cycles->solve(searches_per_axis_);
  }

  parallel::Writer cells(static_cast<std::size_t>(rows(band).end - rows(band).first) * grid_.width() *
                         (packed_bytes_per_cell + packed_bytes_per_number * (context.description.members.size() +
                                                                             context.description.outputs.size())));
  cells.section_of([&] { head.undecided = pack_cells(cells, context, solver, cycles.get(), band); });
  if (repack_) {
    const parallel::Bytes repacked = repack_(parallel::Reader(cells.view()).section());
    (cells = parallel::Writer()).section(repacked);
  }
  parallel::Writer start;
  start(parallel::pack(head), parallel::pack(notes));
  parallel::Writer states;
  pack_states(states, solver, cycles.get(), band, head.dense);
  return parallel::joined({start.view(), cells.view(), states.view()});
}

/// Packs the band's rows of the table. Returns whether any state is undecided.
bool BandWork::pack_cells(parallel::Writer& out, AnalysisContext& context, equilibrium::GridSolver& solver,
                          cycle::CycleGrid* cycles, int band) const {
  bool undecided = false;
  std::vector<Summary> states;
  std::vector<Cycle> described;
  for (int cell = rows(band).first * grid_.width(), end = rows(band).end * grid_.width(); cell < end; ++cell) {
    if (context.summaries_use_parameters()) grid_.move_to(cell, context.model);
    equilibrium::sort_equilibria(solver.at(cell), context.members());
    context.summarise(solver.at(cell), states);
    if (cycles != nullptr) {
      if (description().has_seasons) states = {only_cycles(description())};
      sort_cycles(cycles->at(cell));
      described = describe_cycles(context, cycles->at(cell));
    }
    undecided = undecided || is_undecided(states, described);
    pack_cell(out, grid_.xs[cell % grid_.width()], grid_.ys[cell / grid_.width()], states, described);
  }
  return undecided;
}

/// Packs the equilibria of the cells that an exchange can touch: the first row, the last row, and the cells of the
/// dense subgrid between them if that has not been searched yet.
void BandWork::pack_states(parallel::Writer& out, equilibrium::GridSolver& solver, cycle::CycleGrid* cycles, int band,
                           bool dense) const {
  const auto pack = [&](int cell) {
    out.put(cell);
    pack_equilibria(out, solver.at(cell));
  };
  const auto [first, end] = rows(band);
  for (const int row : {first, end - 1}) {
    out.section_of([&] {
      for (int column = 0; column < grid_.width(); ++column) pack(row * grid_.width() + column);
    });
  }
  for (const int row : {first, end - 1}) out.section(cycles != nullptr ? pack_row_of_cycles(*cycles, grid_, row) : "");
  const std::vector<int> inner = subgrid_cells(grid_, {first + 1, end - 1}, dense ? 0 : subgrids_.dense);
  out.section_of([&] { std::for_each(inner.begin(), inner.end(), pack); });
}

parallel::Bytes BandWork::exchange_cycles(int band, const BandExchange& input, const Notes& notes) const {
  parallel::Bytes seeds;
  for (const auto& [theirs, own, row] : {std::tuple{input.cycles_below, input.first_cycles, rows(band).first},
                                         {input.cycles_above, input.last_cycles, rows(band).end - 1}}) {
    const parallel::Bytes known = parallel::joined({own, notes.cycle_seeds});
    const std::vector<std::string_view> unmatched = unmatched_cycles(theirs, known, grid_, row);
    if (unmatched.empty()) continue;
    AnalysisContext context(compiled_, options_);
    seeds += cycles_entering(context.cycle_solver(), unmatched, known, grid_, row);
  }
  return seeds;
}

parallel::Bytes BandWork::exchange(int band, const BandExchange& input) const {
  auto head = parallel::unpack<BandHead>(input.head);
  auto notes = parallel::unpack<Notes>(input.notes);
  const std::vector<PackedCell> first_row = packed_cells_in(input.first_row);
  const std::vector<PackedCell> last_row = packed_cells_in(input.last_row);
  METACOEX_ASSERT(count(first_row) == grid_.width() && count(last_row) == grid_.width(), "the edge rows are complete");

  std::map<int, std::string_view> touched;          // the band's cells that may gain a state, with what they hold now
  std::vector<std::pair<PackedCell, int>> carries;  // a neighbour's cell, and the band's cell to continue its states to
  for (const auto& [theirs, own] : {std::pair{input.row_below, &first_row}, {input.row_above, &last_row}}) {
    for (const PackedCell& source : packed_cells_in(theirs)) {
      const PackedCell& target = (*own)[source.first % grid_.width()];
      if (source.second.empty() || is_evidently_same(source.second, target.second)) continue;
      carries.emplace_back(source, target.first);
      touched.insert(target);
    }
  }
  const std::vector<int> searches = subgrid_cells(grid_, rows(band), input.dense && !head.dense ? subgrids_.dense : 0);
  for (const std::vector<PackedCell>& cells : {first_row, last_row, packed_cells_in(input.inner_cells)}) {
    for (const PackedCell& cell : cells) {
      if (std::binary_search(searches.begin(), searches.end(), cell.first)) touched.insert(cell);
    }
  }
  head.dense = head.dense || input.dense;

  parallel::Writer seeds;
  if (!touched.empty()) {
    AnalysisContext context(compiled_, options_);
    equilibrium::GridSolver probe(context.search, grid_, rows(band));
    const auto unpack = [&](const PackedCell& cell) {
      grid_.move_to(cell.first, context.model);
      return unpack_equilibria(cell.second, context.solver);
    };
    std::map<int, equilibrium::AssessedEquilibria> known;
    for (const auto& cell : touched) known[cell.first] = probe.at(cell.first) = unpack(cell);
    // Earlier seeds count as known. Otherwise one that solving did not keep would be found anew in every round.
    for (const PackedCell& cell : packed_cells_in(notes.seeds)) {
      if (!touched.contains(cell.first)) continue;
      for (auto& seed : unpack(cell)) known[cell.first].push_back(std::move(seed));
    }
    for (const int cell : notes.searched) probe.count_as_searched(cell);
    for (const auto& [source, cell] : carries) {
      for (const auto& assessed : unpack(source)) probe.carry(assessed, cell);
    }
    for (const int cell : searches) probe.search(cell);

    for (const auto& [cell, before] : known) {
      for (const auto& assessed : probe.at(cell)) {
        if (contains(before, assessed.state)) continue;
        seeds.put(cell);
        pack_equilibria(seeds, {&assessed, 1});
      }
    }
    const std::vector<int> searched = probe.searched_cells();
    std::set_difference(searched.begin(), searched.end(), notes.searched.begin(), notes.searched.end(),
                        std::back_inserter(notes.probed));
    notes.searched = searched;
    head.searched_cells = count(searched);
    head.truncated = head.truncated || probe.is_truncated();
  }
  notes.seeds += seeds.view();
  const parallel::Bytes cycle_seeds = has_cycles_ ? exchange_cycles(band, input, notes) : "";
  notes.cycle_seeds += cycle_seeds;
  if (!seeds.view().empty() || !cycle_seeds.empty()) return solve(band, std::move(notes), head);
  parallel::Writer out;
  out(parallel::pack(head), parallel::pack(notes));
  return out.take();
}

}  // namespace metacoex::analysis

#include <fmt/format.h>

#include "analysis/analyses.hpp"
#include "analysis/cycles/cycle_setup.hpp"
#include "analysis/map/band_rounds.hpp"
#include "analysis/map/map_parts.hpp"

namespace metacoex::analysis {

MapParts run_map(parallel::Executor& executor, const Case& source, const Axis& x, const Axis& y,
                 const MapOptions& options) {
  const BandWork work(source, x, y, options);
  SolvedBands solved = solve_bands(work, {std::cref(work), "", {map_unit, 0, work.cells()}}, executor);
  std::string searched =
      fmt::format("Searched from many starts at {} of {} cells, and followed each state from cell to cell. {}",
                  solved.whole.searched_cells, work.cells(),
                  solved.whole.truncated ? "Some cells have more stable states than it could list."
                                         : "A numerical search can miss a state.");
  if (work.description().has_seasons) searched.clear();
  if (work.has_cycles()) {
    searched += fmt::format(
        "{}Searched for cycles on a coarse grid and wherever nothing was stable, and followed each from cell to cell. "
        "Such a "
        "search can miss a cycle.{}",
        searched.empty() ? "" : " ", equilibria_only_note(options.digits, options.prove));
  }
  const auto visit = [store = executor.store(), cells = std::move(solved.cells)](int band, const CellVisitor& visitor) {
    parallel::Bytes buffer;
    visit_cells(store->read(cells[band], buffer), visitor);
  };
  Description description = work.description();
  description.with_proofs = options.prove;
  description.with_cycles = work.has_cycles();
  return {
      {std::move(description), x, y, {}, searched}, solved.whole.undecided, work.bands(), executor.threads(), visit};
}

parallel::Work map_work(const Case& source, const Axis& x, const Axis& y, const MapOptions& options) {
  return BandWork(source, x, y, options);
}

CoexistenceMap gather(const MapParts& parts) {
  CoexistenceMap whole = parts.outline;
  whole.cells.reserve(static_cast<std::size_t>(whole.x.points) * whole.y.points);
  for (int part = 0; part < parts.parts; ++part)
    parts.visit(part, [&](const MapCell& cell) { whole.cells.push_back(cell); });
  return whole;
}

}  // namespace metacoex::analysis

#include "metacoex/analysis/map.hpp"

#include <fmt/format.h>

#include <array>

#include "analysis/axis_study.hpp"
#include "equilibrium/grid.hpp"

namespace metacoex {
namespace {

analysis::StudyOptions study_options(const MapOptions& options) {
  analysis::StudyOptions study = analysis::grid_study_options();
  study.digits = options.digits;
  if (options.search > 0) study.search = {};
  return study;
}

}  // namespace

CoexistenceMap map(const Case& source, const Axis& x, const Axis& y, const MapOptions& options) {
  const std::vector<double> xs = x.values();
  const std::vector<double> ys = y.values();
  analysis::check_search(options.search);
  analysis::Study study(source, analysis::varied({x, y}), study_options(options));
  analysis::visit_corners(study, {x, y});
  equilibrium::GridResult grid = solve_grid(study.solver, study.search, xs, ys, {options.search, options.progress});

  CoexistenceMap result{study.description, x, y, std::vector<MapCell>(grid.cells.size()), ""};
  for (std::size_t i = 0; i < grid.cells.size(); ++i) {
    MapCell& cell = result.cells[i];
    cell.x = xs[i % xs.size()];
    cell.y = ys[i / xs.size()];
    study.landscape.move_to(std::array{cell.x, cell.y});
    equilibrium::Findings findings = std::move(grid.cells[i]);
    equilibrium::sort_findings(findings, study.members());
    cell.states = study.summaries(findings);
  }
  result.searched =
      fmt::format("Searched from many starts at {} of {} cells, and followed each state from cell to cell. {}",
                  grid.searched_cells, grid.cells.size(),
                  grid.truncated ? "Some cells have more stable states than it could list."
                                 : "A numerical search can miss a state.");
  return result;
}

}  // namespace metacoex

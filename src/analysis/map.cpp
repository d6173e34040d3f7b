#include "metacoex/analysis/map.hpp"

#include <fmt/format.h>

#include <array>

#include "analysis/study.hpp"
#include "equilibrium/grid.hpp"
#include "model/limits.hpp"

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
  const model::Place x_place{"--x " + model::quote(x.name)};
  const model::Place y_place{"--y " + model::quote(y.name)};
  if (x.name == y.name) model::refuse(y_place, "the two axes must be different parameters");
  if (xs.size() * ys.size() > model::limits::map_cells) {
    model::refuse(y_place, fmt::format("a map has at most {} cells", model::limits::map_cells));
  }
  if (options.search < 0) model::refuse({"--search"}, "give a number of cells along each axis");
  analysis::Study study(source, {{x.name, x_place, xs[0]}, {y.name, y_place, ys[0]}}, study_options(options));
  // A range is usually left at a corner, so this refuses before any work is done.
  for (const auto& corner : {std::array{xs.back(), ys[0]}, {xs[0], ys.back()}, {xs.back(), ys.back()}}) {
    study.landscape.move_to(corner);
  }
  equilibrium::GridResult grid = solve_grid(study.solver, study.search, xs, ys, {options.search, options.progress});

  CoexistenceMap result{study.description, x, y, std::vector<MapCell>(grid.cells.size()), ""};
  for (std::size_t i = 0; i < grid.cells.size(); ++i) {
    MapCell& cell = result.cells[i];
    cell.x = xs[i % xs.size()];
    cell.y = ys[i / xs.size()];
    study.landscape.move_to(std::array{cell.x, cell.y});
    equilibrium::Findings findings = std::move(grid.cells[i]);
    equilibrium::sort_findings(findings, study.members());
    for (const auto& finding : findings) cell.states.push_back(study.summary(finding));
    if (findings.empty()) cell.states.push_back(analysis::nothing_found(study.description));
  }
  result.searched =
      fmt::format("Searched from many starts at {} of {} cells, and followed each state from cell to cell. {}",
                  grid.searched_cells, grid.cells.size(),
                  grid.truncated ? "Some cells have more stable states than it could list."
                                 : "A numerical search can miss a state.");
  return result;
}

}  // namespace metacoex

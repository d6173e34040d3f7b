#pragma once

#include <functional>
#include <string>
#include <vector>

#include "metacoex/analysis/axis.hpp"
#include "metacoex/analysis/observer.hpp"
#include "metacoex/analysis/solve.hpp"
#include "metacoex/model/case.hpp"

namespace metacoex {

struct MapCell {
  double x = 0;
  double y = 0;
  std::vector<Summary> states;  ///< As `solve` would list them. Never empty.
  std::vector<Cycle> cycles{};  ///< The stable and the undecided ones, if they were asked for
};

struct CoexistenceMap {
  const MapCell& at(int column, int row) const { return cells.at(static_cast<std::size_t>(row) * x.points + column); }

  Description description;
  Axis x, y;
  std::vector<MapCell> cells;  ///< x runs fastest
  std::string searched;        ///< What was searched, in words
};

struct MapOptions {
  int digits = 0;  ///< As for `solve`
  /// The wide search runs at this many cells along each axis; 0 to let the map choose.
  int search = 0;
  /// Called now and then with the cells done and their total, on the calling thread.
  std::function<void(long, long)> progress;
  int threads = 0;     ///< At most this many; 0 for all cores. The result is the same for any number.
  bool prove = false;  ///< As for `solve`
  Observer observer{};
  bool cycles = false;  ///< Look for cycles too
};

/// The stable states on a grid. Throws `InputError`.
CoexistenceMap map(const Case& source, const Axis& x, const Axis& y, const MapOptions& options = {});

}  // namespace metacoex

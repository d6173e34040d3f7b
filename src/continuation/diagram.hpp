#pragma once

#include <vector>

#include "continuation/arrangement.hpp"
#include "continuation/faces.hpp"
#include "equilibrium/search.hpp"

namespace metacoex::continuation {

struct Region {
  Spot inside;
  equilibrium::Findings states;  // there
};

/// A place where a fresh solution is not its region's.
struct Disagreement {
  Spot spot;
  int region = -1;
  equilibrium::Findings states;
};

struct Diagram {
  Arrangement arrangement;
  Faces faces;
  std::vector<Region> regions;  // by face
  std::vector<Trouble> troubles;
  std::vector<Disagreement> disagreements;
  int checked_beside_curves = 0;
  int checked_on_grid = 0;
  int searched_on_grid = 0;
  bool has_neutral_states = false;
};

/// The curves that border a stable state in the window, and the regions between them, checked against fresh solutions
/// beside each curve and on the grid of axis values `xs` by `ys`.
Diagram draw_diagram(Workbench& bench, equilibrium::Search& search, const std::vector<double>& xs,
                     const std::vector<double>& ys, const SweeperOptions& options, int searches_per_axis);

}  // namespace metacoex::continuation

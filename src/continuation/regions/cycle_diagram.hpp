#pragma once

#include <vector>

#include "continuation/regions/diagram.hpp"
#include "cycle/stability/assessed_cycle.hpp"

namespace metacoex::continuation {

/// A diagram whose regions are also cut by the curves of cycles.
struct CycleDiagram {
  struct Region {
    cycle::AssessedCycles cycles;  // the stable and the undecided ones, at the region's `inside`
    /// Whether it lies past the last doubling that was followed, or past a torus, where cycles are not traced.
    bool is_beyond_cycles = false;
  };
  /// A position at which the cycles differ from those of its region.
  struct Disagreement {
    ParameterPoint position;
    int region;
    cycle::AssessedCycles cycles;
  };

  Diagram diagram;
  std::vector<Region> regions;  // by face
  std::vector<Disagreement> disagreements;
  int checked = 0;
  int in_windows = 0;  // the checked positions that have stable cycles in a region which `is_beyond_cycles`
};

/// Adds the cycles to a diagram of equilibria, which with seasons is empty. They are checked on the grid of axis values
/// `xs` by `ys`, and beside each curve.
CycleDiagram add_cycles(const Diagram& equilibria, equilibrium::Search& search, const Window& window,
                        const std::vector<double>& xs, const std::vector<double>& ys, int searches_per_axis);

}  // namespace metacoex::continuation

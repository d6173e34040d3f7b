#pragma once

// The places from which a search starts.

#include <functional>
#include <string_view>
#include <vector>

#include "equilibrium/search/scales.hpp"

namespace metacoex::equilibrium {

struct Start {
  std::string_view kind;  // in words, where it lies
  std::vector<double> densities;
  /// The factor by which it may lie above the typical densities. A population may fall by that much more before it
  /// counts as collapsed.
  double excess = 1;
  bool both_ways = false;  // whether it is also relaxed directly, even if following the dynamics succeeds
};

/// Each start is made when it is needed, with the scales as they are then.
struct StartList {
  int size;
  std::function<Start(int number)> make;
};

/// With everything present, at densities over several decades.
StartList scattered_starts(const model::Equations& equations, const DensityScales& scales, int most);

/// With one species on its own.
StartList lone_starts(const model::Equations& equations, const DensityScales& scales, int most);

/// With a few species, chosen pseudo-randomly. Lists that begin at another `first` differ. It is empty if there are so
/// few species that other starts cover their subsets.
StartList small_subset_starts(const model::Equations& equations, const DensityScales& scales, int first, int size);

/// From a known state, with absent populations pushed in, or a resident pushed up or down.
StartList push_starts(const System<double>& system, const DensityScales& scales,
                      const AssessedEquilibrium<double>& assessed, int most);

/// Mixtures of these states, patch by patch, and their mirror images. Lists that begin at another `first` differ.
StartList mixed_starts(const System<double>& system, const AssessedEquilibria& states, int first, int size);

}  // namespace metacoex::equilibrium

#pragma once

#include <string>
#include <vector>

#include "support/integration.hpp"

namespace metacoex::testing {

/// Competing resources and their consumers with saturating (Holling II) feeding, in patches that are all linked.
/// It is written twice: as a case, and as C++.
struct FoodWeb {
  /// 2 to 5 species in 1 to 4 patches, perhaps with a top predator or an omnivore.
  static FoodWeb draw(unsigned seed);

  int species() const { return static_cast<int>(growth.size()); }
  /// The species are called A, B, and so on. The parameter `s` multiplies the carrying capacities, and `g` the
  /// consumers' mortalities.
  std::string text() const;
  /// In log densities, patch by patch. It refers to this web.
  Ode in_logs(double s = 1, double g = 1) const;

  int patches = 1;
  std::vector<double> growth;                           // by species; minus the mortality for a consumer
  std::vector<std::vector<double>> competition;         // by pair of species; 0 unless both are resources
  std::vector<std::vector<double>> attack;              // by consumer and prey
  std::vector<double> handling, efficiency, dispersal;  // by species
  std::vector<double> capacity;                         // by patch
};

}  // namespace metacoex::testing

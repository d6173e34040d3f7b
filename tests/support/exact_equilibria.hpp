#pragma once

// Communities in one patch whose equilibria can all be listed by dense algebra, since each solves a linear system.

#include <string>
#include <vector>

namespace metacoex::testing {

struct ExactCommunity {
  std::string text;  // of the case
  /// The composition of each equilibrium, and of each stable one. Both are sorted.
  std::vector<std::string> equilibria, stable;
};

/// Lotka-Volterra competitors, about as strong on each other as on themselves. It tries all subsets of at most
/// `largest_subset` species.
ExactCommunity exact_competitors(unsigned seed, int species, int largest_subset);

/// Algae on essential resources in a chemostat, each consuming most of what it needs second most. It tries all ways to
/// give each species its own limiting resource.
ExactCommunity exact_algae(unsigned seed, int species, int resources);

}  // namespace metacoex::testing

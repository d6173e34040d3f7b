#pragma once

#include <vector>

#include "metacoex/analysis/solve.hpp"

namespace metacoex {

/// An absent population that grows, and the equilibrium that its invasion leads to.
struct Invasion {
  int from = 0;        ///< A position in `equilibria`
  int population = 0;  ///< A position in that equilibrium's `absent`
  int to = -1;         ///< -1 if it led to no equilibrium in the list
};

/// Here `equilibria` holds every equilibrium found, whatever its status.
struct InvasionGraph : Solution {
  std::vector<Invasion> invasions;
  bool all_subsets = false;  ///< Whether every subset of the populations was tried
};

struct EquilibriaOptions {
  int digits = 0;      ///< As for `solve`
  int subsets = 4096;  ///< If there are more than this, it searches by assembly instead
  bool prove = false;  ///< As for `solve`
  Observer observer{};
  int threads = 0;        ///< At most this many; 0 for all cores. The result is the same for any number.
  bool complete = false;  ///< Try to prove that there is no other equilibrium
  double budget = default_budget;
};

/// Every non-negative equilibrium that can be found, and which can invade which. Throws `InputError`.
InvasionGraph equilibria(const Case& source, const EquilibriaOptions& options = {});

}  // namespace metacoex

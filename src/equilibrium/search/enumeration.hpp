#pragma once

#include <vector>

#include "equilibrium/search/search.hpp"

namespace metacoex::equilibrium {

/// The defaults are tuned.
struct EnumerationOptions {
  int max_subsets = 4096;
  int max_assembled = 500;  // equilibria that following invasions may add
};

struct EquilibriumList {
  /// An absent population invades one equilibrium and leads to another; `to` is -1 if it leads to none that is listed.
  struct Edge {
    int from, population, to;
  };

  AssessedEquilibria equilibria;
  std::vector<Edge> edges;
  int subsets = 0;           // that were tried; 0 if there were too many
  bool is_enclosed = false;  // interval arithmetic has left no room for another, so no subset was tried
  bool truncated = false;    // there are more equilibria than were listed
};

/// All equilibria that can be found at the model's present parameters, each assessed, and where each invasion leads.
EquilibriumList enumerate_equilibria(Search& search, const EnumerationOptions& options);

}  // namespace metacoex::equilibrium

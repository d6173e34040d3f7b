#pragma once

#include <vector>

#include "equilibrium/search.hpp"

namespace metacoex::equilibrium {

struct CensusOptions {
  int max_subsets = 4096;
  int max_assembled = 500;  // equilibria that following invasions may add
};

struct Census {
  struct Edge {
    int from, population, to;
  };

  Findings findings;
  std::vector<Edge> edges;
  int subsets = 0;         // that were tried; 0 if there were too many
  bool truncated = false;  // there are more equilibria than were listed
};

/// All equilibria that can be found where the landscape is now, each judged, and where each invasion leads.
Census take_census(Solver& solver, Search& search, const CensusOptions& options);

}  // namespace metacoex::equilibrium

#include <fmt/format.h>

#include "bench/bench.hpp"
#include "support/region_check.hpp"

namespace metacoex::bench {

bool regions_against_map() {
  constexpr int communities = 50;
  int faulty = 0;
  int bistable = 0;
  std::size_t regions = 0;
  double seconds = 0;
  for (int seed = 1; seed <= communities; ++seed) {
    const Case source = testing::random_community(seed);
    Boundaries diagram;
    seconds += seconds_of(1, [&] {
      diagram = boundaries(source, {"alpha", 1e-3, 1e3, 101, true}, {"beta", 1e-3, 1e3, 101, true});
    });
    const std::vector<std::string> faults = testing::faults_against_map(source, diagram);
    for (const std::string& fault : faults) fmt::print("seed {} {}\n", seed, fault);
    faulty += faults.empty() ? 0 : 1;
    regions += diagram.regions.size();
    bistable += std::any_of(diagram.regions.begin(), diagram.regions.end(),
                            [](const Region& region) { return region.states.size() > 1; })
                    ? 1
                    : 0;
  }
  fmt::print("{} of {} communities agree with a 101 by 101 map in every cell, with no unfinished curve\n",
             communities - faulty, communities);
  fmt::print("  a diagram has {} regions and takes {:.1f} s on average; {} have a region with two stable states\n",
             regions / communities, seconds / communities, bistable);
  return faulty == 0;
}

}  // namespace metacoex::bench

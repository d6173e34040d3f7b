#include <fmt/format.h>

#include <map>
#include <numeric>

#include "bench/bench.hpp"
#include "proof/prover.hpp"
#include "support/cases.hpp"
#include "support/draws.hpp"
#include "support/region_check.hpp"

namespace metacoex::bench {

bool proofs() {
  constexpr int communities = 1000;
  testing::Draws draws(1);
  std::vector<double> times;
  std::map<int, int> proved_by_digits;
  double solving = 0;
  int proved = 0;
  for (int seed = 1; seed <= communities; ++seed) {
    Case source = testing::random_community(seed);
    for (const char* rate : {"alpha", "beta"}) source.set(rate, draws.log_uniform(1e-3, 1e3));
    Solution solution;
    solving += seconds_of(1, [&] { solution = solve(source); });
    for (const Equilibrium& state : solution.equilibria) {
      if (state.summary.status != Status::stable) continue;
      StateProof proof;
      times.push_back(seconds_of(1, [&] {
        const proof::Prover prover(model::compile(model::Definition::of(source)));
        proof = prover.prove({{}, testing::flat_densities(state), Status::stable}).proof;
      }));
      proved += proof.proved ? 1 : 0;
      proved_by_digits[proof.digits] += proof.proved ? 1 : 0;
      if (!proof.proved) fmt::print("seed {}: {}\n", seed, proof.reason);
    }
  }
  std::sort(times.begin(), times.end());
  const auto states = static_cast<double>(times.size());
  const double mean = std::accumulate(times.begin(), times.end(), 0.0) / states;
  fmt::print("{} of {} stable states of {} communities are proved (target 99.9%)\n", proved, times.size(), communities);
  for (const auto& [digits, number] : proved_by_digits) fmt::print("  {} at {} digits\n", number, digits);
  fmt::print("  a proof takes {:.4f} s on average (target 0.1), {:.4f} s at the median and {:.4f} s at most\n", mean,
             times[times.size() / 2], times.back());
  fmt::print("  that is {:.2f} times a solve\n", mean / (solving / communities));
  return proved >= 0.999 * states && mean <= 0.1;
}

}  // namespace metacoex::bench

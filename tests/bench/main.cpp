#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <string_view>
#include <vector>

#include "bench/bench.hpp"

int main(int argc, char** argv) {
  using namespace metacoex::bench;
  const std::vector<std::pair<std::string_view, bool (*)()>> benchmarks{{"solve", solve_against_cvode},
                                                                        {"sizes", growth_with_size},
                                                                        {"threads", two_threads},
                                                                        {"map", map_against_cvode},
                                                                        {"sweep", sweep_against_cvode},
                                                                        {"landscapes", large_landscapes},
                                                                        {"large-map", large_map},
                                                                        {"auto", continuation_against_auto},
                                                                        {"cycles", cycles_against_peers},
                                                                        {"regions", regions_against_map},
                                                                        {"eigenvalues", eigenvalues_against_eigen},
                                                                        {"big-float", big_float_against_boost},
                                                                        {"proofs", proofs},
                                                                        {"phcpack", completeness_against_phcpack},
                                                                        {"complete", cost_of_completeness}};
  std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);  // so that a log shows each figure at once
  const std::vector<std::string_view> wanted(argv + 1, argv + argc);
  bool held = true;
  std::size_t ran = 0;
  for (const auto& [name, run] : benchmarks) {
    if (!wanted.empty() && std::find(wanted.begin(), wanted.end(), name) == wanted.end()) continue;
    fmt::print("== {}\n", name);
    held = run() && held;
    ++ran;
  }
  if (ran < wanted.size()) {
    fmt::print("The benchmarks are:");
    for (const auto& [name, run] : benchmarks) fmt::print(" {}", name);
    fmt::print("\n");
    return 2;
  }
  fmt::print("{}\n", held ? "All checks and targets hold." : "A check or a target FAILED.");
  return held ? 0 : 1;
}

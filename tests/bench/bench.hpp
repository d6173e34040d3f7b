#pragma once

#include <algorithm>
#include <chrono>
#include <limits>

namespace metacoex::bench {

/// The best of several runs, since noise only ever adds time.
template <class Action>
double seconds_of(int runs, Action action) {
  double best = std::numeric_limits<double>::infinity();
  for (int run = 0; run < runs; ++run) {
    const auto start = std::chrono::steady_clock::now();
    action();
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

// Each prints its figures, and returns whether its checks and targets hold.
bool map_against_cvode();
bool continuation_against_auto();
bool regions_against_map();
bool eigenvalues_against_eigen();

}  // namespace metacoex::bench

#pragma once

#include <algorithm>
#include <chrono>
#include <limits>
#include <string>

#include "support/workspace.hpp"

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

struct Cost {
  double seconds = 0;
  double megabytes = 0;  // the peak resident size
  int status = 0;
};

/// Of the whole program, the best of several runs. `arguments` go through the shell.
Cost cost_of(int runs, const testing::Workspace& workspace, const std::string& arguments);

// Each prints its figures, and returns whether its checks and targets hold.
bool solve_against_cvode();
bool growth_with_size();
bool two_threads();
bool map_against_cvode();
bool sweep_against_cvode();
bool large_landscapes();
bool large_map();
bool continuation_against_auto();
bool cycles_against_peers();
bool regions_against_map();
bool eigenvalues_against_eigen();
bool big_float_against_boost();
bool proofs();
bool completeness_against_phcpack();
bool cost_of_completeness();

}  // namespace metacoex::bench

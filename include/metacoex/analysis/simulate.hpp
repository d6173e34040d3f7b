#pragma once

#include <string>
#include <vector>

#include "metacoex/analysis/sweep.hpp"

namespace metacoex {

struct Simulation {
  Description description;
  std::vector<double> times;  ///< Evenly spaced from 0. They stop early if there is a problem.
  std::vector<std::vector<std::vector<double>>> values;  ///< By time, member and patch
  std::vector<Problem> problems;                         ///< Each is at a time
};

struct SimulateOptions {
  /// Each is NAME=VALUE, for a species or variable or for some of its elements: `N=1`, `N[S1]@2=0.5`. Later ones win.
  /// Any other density starts at 0.1, or at what a conserved total leaves for it, and a signed variable at 0.
  std::vector<std::string> start{};
  double until = 0;  ///< The last time; 0 for 100, or with seasons for 10 years
  int points = 501;
  Observer observer{};
};

/// A trajectory, by integration in log densities. Throws `InputError`.
Simulation simulate(const Case& source, const SimulateOptions& options = {});

}  // namespace metacoex

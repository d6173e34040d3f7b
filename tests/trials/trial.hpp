#pragma once

#include <string>
#include <vector>

#include "trials/families.hpp"

namespace metacoex::trials {

/// What an analysis did badly.
struct Finding {
  enum Kind {
    wrong,       // it lists a stable state that the oracle does not confirm
    missed,      // it lacks a stable state or an event that the oracle has
    undecided,   // it has an undecided row at a place that was tested
    unfinished,  // it reports a problem, throws, or exceeds a limit on its work
  };

  Kind kind;
  std::string command, detail;
};

struct TrialResult {
  int places = 0;                 // at which an answer was compared with the oracle's
  std::vector<Finding> findings;  // at most one of each kind for each command
};

/// Runs `solve`, `equilibria --complete`, `sweep` and `boundaries` on the model, and compares them with the oracle at
/// seeded places.
TrialResult run_trial(const RandomModel& model, unsigned seed);

}  // namespace metacoex::trials

#pragma once

#include <limits>
#include <string>
#include <vector>

#include "metacoex/model/number.hpp"

namespace metacoex {

/// A closed interval that holds a true value. The ends' decimals and their `double`s are both rounded outward, and an
/// end without a bound is infinite.
struct Bounds {
  Number lower = -std::numeric_limits<double>::infinity();
  Number upper = std::numeric_limits<double>::infinity();
};

/// Whether interval arithmetic has proved a result; docs/proofs.md says what that means.
struct Proof {
  bool proved = false;
  std::string reason;  ///< Why not
  int digits = 0;      ///< Of the arithmetic that was tried last
};

/// That there is an equilibrium with its status. If that is not proved, there are no bounds.
struct StateProof : Proof {
  struct Growth {
    std::vector<int> members, patches;  ///< Of an absent population
    Bounds rate;
  };

  /// By member, then patch: the box in which this is the only equilibrium. Absent entries are exactly 0.
  std::vector<std::vector<Bounds>> densities;
  std::vector<Growth> absent;
  Bounds residents;  ///< On the largest real part of the residents' eigenvalues
  int kinks = 0;     ///< How many min, max and abs keep to one side over the box
};

/// That an event's defining equations are met.
struct EventProof : Proof {
  Bounds x;  ///< On the axis's value there
};

}  // namespace metacoex

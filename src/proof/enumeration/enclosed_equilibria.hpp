#pragma once

#include <optional>
#include <vector>

#include "proof/arithmetic/range.hpp"

namespace metacoex::proof {

enum class Sought {
  all_equilibria,
  uninvadable,  // the equilibria that no absent population can be shown to invade
};

/// Ranges of the densities by entry, exactly 0 for the absent ones. For a signed variable it is that of its unknown.
using DensityBox = std::vector<Range<double>>;

inline std::vector<double> middle_of(const DensityBox& box) {
  std::vector<double> densities;
  for (const Range<double>& range : box) densities.push_back(range.middle());
  return densities;
}

/// Why part of a support has not been settled.
enum class OpenCause {
  budget,
  not_isolated,  // no root could be isolated or ruled out there, in any precision that was tried
  at_infinity,   // none could be ruled out at huge densities
  undefined,     // a rate is undefined throughout the support
  too_large,
};

/// Boxes that together hold every equilibrium that was sought, but for the supports that were not begun.
struct EnclosedEquilibria {
  struct Open {
    DensityBox box;  // around all that is left of one support
    OpenCause cause;
  };

  bool is_complete() const { return open.empty() && !first_size_not_begun && !is_refused; }

  Sought sought = Sought::all_equilibria;
  std::vector<DensityBox> roots;  // each holds exactly one equilibrium, and no two overlap
  std::vector<Open> open;
  std::vector<DensityBox> suspects;  // the small boxes that could not be settled, except at zero and infinity
  /// Every support that is reached by choosing fewer populations than this has been begun. Nothing if all have.
  std::optional<int> first_size_not_begun;
  bool is_refused = false;          // the model has an `Obstacle`
  bool has_too_many_roots = false;  // which is why some supports were not begun
  long supports = 0;                // that have been settled in boxes
  long boxes = 0;
  double work = 0;  // in interval operations
};

struct EnclosureOptions {
  double typical_density(int entry) const { return typical_densities.empty() ? 1 : typical_densities[entry]; }

  Sought sought = Sought::all_equilibria;
  double budget = 0;  // of interval operations
  bool may_use_multiprecision = true;
  std::vector<double> typical_densities{};  // by entry; they affect only the time
};

}  // namespace metacoex::proof

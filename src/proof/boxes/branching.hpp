#pragma once

// Where to cut a box in two. A poor choice costs time, and cannot make a proof wrong.

#include <optional>
#include <span>
#include <vector>

#include "proof/boxes/constraint_system.hpp"

namespace metacoex::proof {

template <class Real>
struct BoxCut {
  Ratio ratio;
  Real at;
};

/// Chooses the ratio that widens the equations' ranges most. `values` are the system's over the whole box, and
/// `scales` has a typical value for each index of a ratio. Nothing if rounding errors outweigh all that can be cut.
template <class Real>
std::optional<BoxCut<Real>> choose_cut(const ConstraintSystem& system, const std::vector<Range<Real>>& values,
                                       const RatioBox<Real>& box, std::span<const double> scales);

/// Whether an unknown lies far above its typical value, and may lie far higher still.
template <class Real>
bool is_in_tail(const Range<Real>& unknown, double scale) {
  constexpr int tail_begins = 16;  // tuned
  return unknown.low > tail_begins * scale && unknown.high > tail_begins * unknown.low;
}

}  // namespace metacoex::proof

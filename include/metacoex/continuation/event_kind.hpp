#pragma once

#include <string_view>

namespace metacoex {

/// What happens to a state at an event, or on a boundary.
enum class EventKind {
  invasion,   ///< A population enters or leaves
  swap,       ///< One replaces another at a single value
  fold,       ///< The state meets another and both vanish
  hopf,       ///< A pair of eigenvalues crosses the imaginary axis
  branch,     ///< Any other branch point, such as symmetry breaking
  kink,       ///< A min, max or abs changes side; tables call it "switch"
  threshold,  ///< A density crosses the case's threshold; only if asked for
  range,      ///< The state leaves a range that the model declares
  // These happen to cycles, and are looked for only if asked.
  cycle_invasion,  ///< A population enters or leaves a cycle
  cycle_fold,      ///< The cycle meets another and both vanish
  doubling,        ///< A Floquet multiplier passes -1, and a cycle of twice the period branches off
  torus,           ///< A complex pair of multipliers leaves the unit circle
  cycle_branch,    ///< A multiplier passes 1 other than at a fold, as when patches fall out of step
  homoclinic,      ///< The period grows without bound, as the cycle nears one or more saddles
};

constexpr std::string_view to_string(EventKind kind) {
  switch (kind) {
    case EventKind::invasion: return "invasion";
    case EventKind::swap: return "swap";
    case EventKind::fold: return "fold";
    case EventKind::hopf: return "hopf";
    case EventKind::branch: return "branch";
    case EventKind::kink: return "switch";
    case EventKind::range: return "range";
    case EventKind::cycle_invasion: return "cycle-invasion";
    case EventKind::cycle_fold: return "cycle-fold";
    case EventKind::doubling: return "doubling";
    case EventKind::torus: return "torus";
    case EventKind::cycle_branch: return "cycle-branch";
    case EventKind::homoclinic: return "homoclinic";
    case EventKind::threshold: break;
  }
  return "threshold";
}

}  // namespace metacoex

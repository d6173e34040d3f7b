#pragma once

#include <string>
#include <vector>

#include "continuation/cycles/cycle_branch.hpp"

namespace metacoex::continuation {

/// Positions in the window at which one cycle has one kind of event, and is otherwise stable.
struct CycleCurve {
  /// Whether it runs through an event, whose position is given.
  bool holds(const CycleEvent& event, ParameterPoint position) const;

  EventKind kind = EventKind::cycle_invasion;
  bool is_last = false;  // as for its events
  std::vector<ParameterPoint> positions;
  std::vector<double> durations;     // by position
  std::vector<cycle::Orbit> orbits;  // at some of the positions, among them the first and the last
};

/// Follows an event both ways, for as long as its cycle exists and is otherwise stable. It has no positions if not even
/// one step succeeds.
CycleCurve trace_cycle_curve(CycleStepper& stepper, const CycleEvent& event);

}  // namespace metacoex::continuation

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "continuation/cycles/cycle_stepper.hpp"
#include "metacoex/continuation/event_kind.hpp"

namespace metacoex::continuation {

/// A straight line in the window. A place t on it is the distance from its start.
struct Line {
  double extent() const { return length(to - from); }
  ParameterPoint heading() const { return (1 / extent()) * (to - from); }
  ParameterPoint at(double t) const { return t >= extent() ? to : from + t * heading(); }
  double place_of(ParameterPoint position) const { return dot(position - from, heading()); }

  ParameterPoint from, to;
};

/// Cycles along a line, over which stability does not change.
struct OrbitBranch {
  std::vector<CyclePoint> points;
  std::vector<double> places;  // by point
  std::vector<double> steps;   // by point but the last, the length of the step to the next
  bool stable = false;
  int family = 0;  // shared by all that were reached from one start
};

struct CycleEvent {
  EventKind kind = EventKind::cycle_invasion;
  double place = 0;
  CyclePoint point;  // for an invasion, without the invader
  CycleTest test;
  bool of_stable = false;     // whether the cycle is stable on one side
  bool stable_below = false;  // whether that is the side of smaller t
  bool is_last = false;       // for a doubling, whether the doubled cycle is not followed
  bool has_stable_successor = false;
  /// For an invasion, the support with the invader, if that cycle was found.
  std::shared_ptr<const model::Support> enlarged{};
  int family = 0;  // as for a branch
};

/// What following a cycle in one direction has given.
struct CycleTrace {
  std::vector<OrbitBranch> branches;
  std::vector<CycleEvent> events;
  /// A guess of the cycle that goes on where this one merges with it, and the place for that guess.
  std::optional<std::pair<cycle::Orbit, double>> successor;
  bool is_closed = false;
  std::string failure;  // why a stable cycle could not be followed further, at the last point
};

struct CycleTraceOptions {
  bool all_events = false;        // also those of cycles that are unstable on both sides
  double max_step = 0.02;         // as a share of the window
  int most_unstable_steps = 150;  // in a row
};

/// Follows a cycle along a line, through all its events, to where it ends.
CycleTrace trace_cycle(CycleStepper& stepper, const Line& line, CyclePoint start, const CycleTraceOptions& options);

}  // namespace metacoex::continuation

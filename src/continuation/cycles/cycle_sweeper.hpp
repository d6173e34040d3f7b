#pragma once

#include <deque>
#include <vector>

#include "continuation/cycles/branch_starts.hpp"
#include "continuation/events/event.hpp"

namespace metacoex::continuation {

struct CycleSweeperOptions {
  CycleTraceOptions trace{};
  int most_doublings = 3;           // of a cycle that is still followed
  double least_doubled_extent = 0;  // a cycle that is stable over less of the line is not followed through its doubling
  double budget = 1e7;              // of `Collocation::work`; tuned
};

/// Follows cycles along a line, and at each event of a stable one switches to the cycles that branch off there.
class CycleSweeper {
 public:
  CycleSweeper(cycle::CycleSolver& solver, const Window& window, Line line, CycleSweeperOptions options = {})
      : stepper_(solver, window, options.budget), line_(line), options_(options) {}

  /// Follows a cycle that lies on the line both ways, and all that it leads to.
  void add_cycle(const cycle::Orbit& orbit);
  /// The same for the cycles that arise at a Hopf point on the line.
  void add_hopf(const HopfPoint& hopf);

  /// The cycles of the stable branches at a place, or with `all` those of every branch.
  std::vector<cycle::Solved> cycles_at(double at, bool all = false);
  /// The length of the stretch beside an event in which some cycle of its family is stable.
  double stable_extent(const CycleEvent& event) const;

  /// Whether the budget has ended before all cycles were followed.
  bool is_truncated() const { return stepper_.is_exhausted(); }
  const Line& line() const { return line_; }
  const std::vector<OrbitBranch>& branches() const { return branches_; }
  const std::vector<CycleEvent>& events() const { return events_; }
  const std::vector<Failure>& failures() const { return failures_; }

 private:
  struct Start {
    CyclePoint point;
    int doublings;
    int event = -1;  // at which it branches off, if any
  };

  double place(const cycle::Orbit& orbit) const { return line_.place_of(stepper_.position(orbit)); }
  std::optional<CyclePoint> correct_on_line(std::optional<CyclePoint> guess);
  void queue_cycle(cycle::Orbit guess, int doublings);
  void follow_all();
  void take_in(CycleTrace trace, int doublings, double stable_length);
  void switch_branches(CycleEvent& event, int doublings, double stable_length);
  /// Tries ever smaller amplitudes until a guess converges, and queues it. Null if none does.
  template <class Guess>
  Start* queue_first(double amplitude, int doublings, const Guess& guess);
  std::optional<cycle::Solved> cycle_within(const OrbitBranch& branch, int step, double at);
  /// Null if no branch has it.
  const OrbitBranch* branch_with(const cycle::Orbit& orbit);

  CycleStepper stepper_;
  Line line_;
  CycleSweeperOptions options_;
  std::deque<Start> starts_;
  std::vector<OrbitBranch> branches_;
  std::vector<CycleEvent> events_;
  std::vector<Failure> failures_;
  int families_ = 0;
};

}  // namespace metacoex::continuation

#pragma once

#include <vector>

#include "continuation/curves/arrangement.hpp"
#include "continuation/cycles/cycle_curve.hpp"
#include "continuation/cycles/cycle_sweeper.hpp"
#include "equilibrium/search/search.hpp"

namespace metacoex::continuation {

/// In a diagram, cycles are followed through this many doublings. The next would lie about a hundred times nearer to
/// chaos than the first.
inline constexpr int doublings_in_diagram = 2;

/// A line to sweep, and cycles on it or near it to start from.
struct CycleSweepPlan {
  Line line;
  std::vector<cycle::Orbit> starts{};
};

/// Finds the curves of the events of stable cycles, from the events that sweeps meet.
class CycleCurveFinder {
 public:
  /// The Hopf curves among `equilibria` give further starts. `search` lends the models for the work.
  CycleCurveFinder(equilibrium::Search& search, const Window& window, const Arrangement& equilibria)
      : search_(search), window_(window), equilibria_(equilibria) {}

  /// Sweeps these lines, and traces the curve of each new event. Then it does the same on small squares around the ends
  /// of the curves, where others begin. Returns whether there were new curves.
  bool explore(std::vector<CycleSweepPlan> plans);

  const std::vector<CycleCurve>& curves() const { return curves_; }
  const std::vector<Failure>& failures() const { return failures_; }

 private:
  struct Findings {
    std::vector<std::pair<CycleEvent, ParameterPoint>> events;
    std::vector<Failure> failures;
  };

  bool is_exhausted() const;
  Findings sweep(const CycleSweepPlan& plan, equilibrium::Search& own) const;
  void trace(const std::vector<std::pair<CycleEvent, ParameterPoint>>& events);
  void add_square(ParameterPoint centre, const cycle::Orbit* orbit, std::vector<CycleSweepPlan>& plans);

  equilibrium::Search& search_;
  const Window& window_;
  const Arrangement& equilibria_;
  std::vector<CycleCurve> curves_;
  int curves_surrounded_ = -1;  // how many have had their squares; -1 until the Hopf curves have
  std::vector<Failure> failures_;
  double work_ = 0;
};

}  // namespace metacoex::continuation

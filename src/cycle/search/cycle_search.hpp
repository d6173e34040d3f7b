#pragma once

#include <deque>
#include <string_view>
#include <vector>

#include "cycle/search/trajectory.hpp"
#include "equilibrium/search/search.hpp"

namespace metacoex::cycle {

/// How many starts of each kind a search may make. The defaults are tuned.
struct CycleSearchOptions {
  int scattered_starts = 24;    // with everything present, at densities over several decades
  int lone_starts = 24;         // with seasons: with one species on its own
  int equilibrium_starts = 32;  // beside unstable equilibria, on any support
  int subsets = 256;            // if there are at most this many, each is searched for such equilibria
  int invasions = 64;           // of the cycles that are found
  int steps = 60'000;           // of one integration

  /// Fewer of everything, for a point of a grid, which also gets the cycles of its neighbours.
  static CycleSearchOptions for_grid() { return {5, 4, 6, 64, 12, 12'000}; }
};

/// What the integrations of a search led to.
struct CycleSearchRecord {
  int starts = 0;
  int failed = 0;  // densities grew without bound or fell to zero, or stayed on a step of `if`
  /// For each start that came near no equilibrium and no stable cycle: by member, whether it was still common.
  std::vector<std::vector<char>> irregular{};
  std::vector<double> irregular_end{};  // the log densities by entry at which the last of those stopped
};

/// Looks for periodic orbits at the model's present parameters. Integration only proposes them: where a trajectory
/// nearly returns to an earlier state, that lap is a guess for collocation, which alone gives the verdict.
class CycleSearch {
 public:
  CycleSearch(CycleSolver& solver, equilibrium::Search& equilibria, CycleSearchOptions options = {})
      : solver_(solver), equilibria_(equilibria), options_(options) {}

  /// From starts of all kinds. It adds the cycles that it finds, except for clearly unstable ones. `stable` are the
  /// equilibria that are known, near which a trajectory need not be followed further.
  CycleSearchRecord run(const equilibrium::AssessedEquilibria& stable, AssessedCycles& cycles);
  /// From these log densities by entry, after a small disturbance, and from the invasions of what they lead to.
  CycleSearchRecord run_from(std::vector<double> start, const equilibrium::AssessedEquilibria& stable,
                             AssessedCycles& cycles);
  /// The same from a point of an orbit, with the absent populations let in.
  CycleSearchRecord run_from(const Orbit& orbit, const equilibrium::AssessedEquilibria& stable, AssessedCycles& cycles);
  /// The same from one start with everything present.
  CycleSearchRecord run_briefly(const equilibrium::AssessedEquilibria& stable, AssessedCycles& cycles);

  CycleSolver& solver() const { return solver_; }
  equilibrium::Search& equilibria() const { return equilibria_; }

 private:
  struct Start {
    std::string_view kind;          // in words, where it lies
    std::vector<double> densities;  // their logarithms, by entry
  };

  void begin(const equilibrium::AssessedEquilibria& stable, AssessedCycles& cycles);
  std::vector<double> log_densities(const equilibrium::State<double>& state) const;
  void learn_scales(const std::vector<double>& densities);
  double log_scale(int entry) const;
  Start scattered_start(int number) const;
  void disturb(std::vector<double>& densities, double size);
  void add_equilibrium_starts();
  void add_lone_starts();
  void add_invasions(const AssessedCycle& cycle);
  void follow_all();

  void follow(const Start& start);
  /// Whether a lap of the trajectory leads to a cycle that attracts it, or to one of which that cannot be told.
  bool try_laps(const Trajectory& trajectory);
  bool try_guess(const std::optional<Orbit>& guess, double mismatch);
  bool is_near_stable_equilibrium(const Trajectory& trajectory) const;

  CycleSolver& solver_;
  equilibrium::Search& equilibria_;
  CycleSearchOptions options_;

  // The state of the current run.
  AssessedCycles* cycles_ = nullptr;
  std::vector<std::vector<double>> stable_equilibria_;
  std::vector<double> scales_;  // by member, a typical log density; -inf while unknown
  std::deque<Start> starts_;
  int invasions_ = 0;
  int disturbances_ = 0;
  int fruitless_laps_ = 0;  // of the present trajectory
  CycleSearchRecord record_;
};

}  // namespace metacoex::cycle

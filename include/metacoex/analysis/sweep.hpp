#pragma once

#include <functional>
#include <string>
#include <vector>

#include "metacoex/analysis/axis.hpp"
#include "metacoex/analysis/solve.hpp"
#include "metacoex/continuation/event_kind.hpp"

namespace metacoex {

struct SweepPoint {
  double x = 0;
  std::vector<Summary> states;  ///< Never empty
  std::vector<Cycle> cycles{};  ///< If they were asked for: the stable and the undecided ones, or with `all` any
};

struct SweepEvent {
  Number x;
  EventKind kind = EventKind::invasion;
  /// The compositions just below and just above. Empty where the state does not exist and falls to no other.
  std::string before, after;
  /// Who enters, leaves, changes side or crosses the threshold. In a swap, who enters as x rises.
  std::vector<AbsentPopulation> populations;
  std::vector<AbsentPopulation> replaced;  ///< In a swap, who leaves
  /// Whether the population enters, the state is lost or the density rises as x rises, rather than as it falls.
  bool on_rise = true;
  bool abrupt = false;                        ///< Whether the state has no stable neighbour to pass into
  bool of_stable = true;                      ///< Whether it borders a stable state
  double frequency = 0;                       ///< At a Hopf point
  std::shared_ptr<const EventProof> proof{};  ///< Null unless proofs were asked for
  std::string out_of_range{};     ///< For the kind `range`: the variable or `let`, with its patch if there are several
  bool is_step = false;           ///< For the kind `kink`: whether it is an `if`, and not a min, max or abs
  double period = 0;              ///< Of the cycle to which it happens; 0 for an equilibrium
  bool is_last_doubling = false;  ///< Whether the doubled cycle is not followed, since chaos is likely to be near
};

/// Something that could not be finished or confirmed.
struct Problem {
  std::vector<double> at;  ///< The axes' values
  std::string cause;
};

/// A part of an axis.
struct Stretch {
  double from = 0;
  double to = 0;
};

/// A curve of equilibria from one event, or end of the axis, to the next.
struct SweepBranch {
  struct Point {
    double x = 0;
    /// In double precision, without eigenvalues or residual. The status is `stable`, or `unstable` for any other.
    Summary state;
  };

  std::vector<Point> points;  ///< By rising x: both ends, the sweep's points in between, and enough others to draw it
};

/// Cycles along a part of the axis.
struct CycleBranch {
  struct Point {
    double x = 0;
    Cycle cycle;  ///< Good to about 1e-6. The status is `stable`, or `unstable` for any other.
  };

  std::vector<Point> points;  ///< In their order along the branch, enough to draw it
};

struct Sweep {
  Description description;
  Axis x;
  std::vector<SweepPoint> points;
  std::vector<SweepEvent> events;  ///< By rising x
  std::vector<Problem> problems;
  std::string searched;             ///< What was searched, in words
  bool has_neutral_states = false;  ///< The events of neutral states are not located
  /// Where there are several stable states, by rising x, even if no point lies there.
  std::vector<Stretch> alternatives{};
  std::vector<SweepBranch> branches{};        ///< All that were followed, except the line of equilibria at a swap
  std::vector<CycleBranch> cycle_branches{};  ///< The stable ones, or with `all` any
};

struct SweepOptions {
  int digits = 0;          ///< As for `solve`; events get them too
  bool all = false;        ///< Follow unstable and invadable branches as well
  bool threshold = false;  ///< Also locate where a species' density crosses the case's threshold
  int search = 0;          ///< The wide search runs at this many values; 0 to let the sweep choose
  /// Called now and then with the steps done and their total.
  std::function<void(long, long)> progress{};
  bool prove = false;    ///< As for `solve`; events are proved too
  bool branches = true;  ///< Whether to fill `Sweep::branches`
  Observer observer{};
  int threads = 0;      ///< At most this many; 0 for all cores. The result is the same for any number.
  bool cycles = false;  ///< Also follow cycles, and locate their events
};

/// The stable states along one parameter, and where they change. Throws `InputError`.
Sweep sweep(const Case& source, const Axis& x, const SweepOptions& options = {});

}  // namespace metacoex

#pragma once

#include <string_view>
#include <vector>

#include "equilibrium/newton/newton.hpp"

namespace metacoex::equilibrium {

/// The defaults are tuned.
struct RelaxOptions {
  double first_time_step = 0;  // 0 to take it from the rates
  double max_step = 2.5;       // in log density
  double drop_depth = 7;       // in log density below its peak, at which a falling population is tried as absent
  bool avoid_saddles = true;   // do not take a step that leads toward an equilibrium with a real unstable mode
  bool keep_support = false;   // give up rather than drop a population
  int max_steps = 1500;
  double max_direct_work = infinity;  // as `Newton::work` counts it
  bool direct = false;                // head straight for an equilibrium instead of following the dynamics
  bool may_iterate = true;            // solve for long steps by iteration, in a system that is costly to factor

  bool operator==(const RelaxOptions&) const = default;
};

enum class RelaxOutcome {
  converged,
  undefined_rates,       // at the start, or wherever a step could land
  no_acceptable_step,    // every time step tried gave too long a step, a singular matrix, or a step toward a saddle
  population_collapsed,  // although `keep_support` was asked for
  on_step,               // the steps went back and forth across a step of `if`
  newton_failed,         // in the last steps of the direct way
  too_many_steps,
};

/// The outcome in words, for the trace.
std::string_view explanation(RelaxOutcome outcome);

/// Pseudo-transient continuation: implicit Euler steps (1/tau - dg/du) du = g with tau growing without bound, so that
/// it starts as the dynamics do and ends as Newton's method. Dropping a population decides nothing: whether it is
/// absent is settled afterwards by its invasion growth rate.
///
/// In a large system the long steps are found by iteration. That cannot tell whether a step leads toward a saddle, so
/// the short steps near an equilibrium use factors.
///
/// The dynamics can swing through troughs of any depth, as when a long-lived predator arrives. The direct way has no
/// troughs: it takes Newton's steps in the densities themselves, shortened to keep them positive, so Lotka-Volterra
/// equations move along a straight line.
template <class Real>
class Relaxation {
 public:
  explicit Relaxation(Newton<Real>& newton) : newton_(newton) {}

  /// Moves the state to an equilibrium, perhaps on a smaller support. If it has `converged`, the state is the one that
  /// Newton's method last evaluated and accepted; otherwise it is where the attempt ended.
  RelaxOutcome relax(State<Real>& state, const RelaxOptions& options);

  /// How many relaxations have had the outcome `on_step`.
  long ends_on_step() const { return ends_on_step_; }

 private:
  bool has_crossed_step();
  RelaxOutcome follow_dynamics(State<Real>& state, const RelaxOptions& options);
  RelaxOutcome go_directly(State<Real>& state, const RelaxOptions& options);
  /// Shortens the time step until the step is acceptable, and returns whether it is.
  bool find_step(const RelaxOptions& options);
  /// Finds the step by iteration, where that may pay. Elsewhere it says `too_slow` at once.
  linalg::IterationOutcome iterate_step(const Real& damping);
  /// The length of the step for the present time step. It is infinite if that step would lead toward a saddle.
  Real try_time_step(const RelaxOptions& options);
  /// Lets Newton's method finish, which reuses its factors. If that fails or ends at a saddle, the state stays as it
  /// is.
  bool finish_by_newton(State<Real>& state, const RelaxOptions& options);
  /// Removes the populations that are falling and far below their peaks, and returns whether the support has shrunk.
  bool drop_collapsed(State<Real>& state, const RelaxOptions& options);

  Newton<Real>& newton_;
  Real time_step_ = 0;        // tau
  Real length_ = 0;           // of the last step, max |du|
  bool may_iterate_ = false;  // false once iteration has proved too slow
  bool is_far_ = false;       // whether the last step was long, or there was none
  std::vector<Real> previous_, peaks_, densities_;
  Mask kept_;
  std::vector<bool> sides_, earlier_sides_;
  long ends_on_step_ = 0;
};

}  // namespace metacoex::equilibrium

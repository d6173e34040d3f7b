#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "cycle/orbit/stage_equations.hpp"
#include "linalg/structured/cyclic_system.hpp"

namespace metacoex::cycle {

enum class Correction {
  converged,
  wrong_side,      // it converged, but a kink is held on the wrong side somewhere
  undefined,       // the rates are not finite, or the linear system has no solution
  diverged,        // the updates do not shrink
  collapsed,       // to an equilibrium
  arc_vanished,    // two switches met
  too_many_kinks,  // as when the orbit slides along a step
  mesh_too_large,
  no_multipliers,
};

std::string_view to_string(Correction outcome);

/// The parameters that may change, and a condition for each: Newton's updates are orthogonal to these variations.
struct Freedom {
  std::span<const AxisScale> scales{};
  std::vector<Variation> conditions{};
};

/// What Newton's method knows of a solution from its last iteration.
struct Linearisation {
  std::vector<double> steps;  // for each interval, the derivative of its end by its start, by rows
  /// For each condition, the tangent to the solutions whose product with it is 1, and with any other 0.
  std::vector<Variation> tangents;
};

/// Newton's method for a periodic orbit on a given mesh. The unknowns are the stages, the ends of the arcs, and the
/// free parameters. Each interval's stages are eliminated first, which leaves a `CyclicSystem`.
class Collocation {
 public:
  explicit Collocation(StageEquations& stages) : stages_(stages) {}

  Correction correct(Orbit& orbit, const Freedom& freedom, Linearisation& result);
  /// For a solution near a branch point, the direction in which its equations are nearly singular, by a step of inverse
  /// iteration. Where there are several, `choice` picks one.
  std::optional<Variation> null_direction(const Orbit& orbit, int choice);

  /// How many intervals it has linearised so far, as a measure of work that is the same in every run.
  double work() const { return work_; }

 private:
  /// Returns the largest update that the intervals ask for on their own.
  double linearise(const Orbit& orbit, const Freedom& freedom);
  void take_interval(int interval, int lane, const Orbit& orbit);
  void add_switch_condition(int arc, int next_interval, int lane, const Orbit& orbit);
  void check_sides(int lane, const Arc& arc, bool is_last);
  void add_other_conditions(const Orbit& orbit, const Freedom& freedom);
  void expand(int right_side, const Orbit& orbit, Variation& result);

  StageEquations& stages_;
  linalg::CyclicSystem system_;
  std::vector<Interval> mesh_;
  std::vector<double> axis_slopes_;
  std::vector<double> eliminated_;  // the solutions of `solve_newton`, batch by batch
  std::vector<double> flow_;        // g at the start of each interval
  std::vector<double> inputs_;
  Variation update_;
  bool on_wrong_side_ = false;
  double work_ = 0;
};

}  // namespace metacoex::cycle

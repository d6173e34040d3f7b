#pragma once

// Cycles have a stepper of their own, since their mesh, and with it the number of unknowns, changes from step to step.

#include <functional>
#include <optional>
#include <vector>

#include "continuation/cycles/cycle_tests.hpp"
#include "continuation/window.hpp"

namespace metacoex::continuation {

/// A cycle on the manifold of cycles over a window, with a direction in that manifold.
struct CyclePoint {
  const cycle::Orbit& orbit() const { return solved.orbit; }

  cycle::Solved solved;
  cycle::Variation tangent{};  // of length 1
  /// With two axes, a second condition that steps keep to: the normal of a line, or a second direction.
  std::optional<cycle::Variation> across{};
};

/// The steps of pseudo-arclength continuation.
class CycleStepper {
 public:
  enum class Mesh { keep, adapt };

  /// `budget` is for `Collocation::work`, from now on.
  CycleStepper(cycle::CycleSolver& cycles, const Window& ranges, double budget = infinity)
      : solver(cycles), window(ranges), most_work(cycles.collocation.work() + budget) {}

  bool is_exhausted() const { return solver.collocation.work() > most_work; }

  ParameterPoint position(const cycle::Orbit& orbit) const;
  /// Puts an orbit's parameters, and the model, at a position.
  void move(cycle::Orbit& orbit, ParameterPoint to) const;

  /// Corrects a guess at right angles to its `tangent` and `across`. The result has the new tangent, which keeps to
  /// `across`. If that has a part in the orbit, it too is renewed.
  std::optional<CyclePoint> correct(CyclePoint guess, Mesh mesh);
  /// Moves along the tangent, and corrects.
  std::optional<CyclePoint> step(CyclePoint from, double length, Mesh mesh);

  using Function = std::function<double(const cycle::Solved&)>;
  struct Zero {
    CyclePoint point;
    double length;  // of the step to it
    double value, slope;
  };
  /// Where a function is zero, if it has opposite signs at `from` and after a step of this length. Where it jumps, the
  /// result's value is not small.
  std::optional<Zero> find_zero(const CyclePoint& from, double length, double value_there, const Function& function,
                                double tolerance);
  /// The same near `from`, by the secant method from an estimate of the slope. Nothing unless it converges.
  std::optional<Zero> find_zero_nearby(CyclePoint from, double slope, const Function& function, double tolerance);

  cycle::CycleSolver& solver;
  const Window& window;
  const double most_work;
  cycle::Correction last_outcome = cycle::Correction::converged;
  double last_turn = 1;  // the cosine of the angle by which `correct` has turned the tangent
};

inline ParameterPoint parameter_part(const cycle::Variation& variation) {
  return {variation.position[0], variation.position[1]};
}

/// The longest step along a tangent after which the orbit is still a good guess, and, where its amplitude shrinks, has
/// at least half of it left.
double longest_step(const CyclePoint& point);

/// An orbit's root-mean-square deviation from its mean, in the metric, and its slope along the tangent.
struct Amplitude {
  explicit Amplitude(const CyclePoint& point);

  double value = 0, slope = 0;
};

/// A cycle with a smaller amplitude has as good as reached its Hopf point. Tuned.
inline constexpr double hopf_amplitude = 1.5e-3;

}  // namespace metacoex::continuation

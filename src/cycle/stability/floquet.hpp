#pragma once

#include <optional>
#include <vector>

#include "cycle/orbit/collocation.hpp"
#include "linalg/spectrum/product_eigenvalues.hpp"

namespace metacoex::cycle {

/// A difference between the logarithms of multipliers that no error of a mesh could make up. Tuned.
inline constexpr double clearly_negative = -5;

/// How small disturbances of an orbit grow in one period.
struct Floquet {
  /// The largest logarithm of a multiplier among the residents, and among the absent; -inf if there is none.
  double of_residents() const { return multipliers.empty() ? -infinity : multipliers[0].log_modulus; }
  double of_invaders() const;
  /// Whether the residents' largest multiplier may be the largest of all, or near the unit circle.
  bool multiplier_matters() const;
  double largest() const { return std::max(of_residents(), of_invaders()); }

  /// The residents', from the largest down, without the trivial one and those of conserved totals.
  std::vector<linalg::LogEigenvalue> multipliers;
  std::vector<double> growth;  // by absent population, the logarithm of its largest multiplier; NaN if it has none
  double margin = infinity;    // the least of any declared range, at the stages

  // What tells whether these can be trusted.
  double trivial = 0;    // the logarithm of the multiplier along the orbit, which should be 0
  double liouville = 0;  // the relative error in log det M = integral of trace J; 0 where stiff modes spoil that test
  /// By interval, how many should take its place so that every mode that is not strongly damped is resolved. The scheme
  /// would damp a fast mode even if it grows.
  std::vector<double> demand;
  bool rests_on_kink = false;     // a kink's test stays at zero, so the rates have no derivative
  bool depends_on_floor = false;  // the orbit falls below `log_floor`, where the rates have no limit
};

/// For a solution, with the derivatives that its correction has left. `values` has one lane.
std::optional<Floquet> analyse_floquet(StageEquations& stages, FieldValues& values, const Orbit& orbit,
                                       const Linearisation& linearisation);

}  // namespace metacoex::cycle

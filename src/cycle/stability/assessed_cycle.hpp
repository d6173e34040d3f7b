#pragma once

#include <string_view>
#include <vector>

#include "cycle/stability/floquet.hpp"
#include "cycle/stability/measures.hpp"
#include "metacoex/equilibrium/status.hpp"

namespace metacoex::cycle {

/// Why a cycle is `undecided`, or what else is in doubt.
enum class Doubt {
  none,
  rough_exponent,  // it is stable all the same
  too_close,
  not_confirmed,
  not_differentiable,
  on_kink,
  below_floor,
};

/// In words, as a result's note gives it. Empty for `none`.
std::string_view explanation(Doubt doubt);

/// An orbit with its verdict. The measures and multipliers come from a mesh twice as fine as the orbit's own.
struct AssessedCycle {
  double exponent() const { return floquet.largest() / measures.period; }

  Orbit orbit;
  Measures measures;
  Floquet floquet;
  Status status = Status::undecided;
  Doubt doubt = Doubt::none;
  /// What Newton's method changed after the orbit's mesh was bisected. It is nearly the same at nearby parameters,
  /// where it saves an iteration. It may be empty.
  Variation refinement{};
};

using AssessedCycles = std::vector<AssessedCycle>;

/// Cycles whose periods and means agree to this relative tolerance count as one, and so do mirror images. Tuned.
inline constexpr double same_cycle_tolerance = 1e-5;

/// Null if none of the cycles has these measures.
const AssessedCycle* find_cycle(const model::Equations& equations, const AssessedCycles& cycles,
                                const Measures& measures, double tolerance = same_cycle_tolerance);

bool any_stable(const AssessedCycles& cycles);

/// Keeps the stable and the undecided cycles, in an order that does not depend on how they were found.
void keep_attractors(AssessedCycles& cycles);
void sort_cycles(AssessedCycles& cycles);

}  // namespace metacoex::cycle

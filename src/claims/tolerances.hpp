#pragma once

// The precisions and tolerances with which claims are checked. docs/claims.md states those that a case can rely on.

namespace metacoex::claims {

/// Two sides are equal if they agree to this many digits, unless the claim gives a tolerance.
inline constexpr int compared_digits = 50;
/// The digits of a refined equilibrium: twice those compared, so that a closed form may lose half to cancellation.
inline constexpr int claim_digits = 2 * compared_digits;
/// The estimated rounding error of a comparison is multiplied by this, for safety. Tuned.
inline constexpr int rounding_safety = 4;
/// An equilibrium in `double` is trusted to this relative error. A comparison that so large an error could overturn is
/// repeated with `claim_digits`. Tuned.
inline constexpr double trusted_double_error = 1e-6;
/// The same for a cycle, which has no further digits, so such a comparison is undecided.
inline constexpr double trusted_cycle_error = 1e-8;
/// Two sides of a claim on a cycle are equal to this relative tolerance, unless it gives another.
inline constexpr double cycle_tolerance = 1e-6;
/// A rise or fall below this share of a curve's largest value is rounding noise. Tuned.
inline constexpr double default_shape_tolerance = 1e-9;
/// Absorbs the rounding of share * seeds, so that 7 of 100 seeds meet a share of 0.07.
inline constexpr double share_rounding = 1e-9;
/// At how many other points of a continuum of equilibria a claim is checked again. Tuned.
inline constexpr int continuum_samples = 6;

}  // namespace metacoex::claims

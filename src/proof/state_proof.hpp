#pragma once

#include "proof/equations/unrolled.hpp"
#include "proof/prover.hpp"

namespace metacoex::proof {

/// Proves that a state is stable, invadable or unstable. `rates` holds all rates, their derivatives and the densities.
StateOutcome prove_state(const Unrolled& model, const SmoothExpressions& rates, const OfferedState& state, int digits);

/// Whether the Jacobian has an eigenvalue with a positive real part at every equilibrium in the box.
bool is_unstable_in(const Unrolled& model, const SmoothExpressions& rates, const std::vector<double>& axes,
                    const DensityBox& box);

}  // namespace metacoex::proof

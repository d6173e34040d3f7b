#pragma once

#include <vector>

#include "proof/enumeration/coefficients.hpp"
#include "proof/enumeration/enclosed_equilibria.hpp"

namespace metacoex::proof {

/// Tries to prove that some absent entries invade the equilibrium in a narrow box, without derivatives. So it works for
/// growth such as x log(K/x) or FM/(F + M), and on a kink.
///
/// Let V be the least x_i/v_i among the invaders, for some v > 0. If near the equilibrium an invader's per-capita rate
/// is above a positive bound whenever it gives that least value, V grows exponentially until the state has left
/// (Chetaev).
bool grows_when_rare(const ModelAtPoint& point, const DensityBox& box, const std::vector<int>& entries);

}  // namespace metacoex::proof

#pragma once

#include <span>

namespace metacoex {

/// Writes exp of each argument to `results`, to within 2 ulp and several times as fast as the C library. The bits are
/// the same for vectors of every width.
void vector_exp(std::span<const double> arguments, double* results);

}  // namespace metacoex

#pragma once

#include "linalg/rightmost.hpp"

namespace metacoex::linalg {

/// The rightmost eigenvalue without a dense matrix, by shift and invert. That finds the nearest eigenvalues, so shifts
/// are added until all of the spectrum's box to the right of the best one is shown to be empty.
Rightmost<double> large_rightmost(const CoupledBlocks<double>& matrix, double uncertainty);

}  // namespace metacoex::linalg

#pragma once

#include "linalg/rightmost.hpp"

namespace metacoex::linalg {

/// The rightmost eigenvalue as far as `double` can tell it.
Rightmost<Wide> rough_rightmost(const CoupledBlocks<Wide>& matrix, const Wide& uncertainty);

/// The rightmost eigenvalue to the working precision. QR on a large matrix is far too slow there, so the spectrum is
/// found in `double`, and only the eigenvalues that might be the rightmost are refined.
Rightmost<Wide> precise_rightmost(const CoupledBlocks<Wide>& matrix, const Wide& uncertainty);

}  // namespace metacoex::linalg

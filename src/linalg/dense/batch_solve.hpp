#pragma once

// Many dense systems of one size, solved side by side in the lanes of a SIMD vector.

#include <cstddef>
#include <vector>

#include "core/simd.hpp"

namespace metacoex::linalg {

/// The augmented matrices [A | B] of `lanes` systems A X = B.
class SystemBatch {
 public:
  static constexpr int lanes = widest_vector;
  /// Elimination takes this many columns at a time, and the size of A must be a multiple of it.
  static constexpr int panel = 5;

  /// Makes every A and B zero.
  void reset(int size, int right_sides);
  /// The values of one element in all lanes. The columns of B follow those of A.
  double* at(int row, int column) { return first_ + (static_cast<std::ptrdiff_t>(row) * columns_ + column) * lanes; }
  /// Replaces each B by X, by Gaussian elimination with threshold pivoting. A singular A leaves numbers in its own lane
  /// that are not finite. Zeros that all lanes share cost little.
  void solve();

 private:
  int size_ = 0;
  int columns_ = 0;
  std::vector<double> values_;
  double* first_ = nullptr;
};

}  // namespace metacoex::linalg

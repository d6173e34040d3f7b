#pragma once

#include <cstddef>
#include <vector>

#include "expr/real.hpp"

namespace metacoex::linalg {

/// A square matrix stored by rows, which keeps its memory when it shrinks.
template <class Real>
class Matrix {
 public:
  Matrix() = default;
  explicit Matrix(int size) { reset(size); }

  /// Makes this the zero matrix of the given size.
  void reset(int size) {
    size_ = size;
    values_.assign(static_cast<std::size_t>(size) * size, Real(0));
  }

  int size() const { return size_; }
  Real* operator[](int row) { return values_.data() + static_cast<std::ptrdiff_t>(row) * size_; }
  const Real* operator[](int row) const { return values_.data() + static_cast<std::ptrdiff_t>(row) * size_; }

 private:
  int size_ = 0;
  std::vector<Real> values_;
};

/// The largest magnitude, or NaN if there is one.
template <class Real>
Real max_norm(const std::vector<Real>& values) {
  Real norm = 0;
  for (const Real& value : values) raise<Real>(norm, abs(value));
  return norm;
}

}  // namespace metacoex::linalg

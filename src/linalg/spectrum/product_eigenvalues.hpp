#pragma once

#include <optional>
#include <vector>

#include "linalg/dense/matrix.hpp"

namespace metacoex::linalg {

/// The eigenvalue exp(log_modulus + i angle), which may lie far outside the range of `double`.
struct LogEigenvalue {
  double log_modulus = 0;
  double angle = 0;  // from 0 to pi, so each of a conjugate pair has the same
};

/// The factors of A_(N-1) .. A_1 A_0.
struct MatrixProduct {
  int count() const { return size == 0 ? 0 : metacoex::count(factors) / (size * size); }
  const double* factor(int i) const { return &factors[static_cast<std::size_t>(i) * size * size]; }
  const double* direction(int i, int k) const { return &directions[(static_cast<std::size_t>(i) * known + k) * size]; }

  int size = 0;
  std::vector<double> factors;  // each by rows
  /// For each factor, this many vectors in the space on which it acts. They belong to eigenvalues that are to be left
  /// out. Each is a right or a left eigenvector of the product that starts there, and those of the left kind come
  /// first.
  int known = 0;
  std::vector<double> directions;
};

struct ProductSpectrum {
  std::vector<LogEigenvalue> eigenvalues;  // from the largest modulus down
  double log_determinant = 0;
  std::vector<double> leading_stretch;  // by factor, how much it lengthens the vector of the largest eigenvalue
};

/// The product's eigenvalues, by orthogonal iteration through the factors (towards the
/// periodic Schur form). The product is never formed, so the largest is accurate even if it is e^-100. So are those
/// near or outside the unit circle; others may be noise. Nothing if the iteration fails.
std::optional<ProductSpectrum> product_spectrum(const MatrixProduct& product);

}  // namespace metacoex::linalg

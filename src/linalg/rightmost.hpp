#pragma once

#include <vector>

#include "linalg/coupled_blocks.hpp"
#include "linalg/eigenvalues.hpp"

namespace metacoex::linalg {

template <class Real>
struct Rightmost {
  Eigenvalue<Real> value;
  Real error = infinity;   // an estimate, of the real part; infinite if the eigenvalues could not be found
  Real norm = 0;           // of the balanced matrix
  bool sensitive = false;  // whether it moves far more than the entries do
};

/// The eigenvalue of largest real part, with an estimate of its error.
template <class Real>
class RightmostFinder {
 public:
  /// `uncertainty` bounds the norm of the matrix's own error.
  Rightmost<Real> find(const CoupledBlocks<Real>& matrix, const Real& uncertainty);
  /// All eigenvalues of the last matrix.
  const std::vector<Eigenvalue<Real>>& spectrum() const { return spectrum_; }

 private:
  bool rightmost_of_work(std::vector<Eigenvalue<Real>>& spectrum, Eigenvalue<Real>& rightmost);
  Real assumed_error(const Rightmost<Real>& found, const Real& noise) const;
  Real measured_error(const Rightmost<Real>& found, const Real& noise);

  Matrix<Real> balanced_, work_;
  std::vector<Eigenvalue<Real>> spectrum_, disturbed_spectrum_;
};

}  // namespace metacoex::linalg

#pragma once

#include <span>
#include <vector>

#include "linalg/coupled_blocks.hpp"

namespace metacoex::linalg {

struct BlockSolverOptions {
  int dense_up_to = 12;       // rows, below which the structure does not repay its bookkeeping
  int fallback_up_to = 4000;  // rows, beyond which a failed structured solve is not repeated densely
  int rough_fallback_up_to = 100;
};

/// Solves (diag(shift) - A) x = b. Without sparse links this costs blocks * n^3, by the Woodbury identity. Blocks can
/// be singular when the whole is not, so each such solution is checked, refined, and failing that found by dense LU.
template <class Real>
class BlockSolver {
 public:
  explicit BlockSolver(BlockSolverOptions options = {}) : options_(options) {}

  /// Returns the sign of the determinant, 0 if singular. `matrix` must stay as it is while solving.
  int factor(const CoupledBlocks<Real>& matrix, std::span<const Real> shift);
  /// Replaces b by x; false if the matrix proves singular.
  bool solve(std::span<Real> x) { return solve(x, 0, options_.fallback_up_to); }
  /// The same for a trial step, which needs fewer digits and is not worth a large dense solve.
  bool solve_roughly(std::span<Real> x) {
    return solve(x, std::is_same_v<Real, double> ? 1e-9 : 0, options_.rough_fallback_up_to);
  }
  bool is_structured() const { return structured_; }

 private:
  bool solve(std::span<Real> x, double tolerance, int fallback_up_to);
  int factor_dense();
  int factor_structured();
  void solve_structured(Real* x);
  bool find_residual(std::span<const Real> x, double tolerance);

  BlockSolverOptions options_;
  const CoupledBlocks<Real>* matrix_ = nullptr;
  bool structured_ = false;
  std::vector<Real> shift_;
  std::vector<Real> blocks_, block_factors_;  // K = shift - D + (U V^T inside the blocks), and its LU
  std::vector<Real> spread_;                  // K^-1 U
  Matrix<Real> dense_;                        // LU of I - V^T K^-1 U, or of the whole matrix
  std::vector<int> block_pivots_, dense_pivots_;
  std::vector<Real> wanted_, residual_, reduced_;
};

}  // namespace metacoex::linalg

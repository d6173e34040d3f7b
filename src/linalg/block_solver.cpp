#include "linalg/block_solver.hpp"

#include <algorithm>

#include "linalg/lu.hpp"

namespace metacoex::linalg {

template <class Real>
int BlockSolver<Real>::factor(const CoupledBlocks<Real>& matrix, std::span<const Real> shift) {
  matrix_ = &matrix;
  shift_.assign(shift.begin(), shift.end());
  structured_ = matrix.links.empty() && matrix.layout->blocks() > 1 && matrix.size() > options_.dense_up_to;
  if (!structured_) return factor_dense();
  const int sign = factor_structured();
  return sign != 0 || matrix.layout->rank == 0 || matrix.size() > options_.fallback_up_to ? sign : factor_dense();
}

template <class Real>
int BlockSolver<Real>::factor_dense() {
  structured_ = false;
  const int n = matrix_->size();
  dense_.reset(n);
  matrix_->for_each_term([&](int row, int column, const Real& value) { dense_[row][column] -= value; });
  for (int i = 0; i < n; ++i) dense_[i][i] += shift_[i];
  dense_pivots_.resize(n);
  return lu_factor(dense_[0], n, dense_pivots_.data());
}

// (K - U V^T)^-1 = K^-1 + K^-1 U C^-1 V^T K^-1, with C = I - V^T K^-1 U (rank by rank); det = det K det C.
template <class Real>
int BlockSolver<Real>::factor_structured() {
  const BlockLayout& layout = *matrix_->layout;
  const std::ptrdiff_t rank = layout.rank;
  blocks_.resize(matrix_->blocks.size());
  for (int i = 0; i < count(blocks_); ++i) blocks_[i] = -matrix_->blocks[i];
  spread_.assign(layout.size() * rank, Real(0));
  for (int i = 0, first_right = 0; i < count(layout.left); ++i) {
    const BlockLayout::FactorEntry u = layout.left[i];
    spread_[u.index * rank + u.factor] += matrix_->left[i];
    while (first_right < count(layout.right) && layout.right[first_right].block < u.block) ++first_right;
    for (int j = first_right; j < count(layout.right) && layout.right[j].block == u.block; ++j) {
      if (layout.right[j].factor != u.factor) continue;
      blocks_[layout.slot(u.block, u.index, layout.right[j].index)] += matrix_->left[i] * matrix_->right[j];
    }
  }
  for (int block = 0; block < layout.blocks(); ++block) {
    for (int row = layout.starts[block]; row < layout.starts[block + 1]; ++row) {
      blocks_[layout.slot(block, row, row)] += shift_[row];
    }
  }

  block_factors_ = blocks_;
  block_pivots_.resize(layout.size());
  int sign = 1;
  for (int block = 0; block < layout.blocks(); ++block) {
    Real* lu = block_factors_.data() + layout.offsets[block];
    const int first = layout.starts[block];
    sign *= lu_factor(lu, layout.block_size(block), &block_pivots_[first]);
    if (sign == 0) return 0;
    lu_solve(lu, layout.block_size(block), &block_pivots_[first], spread_.data() + first * rank, rank);
  }

  dense_.reset(layout.rank);
  for (int i = 0; i < rank; ++i) dense_[i][i] = 1;
  for (int j = 0; j < count(layout.right); ++j) {
    Real* __restrict row = dense_[layout.right[j].factor];
    const Real* spread = spread_.data() + layout.right[j].index * rank;
    for (int c = 0; c < rank; ++c) row[c] -= matrix_->right[j] * spread[c];
  }
  dense_pivots_.resize(rank);
  return sign * lu_factor(dense_[0], rank, dense_pivots_.data());
}

template <class Real>
void BlockSolver<Real>::solve_structured(Real* x) {
  const BlockLayout& layout = *matrix_->layout;
  const std::ptrdiff_t rank = layout.rank;
  for (int block = 0; block < layout.blocks(); ++block) {
    const int first = layout.starts[block];
    lu_solve(block_factors_.data() + layout.offsets[block], layout.block_size(block), &block_pivots_[first], x + first);
  }
  reduced_.assign(rank, Real(0));
  for (int j = 0; j < count(layout.right); ++j) {
    reduced_[layout.right[j].factor] += matrix_->right[j] * x[layout.right[j].index];
  }
  lu_solve(dense_[0], rank, dense_pivots_.data(), reduced_.data());
  for (int i = 0; i < layout.size(); ++i) {
    Real sum = x[i];
    for (int c = 0; c < rank; ++c) sum += spread_[i * rank + c] * reduced_[c];
    x[i] = sum;
  }
}

// residual = b - (K - U V^T) x. True if it is what a backward stable solve would leave.
template <class Real>
bool BlockSolver<Real>::find_residual(std::span<const Real> x, double tolerance) {
  const BlockLayout& layout = *matrix_->layout;
  residual_ = wanted_;
  reduced_.assign(layout.rank, Real(0));
  for (int j = 0; j < count(layout.right); ++j) {
    reduced_[layout.right[j].factor] += matrix_->right[j] * x[layout.right[j].index];
  }
  for (int i = 0; i < count(layout.left); ++i) {
    residual_[layout.left[i].index] += matrix_->left[i] * reduced_[layout.left[i].factor];
  }
  Real scale = max_norm(wanted_);
  const Real* value = blocks_.data();
  for (int block = 0; block < layout.blocks(); ++block) {
    for (int row = layout.starts[block]; row < layout.starts[block + 1]; ++row) {
      Real sum = 0;
      Real gross = 0;
      for (int column = layout.starts[block]; column < layout.starts[block + 1]; ++column) {
        const Real term = *value++ * x[column];
        sum += term;
        gross += abs(term);
      }
      residual_[row] -= sum;
      raise(scale, gross);
    }
  }
  return isfinite(scale) && max_norm(residual_) <= (tolerance + 1024 * roundoff<Real>()) * scale;
}

template <class Real>
bool BlockSolver<Real>::solve(std::span<Real> x, double tolerance, int fallback_up_to) {
  if (structured_) {
    constexpr int refinements = 3;
    wanted_.assign(x.begin(), x.end());
    solve_structured(x.data());
    if (matrix_->layout->rank == 0) return true;
    for (int round = 0; round <= refinements; ++round) {
      if (find_residual(x, tolerance)) return true;
      solve_structured(residual_.data());
      for (int i = 0; i < count(x); ++i) x[i] += residual_[i];
    }
    std::copy(wanted_.begin(), wanted_.end(), x.begin());
    if (matrix_->size() > fallback_up_to || factor_dense() == 0) return false;
  }
  lu_solve(dense_[0], dense_.size(), dense_pivots_.data(), x.data());
  return true;
}

template class BlockSolver<double>;
template class BlockSolver<Wide>;

}  // namespace metacoex::linalg

#include "linalg/structured/cyclic_system.hpp"

#include <algorithm>
#include <numeric>

#include "core/real.hpp"
#include "core/simd.hpp"

namespace metacoex::linalg {
namespace {

// All of these are tuned.
constexpr double largest_product = 1e3;  // of a segment's steps; it costs the solution as many digits
constexpr int most_dense_rows = 1500;
constexpr double zero_pivot = 1e-11;
constexpr double zero_right_side = 1e-9;  // in a row that has no pivot
constexpr int unrolled_rows = 4;

}  // namespace

void CyclicSystem::reset(int steps, int size, int borders, int right_sides) {
  count_ = steps;
  size_ = size;
  extras_ = borders;
  right_sides_ = right_sides;
  steps_.resize(static_cast<std::size_t>(steps) * size * width());
  borders_.assign(borders * unknowns(), 0);
  right_.assign(static_cast<std::size_t>(borders) * right_sides, 0);
}

bool CyclicSystem::solve() {
  multiply_steps();
  rows_ = (count(starts_) - 1) * size_ + extras_;
  if (rows_ > most_dense_rows) return false;
  assemble();
  if (!eliminate()) return false;
  expand();
  return true;
}

void CyclicSystem::multiply_steps() {
  const int columns = width();
  const std::size_t block = static_cast<std::size_t>(size_) * columns;
  products_.resize(steps_.size());
  starts_.clear();
  with_fixed_size<unrolled_rows>(size_, [&](auto size) {
    double largest = infinity;
    for (int step = 0; step < count_; ++step) {
      const double* factor = steps_.data() + step * block;
      double* product = products_.data() + step * block;
      if (largest > largest_product) {
        starts_.push_back(step);
        std::copy_n(factor, block, product);
        largest = 0;
        continue;
      }
      const double* before = product - block;
      for (int row = 0; row < size; ++row, factor += columns, product += columns) {
        for (int column = 0; column < columns; ++column) {
          double sum = column < size ? 0 : factor[column];
          for (int k = 0; k < size; ++k) sum += factor[k] * before[k * columns + column];
          product[column] = sum;
          if (column < size) largest = std::max(largest, std::abs(sum));
        }
      }
    }
  });
  starts_.push_back(count_);
}

// The unknowns are each segment's first y, and then q.
void CyclicSystem::assemble() {
  const int segments = count(starts_) - 1;
  const int first_q = segments * size_;
  const std::size_t stride = rows_ + right_sides_;
  dense_.assign(rows_ * stride, 0);
  // Adds a multiple of one element of y_step to the left side of an equation.
  const auto add = [&](double* equation, double factor, int segment, int step, int element) {
    if (step == starts_[segment]) {
      equation[segment * size_ + element] += factor;
      return;
    }
    const double* terms = &products_[(static_cast<std::size_t>(step - 1) * size_ + element) * width()];
    for (int k = 0; k < size_; ++k) equation[segment * size_ + k] += factor * terms[k];
    for (int k = 0; k < extras_; ++k) equation[first_q + k] += factor * terms[size_ + k];
    equation[rows_] -= factor * terms[size_ + extras_];
  };
  for (int segment = 0; segment < segments; ++segment) {
    for (int element = 0; element < size_; ++element) {
      double* equation = &dense_[(segment * size_ + element) * stride];
      add(equation, 1, segment, starts_[segment + 1], element);
      equation[(segment + 1) % segments * size_ + element] -= 1;
    }
  }
  for (int border = 0; border < extras_; ++border) {
    double* equation = &dense_[(first_q + border) * stride];
    std::copy_n(corner_row(border), extras_, equation + first_q);
    std::copy_n(right_side_row(border), right_sides_, equation + rows_);
    for (int segment = 0; segment < segments; ++segment) {
      for (int step = starts_[segment]; step < starts_[segment + 1]; ++step) {
        for (int element = 0; element < size_; ++element) {
          if (const double factor = border_row(border, step)[element]; factor != 0)
            add(equation, factor, segment, step, element);
        }
      }
    }
  }
}

// Gaussian elimination with complete pivoting, which reveals the rank. Unknowns that get no pivot are set to zero.
bool CyclicSystem::eliminate() {
  const int stride = rows_ + right_sides_;
  const auto at = [&](int row, int column) -> double& {
    return dense_[static_cast<std::size_t>(row) * stride + column];
  };
  if (!std::all_of(dense_.begin(), dense_.end(), [](double value) { return std::isfinite(value); })) return false;
  order_.resize(rows_);
  std::iota(order_.begin(), order_.end(), 0);
  int rank = 0;
  for (; rank < rows_; ++rank) {
    double largest = 0;
    int pivot_row = rank;
    int pivot_column = rank;
    for (int row = rank; row < rows_; ++row) {
      for (int column = rank; column < rows_; ++column) {
        if (std::abs(at(row, column)) <= largest) continue;
        largest = std::abs(at(row, column));
        pivot_row = row;
        pivot_column = column;
      }
    }
    if (largest < zero_pivot) break;
    for (int column = 0; column < stride; ++column) std::swap(at(rank, column), at(pivot_row, column));
    for (int row = 0; row < rows_; ++row) std::swap(at(row, rank), at(row, pivot_column));
    std::swap(order_[rank], order_[pivot_column]);
    for (int row = rank + 1; row < rows_; ++row) {
      const double factor = at(row, rank) / at(rank, rank);
      for (int column = rank + 1; column < stride && factor != 0; ++column)
        at(row, column) -= factor * at(rank, column);
    }
  }
  for (int row = rank; row < rows_; ++row) {
    if (std::abs(at(row, rows_)) > zero_right_side) return false;
  }
  reduced_solutions_.assign(static_cast<std::size_t>(rows_) * right_sides_, 0);
  for (int side = 0; side < right_sides_; ++side) {
    double* x = reduced_solutions_.data() + static_cast<std::ptrdiff_t>(side) * rows_;
    for (int row = rank - 1; row >= 0; --row) {
      double sum = at(row, rows_ + side);
      for (int column = row + 1; column < rank; ++column) sum -= at(row, column) * x[order_[column]];
      x[order_[row]] = sum / at(row, row);
    }
  }
  return true;
}

void CyclicSystem::expand() {
  solutions_.resize(right_sides_ * unknowns());
  for (int side = 0; side < right_sides_; ++side) {
    const double* reduced = reduced_solutions_.data() + static_cast<std::ptrdiff_t>(side) * rows_;
    const double* extras = reduced + rows_ - extras_;
    double* next = solutions_.data() + side * unknowns();
    for (int segment = 0; segment + 1 < count(starts_); ++segment, reduced += size_) {
      next = std::copy_n(reduced, size_, next);
      for (int row = starts_[segment] * size_; row < (starts_[segment + 1] - 1) * size_; ++row) {
        const double* terms = &products_[static_cast<std::size_t>(row) * width()];
        double sum = side == 0 ? terms[size_ + extras_] : 0;
        for (int k = 0; k < size_; ++k) sum += terms[k] * reduced[k];
        for (int k = 0; k < extras_; ++k) sum += terms[size_ + k] * extras[k];
        *next++ = sum;
      }
    }
    std::copy_n(extras, extras_, next);
  }
}

}  // namespace metacoex::linalg

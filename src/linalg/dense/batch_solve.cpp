#include "linalg/dense/batch_solve.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "core/assert.hpp"

namespace metacoex::linalg {
namespace {

using Lanes = Doubles<SystemBatch::lanes>;

/// Rows are swapped only if the diagonal is below this share of the column's largest entry. Swaps are then rare, which
/// matters since each is made in a single lane. It is the usual threshold of sparse solvers.
constexpr double pivot_threshold = 0.1;

class BatchElimination {
 public:
  BatchElimination(SystemBatch& batch, int size, int columns) : batch_(batch), size_(size), columns_(columns) {}

  void run() {
    for (int first = 0; first < size_; first += panel) {
      factor_panel(first);
      for (int row = first + 1; row < first + panel; ++row) {
        for (int above = first; above < row; ++above) subtract_row(row, above, first + panel, columns_);
      }
      for (int row = first + panel; row < size_; ++row) subtract_panel(row, first, first + panel);
    }
    for (int first = size_ - panel; first >= 0; first -= panel) {
      for (int row = first + panel - 1; row >= first; --row) {
        for (int below = row + 1; below < first + panel; ++below) subtract_row(row, below, size_, columns_);
        for (int column = size_; column < columns_; ++column) at(row, column) *= at(row, row);
      }
      for (int row = 0; row < first; ++row) subtract_panel(row, first, size_);
    }
  }

 private:
  static constexpr int panel = SystemBatch::panel;

  Lanes::Vector& at(int row, int column) { return Lanes::at(batch_.at(row, column)); }

  /// Leaves the multipliers below the diagonal, and the pivots' inverses on it.
  void factor_panel(int first) {
    for (int k = first; k < first + panel; ++k) {
      choose_pivots(k, first);
      at(k, k) = 1 / at(k, k);
      for (int row = k + 1; row < size_; ++row) {
        at(row, k) *= at(k, k);
        subtract_row(row, k, k + 1, first + panel);
      }
    }
  }

  void choose_pivots(int k, int first) {
    Lanes::Vector largest{};  // squared
    for (int row = k + 1; row < size_; ++row) {
      const Lanes::Vector square = at(row, k) * at(row, k);
      largest = square > largest ? square : largest;
    }
    const Lanes::Vector shortfall = pivot_threshold * pivot_threshold * largest - at(k, k) * at(k, k);
    for (int lane = 0; lane < SystemBatch::lanes; ++lane) {
      if (!(shortfall[lane] > 0)) continue;
      int best = k;
      for (int row = k + 1; row < size_; ++row) {
        if (std::abs(batch_.at(row, k)[lane]) > std::abs(batch_.at(best, k)[lane])) best = row;
      }
      for (int column = first; column < columns_; ++column)
        std::swap(batch_.at(k, column)[lane], batch_.at(best, column)[lane]);
    }
  }

  void subtract_row(int row, int other, int from, int to) {
    const Lanes::Vector factor = at(row, other);
    double* target = batch_.at(row, from);
    const double* source = batch_.at(other, from);
    for (int i = 0; i < (to - from) * SystemBatch::lanes; i += SystemBatch::lanes)
      Lanes::at(target + i) -= factor * Lanes::at(source + i);
  }

  /// Subtracts the multiples of a panel's rows that stand in this row's part of the panel's columns.
  void subtract_panel(int row, int first, int from) {
    std::uint64_t any_bits = 0;
    for (int i = 0; i < panel * SystemBatch::lanes; ++i) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, batch_.at(row, first) + i, sizeof bits);
      any_bits |= bits;
    }
    if (any_bits << 1U == 0) return;  // all are 0 or -0
    Lanes::Vector factors[panel];     // NOLINT(*-avoid-c-arrays): std::array would drop the vector's attributes
    for (int k = 0; k < panel; ++k) factors[k] = at(row, first + k);
    double* target = batch_.at(row, from);
    const double* source = batch_.at(first, from);
    const std::ptrdiff_t stride = std::ptrdiff_t{columns_} * SystemBatch::lanes;
    for (int i = 0, end = (columns_ - from) * SystemBatch::lanes; i < end; i += SystemBatch::lanes) {
      Lanes::Vector sum = Lanes::at(target + i);
      for (int k = 0; k < panel; ++k) sum -= factors[k] * Lanes::at(source + k * stride + i);
      Lanes::at(target + i) = sum;
    }
  }

  SystemBatch& batch_;
  const int size_, columns_;
};

}  // namespace

void SystemBatch::reset(int size, int right_sides) {
  METACOEX_ASSERT(size % panel == 0, "the size is a whole number of panels");
  size_ = size;
  columns_ = size + right_sides;
  const std::size_t length = static_cast<std::size_t>(size_) * columns_ * lanes;
  first_ = aligned_room(values_, length);
  std::fill_n(first_, length, 0.0);
}

void SystemBatch::solve() {
  with_widest_vectors(lanes, [&](auto /*tag*/) { BatchElimination(*this, size_, columns_).run(); });
}

}  // namespace metacoex::linalg

#pragma once

#include <vector>

#include "proof/arithmetic/range.hpp"

namespace metacoex::proof {

/// x[top]/x[bottom], where the unknowns count from 1 and x[0] is the number 1. So {i, 0} is an unknown itself.
struct Ratio {
  bool is_unknown() const { return bottom == 0; }

  int top = 0, bottom = 0;
};

/// Bounds on positive unknowns and on all their ratios: a difference-bound matrix of their logarithms. Where two
/// densities go to zero or infinity together, their ratio still tells the places apart. The ends 0 and inf are not in
/// it.
template <class Real>
class RatioBox {
 public:
  /// All positive numbers.
  explicit RatioBox(int unknowns)
      : size_(unknowns + 1), upper_(static_cast<std::size_t>(size_) * size_, Real(infinity)) {}
  explicit RatioBox(const std::vector<Range<Real>>& unknowns) : RatioBox(count(unknowns)) {
    for (int i = 1; i < size_; ++i) narrow({i, 0}, unknowns[i - 1]);
    for (int i = 1; i < size_; ++i) {
      for (int j = 1; j < size_; ++j)
        upper(i, j) = i == j ? upper(i, j) : rounding::product_up(upper(i, 0), upper(0, j));
    }
  }
  template <class Coarser>
  explicit RatioBox(const RatioBox<Coarser>& other)
      : size_(other.size_), upper_(other.upper_.begin(), other.upper_.end()) {}

  int unknowns() const { return size_ - 1; }
  Range<Real> operator[](Ratio ratio) const {
    return {rounding::reciprocal_down(upper_[ratio.bottom * size_ + ratio.top]),
            upper_[ratio.top * size_ + ratio.bottom]};
  }
  std::vector<Range<Real>> of_unknowns() const {
    std::vector<Range<Real>> ranges;
    for (int i = 1; i < size_; ++i) ranges.push_back((*this)[{i, 0}]);
    return ranges;
  }

  /// False if the range holds no positive number.
  bool narrow(Ratio ratio, const Range<Real>& range) {
    if (range.is_empty() || range.high <= 0) return false;
    lower_to(upper(ratio.top, ratio.bottom), range.high);
    if (range.low > 0) lower_to(upper(ratio.bottom, ratio.top), rounding::reciprocal_up(range.low));
    return true;
  }

  /// Applies x_i/x_j <= (x_i/x_k)(x_k/x_j) among these indices (Floyd and Warshall). False if the box proves empty.
  bool close(const std::vector<int>& indices) {
    for (const int k : indices) {
      for (const int i : indices) {
        const Real first = upper(i, k);
        if (i == k || first == infinity) continue;
        for (const int j : indices) lower_to(upper(i, j), rounding::product_up(first, upper(k, j)));
        if (upper(i, i) < 1) return false;
      }
    }
    return true;
  }

 private:
  template <class Other>
  friend class RatioBox;

  Real& upper(int top, int bottom) { return upper_[top * size_ + bottom]; }
  static void lower_to(Real& bound, const Real& value) { bound = std::min(bound, value); }

  int size_;
  std::vector<Real> upper_;
};

}  // namespace metacoex::proof

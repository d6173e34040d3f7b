#pragma once

// Extended interval arithmetic with outward rounding, for the search for all roots. It is about a hundred times as fast
// as `Interval` in double, its ends may be infinite, and an operation ignores the operands for which it is undefined.

#include <algorithm>
#include <limits>

#include "core/real.hpp"
#include "expr/graph.hpp"

namespace metacoex::proof {

// The functions of `Interval` would otherwise hide these.
using metacoex::abs, metacoex::cos, metacoex::exp, metacoex::log, metacoex::sin, metacoex::sqrt, metacoex::tanh;

namespace rounding {

inline constexpr double largest = std::numeric_limits<double>::max();
/// A smaller product or quotient may have lost digits to underflow.
inline constexpr double smallest_exact = 1e-300;

/// An upper bound on the number that has been rounded to `nearest`. Sums do not underflow, so 0 stays 0.
template <class Real>
Real up(const Real& nearest) {
  const Real finite = std::max<Real>(nearest, -largest);
  return finite + abs(finite) * (2 * roundoff<Real>());
}
template <class Real>
Real down(const Real& nearest) {
  return -up<Real>(-nearest);
}

/// An infinite end is never attained, so 0 times it is 0.
template <class Real>
Real product_up(const Real& a, const Real& b) {
  const Real product = a * b;
  if (abs(product) >= smallest_exact) return up(product);
  return a == 0 || b == 0 || (a > 0) != (b > 0) ? 0 : 2 * smallest_exact;
}
template <class Real>
Real product_down(const Real& a, const Real& b) {
  return -product_up<Real>(-a, b);
}

/// For a >= 0.
template <class Real>
Real reciprocal_up(const Real& a) {
  return a == 0 ? Real(infinity) : std::max<Real>(up<Real>(1 / a), smallest_exact);
}
template <class Real>
Real reciprocal_down(const Real& a) {
  const Real nearest = 1 / abs(a);
  return nearest < smallest_exact ? Real(0) : down(nearest);
}

}  // namespace rounding

/// The real numbers from `low` to `high`. Operands must not be empty.
template <class Real>
struct Range {
  static Range point(const Real& value) { return {value, value}; }
  static Range all() { return {-infinity, infinity}; }
  static Range not_negative() { return {0, infinity}; }
  static Range none() { return {infinity, -infinity}; }

  bool is_empty() const { return !(low <= high); }
  bool is_zero() const { return low == 0 && high == 0; }
  bool is_finite() const { return low > -infinity && high < infinity; }
  bool holds_zero() const { return low <= 0 && high >= 0; }
  bool holds(const Range& other) const { return low <= other.low && other.high <= high; }
  /// These two are rounded to nearest.
  Real width() const { return high - low; }
  Real middle() const { return low / 2 + high / 2; }
  Real magnitude() const { return std::max<Real>(-low, high); }

  friend Range meet(const Range& a, const Range& b) { return {std::max(a.low, b.low), std::min(a.high, b.high)}; }
  /// Either may be empty.
  friend Range hull(const Range& a, const Range& b) {
    if (a.is_empty() || b.is_empty()) return a.is_empty() ? b : a;
    return {std::min(a.low, b.low), std::max(a.high, b.high)};
  }

  friend Range operator-(const Range& a) { return {-a.high, -a.low}; }
  friend Range operator+(const Range& a, const Range& b) {
    return {rounding::down<Real>(a.low + b.low), rounding::up<Real>(a.high + b.high)};
  }
  friend Range operator-(const Range& a, const Range& b) { return a + -b; }
  friend Range operator*(const Real& a, const Range& b) {
    return {rounding::product_down(a, a < 0 ? b.high : b.low), rounding::product_up(a, a < 0 ? b.low : b.high)};
  }
  friend Range operator*(const Range& a, const Range& b) {
    using rounding::product_down, rounding::product_up;
    if (a.low >= 0)
      return {product_down(b.low < 0 ? a.high : a.low, b.low), product_up(b.high < 0 ? a.low : a.high, b.high)};
    if (a.high <= 0)
      return {product_down(b.high < 0 ? a.high : a.low, b.high), product_up(b.low < 0 ? a.low : a.high, b.low)};
    return {std::min(product_down(a.low, b.high), product_down(a.high, b.low)),
            std::max(product_up(a.low, b.low), product_up(a.high, b.high))};
  }
  /// Over the divisors other than 0, so it is empty if there is none.
  friend Range operator/(const Range& a, const Range& b) {
    using rounding::reciprocal_down, rounding::reciprocal_up;
    if (b.is_zero()) return none();
    if (b.low >= 0) return a * Range{reciprocal_down(b.high), reciprocal_up(b.low)};
    if (b.high <= 0) return -a * Range{reciprocal_down<Real>(-b.low), reciprocal_up<Real>(-b.high)};
    return a * all();
  }
  friend Range abs(const Range& a) { return {std::max({a.low, Real(-a.high), Real(0)}), a.magnitude()}; }

  Real low = 0, high = 0;
};

/// The x in `factor` for which x y lies in `product` for some y in `other`, which `other_may_be_zero` or not.
template <class Real>
Range<Real> solve_product(const Range<Real>& factor, const Range<Real>& other, bool other_may_be_zero,
                          const Range<Real>& product) {
  if (other_may_be_zero && other.holds_zero() && product.holds_zero()) return factor;
  if (other.low >= 0 || other.high <= 0) return meet(factor, product / other);
  return hull(meet(factor, product / Range<Real>{other.low, 0}), meet(factor, product / Range<Real>{0, other.high}));
}

/// Holds a number as it was written. The constant inf is taken as beyond every double.
template <class Real>
Range<Real> enclose(const expr::Constant& constant);

/// The values of any operation of a graph but `select`. A function of one operand ignores `b`.
template <class Real>
Range<Real> apply(expr::Op op, const Range<Real>& a, const Range<Real>& b = {});

/// Of select(test, low, high), whose last two operands may be empty.
template <class Real>
Range<Real> choose(const Range<Real>& test, const Range<Real>& low, const Range<Real>& high) {
  return hull(test.low <= 0 ? low : Range<Real>::none(), test.high > 0 ? high : Range<Real>::none());
}

}  // namespace metacoex::proof

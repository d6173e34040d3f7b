#pragma once

#include "proof/arithmetic/range.hpp"

namespace metacoex::proof {

/// The signs that an expression may have where it is defined. Unlike a `Range`, it tells "above 0" from "at least 0".
struct Signs {
  static Signs of(const Range<double>& range) {
    return range.is_empty() ? Signs{true, true, true, true} : Signs{range.low<0, range.holds_zero(), range.high> 0};
  }

  bool is_positive() const { return positive && !zero && !negative; }
  bool is_nonzero() const { return !zero && (positive || negative); }

  friend Signs operator|(Signs a, Signs b) {
    return {a.negative || b.negative, a.zero || b.zero, a.positive || b.positive, a.has_pole || b.has_pole};
  }
  friend Signs operator-(Signs a) { return {a.positive, a.zero, a.negative, a.has_pole}; }

  bool negative = false, zero = false, positive = false;
  /// Whether it may be infinite at finite densities. What follows from that may be finite again, as 1/(1 + 1/x) at x =
  /// 0.
  bool has_pole = false;
};

/// As in the model language, a factor or a numerator of 0 gives 0, whatever the other operand is.
inline Signs signs_if_finite(expr::Op op, Signs a, Signs b, Signs c) {
  using expr::Op;
  const bool alike = (a.positive && b.positive) || (a.negative && b.negative);
  const bool opposite = (a.positive && b.negative) || (a.negative && b.positive);
  switch (op) {
    case Op::add: return {a.negative || b.negative, (a.zero && b.zero) || opposite, a.positive || b.positive};
    case Op::subtract: return signs_if_finite(Op::add, a, -b, c);
    case Op::multiply: return {opposite, a.zero || b.zero, alike};
    case Op::divide: return {opposite, a.zero, alike};
    case Op::power: return {a.negative, a.zero, a.positive || a.negative || b.zero};
    case Op::min: return {a.negative || b.negative, a.zero || b.zero, a.positive && b.positive};
    case Op::max: return -signs_if_finite(Op::min, -a, -b, c);
    case Op::negate: return -a;
    case Op::exp: return {false, false, true};
    case Op::sqrt: return {false, a.zero, a.positive};
    case Op::abs: return {false, a.zero, a.positive || a.negative};
    case Op::tanh: return a;
    case Op::select: return (a.negative || a.zero ? b : Signs{}) | (a.positive ? c : Signs{});
    default: return {true, true, true};
  }
}

inline Signs apply(expr::Op op, Signs a, Signs b, Signs c) {
  using expr::Op;
  Signs result = signs_if_finite(op, a, b, c);
  const bool is_power_pole = op == Op::power && a.zero && b.negative;
  if ((op == Op::divide && b.zero) || is_power_pole) result.negative = result.positive = result.has_pole = true;
  result.has_pole = result.has_pole || (op == Op::log && a.zero) || a.has_pole || b.has_pole || c.has_pole;
  if ((op == Op::divide && b.has_pole) || ((op == Op::exp || op == Op::power) && (a.has_pole || b.has_pole)))
    result.zero = true;
  return result;
}

}  // namespace metacoex::proof

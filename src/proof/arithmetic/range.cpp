#include "proof/arithmetic/range.hpp"

namespace metacoex::proof {
namespace {

/// The C library's exp, log, sin, cos and tanh are trusted to this many roundings, of half a unit in the last place
/// each.
constexpr int library_roundings = 32;

template <class Real>
Range<Real> around_library_value(const Real& value) {
  const Real finite = std::clamp<Real>(value, -rounding::largest, rounding::largest);
  const Real error = abs(finite) * (library_roundings * roundoff<Real>()) + rounding::smallest_exact;
  return {value == -infinity ? value : finite - error, value == infinity ? value : finite + error};
}

/// For an increasing function that is `value_at_pivot` at `pivot`, exactly.
template <class Real, class Function>
Range<Real> increasing(const Range<Real>& a, Function function, const Real& pivot, const Real& value_at_pivot) {
  Range<Real> result{around_library_value(function(a.low)).low, around_library_value(function(a.high)).high};
  if (a.low >= pivot) result.low = std::max(result.low, value_at_pivot);
  if (a.high <= pivot) result.high = std::min(result.high, value_at_pivot);
  return result;
}

template <class Real>
Range<Real> exponential(const Range<Real>& a) {
  return meet(increasing<Real>(
                  a, [](const Real& x) { return exp(x); }, 0, 1),
              Range<Real>::not_negative());
}

template <class Real>
Range<Real> logarithm(const Range<Real>& a) {
  if (a.high <= 0) return Range<Real>::none();
  return increasing<Real>(
      meet(a, Range<Real>::not_negative()), [](const Real& x) { return log(x); }, 1, 0);
}

/// By Taylor's theorem around the middle m: f(x) = f(m) + f'(m) d + r with |r| <= d^2/2, for f = sin or cos.
template <class Real>
Range<Real> sine_or_cosine(const Range<Real>& a, bool is_sine) {
  Range<Real> unit{-1, 1};
  if (!a.is_finite()) return unit;
  const Real middle = a.middle();
  const Range<Real> offset = a - Range<Real>::point(middle);
  const Range<Real> sine = around_library_value<Real>(sin(middle));
  const Range<Real> cosine = around_library_value<Real>(cos(middle));
  const Range<Real> remainder = Range<Real>{-0.5, 0.5} * offset * offset;
  return meet(unit, (is_sine ? sine + cosine * offset : cosine - sine * offset) + remainder);
}

template <class Real>
Range<Real> power(const Range<Real>& base, const Range<Real>& exponent) {
  const auto of_magnitudes = [&](const Range<Real>& size) {
    Range<Real> result = size.high > 0 ? exponential(exponent * logarithm(size)) : Range<Real>::none();
    if (size.low == 0 && exponent.high > 0) result = hull(result, Range<Real>::point(0));
    return size.low == 0 && exponent.holds_zero() ? hull(result, Range<Real>::point(1)) : result;
  };
  const Range<Real> positive = meet(base, Range<Real>::not_negative());
  Range<Real> result = positive.is_empty() ? positive : of_magnitudes(positive);
  // A negative base has powers only for whole exponents. Rounding to double keeps a whole number between the ends.
  if (base.low >= 0 || std::floor(to_double(exponent.high)) < to_double(exponent.low)) return result;
  const Real size = of_magnitudes(abs(base)).high;
  return {-size, size};
}

}  // namespace

template <class Real>
Range<Real> enclose(const expr::Constant& constant) {
  if (std::isnan(constant.value)) return Range<Real>::none();
  if (constant.exact && std::isfinite(constant.value)) return Range<Real>::point(constant.value);
  Real nearest = constant.value;
  if constexpr (std::is_same_v<Real, BigFloat>) {
    if (std::isfinite(constant.value)) nearest = constant.text == "pi" ? big_float_pi() : BigFloat(constant.text);
  }
  return Real(1) * Range<Real>::point(nearest);  // which rounds outward, and allows for underflow
}

template <class Real>
Range<Real> apply(expr::Op op, const Range<Real>& a, const Range<Real>& b) {
  using expr::Op;
  switch (op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::power: return power(a, b);
    case Op::min: return {std::min(a.low, b.low), std::min(a.high, b.high)};
    case Op::max: return {std::max(a.low, b.low), std::max(a.high, b.high)};
    case Op::negate: return -a;
    case Op::exp: return exponential(a);
    case Op::log: return logarithm(a);
    case Op::sqrt:
      if (a.high < 0) return Range<Real>::none();
      return {a.low > 0 ? rounding::down<Real>(sqrt(a.low)) : Real(0), rounding::up<Real>(sqrt(a.high))};
    case Op::abs: return abs(a);
    case Op::sin: return sine_or_cosine(a, true);
    case Op::cos: return sine_or_cosine(a, false);
    case Op::tanh:
      return meet(increasing<Real>(
                      a, [](const Real& x) { return tanh(x); }, 0, 0),
                  Range<Real>{-1, 1});
    default: return Range<Real>::all();
  }
}

template Range<double> enclose(const expr::Constant&);
template Range<BigFloat> enclose(const expr::Constant&);
template Range<double> apply(expr::Op, const Range<double>&, const Range<double>&);
template Range<BigFloat> apply(expr::Op, const Range<BigFloat>&, const Range<BigFloat>&);

}  // namespace metacoex::proof

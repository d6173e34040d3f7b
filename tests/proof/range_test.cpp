#include "proof/arithmetic/range.hpp"

#include <gtest/gtest.h>

#include <array>

#include "proof/arithmetic/signs.hpp"
#include "proof/boxes/ratio_box.hpp"
#include "support/draws.hpp"

namespace metacoex::proof {
namespace {

using expr::Op;

constexpr std::array range_operations{Op::add,  Op::subtract, Op::multiply, Op::divide, Op::power,
                                      Op::min,  Op::max,      Op::negate,   Op::exp,    Op::log,
                                      Op::sqrt, Op::abs,      Op::sin,      Op::cos,    Op::tanh};

/// By MPFR, in the current precision.
BigFloat value_of(Op op, const BigFloat& a, const BigFloat& b) {
  switch (op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::power: return pow(a, b);
    case Op::min: return std::min(a, b);
    case Op::max: return std::max(a, b);
    case Op::negate: return -a;
    case Op::exp: return exp(a);
    case Op::log: return log(a);
    case Op::sqrt: return sqrt(a);
    case Op::abs: return abs(a);
    case Op::sin: return sin(a);
    case Op::cos: return cos(a);
    default: return tanh(a);
  }
}

/// Small whole numbers, ordinary ones, and those whose products overflow or underflow.
double awkward_number(testing::Draws& draws) {
  const int kind = draws.integer(0, 3);
  const double sign = draws.integer(0, 1) == 0 ? 1 : -1;
  return kind == 0 ? draws.integer(-2, 2) : kind == 1 ? sign * draws.log_uniform(1e-320, 1e308) : draws.uniform(-3, 3);
}

Range<double> range_around(double value, testing::Draws& draws) {
  const auto end = [&](double far) {
    return std::array{value, value, far, awkward_number(draws)}[draws.integer(0, 3)];
  };
  return {std::min(value, end(-infinity)), std::max(value, end(infinity))};
}

TEST(Range, EveryOperationHoldsTheValueByMpfr) {
  const Precision precision(700);  // so that a sum of any two doubles is exact
  testing::Draws draws(1);
  for (int trial = 0; trial < 30'000; ++trial) {
    const Op op = range_operations[trial % range_operations.size()];
    const double a = awkward_number(draws);
    const double b = awkward_number(draws);
    const BigFloat exact = value_of(op, a, b);
    if (!isfinite(exact)) continue;
    const Range<double> first = range_around(a, draws);
    const Range<double> second = range_around(b, draws);
    const Range<double> result = apply(op, first, second);
    ASSERT_TRUE(result.low <= exact && exact <= result.high) << static_cast<int>(op) << " of " << a << " and " << b;
    const Signs signs = apply(op, Signs::of(first), Signs::of(second), {});
    const bool has_underflowed = exact == 0 && (op == Op::exp || op == Op::power);
    ASSERT_TRUE(exact > 0   ? signs.positive
                : exact < 0 ? signs.negative
                            : signs.zero || has_underflowed)
        << static_cast<int>(op);
  }
}

TEST(Range, IsNarrowAndKeepsZeroExact) {
  const Range<double> third = Range<double>::point(1) / Range<double>::point(3);
  EXPECT_LT(third.width(), 1e-15);
  EXPECT_TRUE((Range<double>{} * Range<double>::all()).is_zero());
  EXPECT_TRUE((Range<double>::point(1) - Range<double>::point(1)).is_zero());
  EXPECT_TRUE(apply(Op::log, Range<double>{-2, 0}).is_empty());
  EXPECT_TRUE((third / Range<double>{}).is_empty());
}

TEST(Range, ADecimalIsEnclosedInBothPrecisions) {
  const expr::Constant tenth{"0.1", 0.1, false};
  Range<BigFloat> precise;
  {
    const Precision precision(40);
    precise = enclose<BigFloat>(tenth);
  }
  const Precision precision(100);
  EXPECT_TRUE(precise.low * 10 < 1 && precise.high * 10 > 1 && precise.width() < 1e-38);
  EXPECT_TRUE(BigFloat(enclose<double>(tenth).low) * 10 < 1 && BigFloat(enclose<double>(tenth).high) * 10 > 1);
}

TEST(Range, AFactorIsSolvedForAcrossZero) {
  const Range<double> factor = solve_product<double>({-0.5, 10}, {-1, 2}, true, {4, 6});
  EXPECT_NEAR(factor.low, 2, 1e-14);
  EXPECT_EQ(factor.high, 10);
  EXPECT_EQ(solve_product<double>({1, 2}, {0, 1}, true, {}).high, 2);
  EXPECT_TRUE(solve_product<double>({1, 2}, {0, 1}, false, {}).is_empty());
}

TEST(RatioBox, RatiosThatContradictEachOtherEmptyItEvenAtZeroAndInfinity) {
  RatioBox<double> box(3);
  ASSERT_TRUE(box.narrow({1, 2}, {2, infinity}) && box.narrow({2, 3}, {2, infinity}) && box.close({0, 1, 2, 3}));
  EXPECT_NEAR((box[{1, 3}].low), 4, 1e-13);
  EXPECT_EQ((box[{1, 0}].low), 0);
  ASSERT_TRUE(box.narrow({3, 1}, {0.3, infinity}));
  EXPECT_FALSE(box.close({0, 1, 2, 3}));
}

}  // namespace
}  // namespace metacoex::proof

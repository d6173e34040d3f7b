#include "core/vector_exp.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "core/simd.hpp"

namespace metacoex {
namespace {

constexpr double largest_plain_exponent = 708;  // up to which exp neither overflows nor is subnormal
/// Adding this rounds a number to an integer, and leaves that in the lowest bits of the sum.
constexpr double integer_rounder = 0x1.8p52;
/// ln 2 in two parts. The first has so few digits that its multiples are exact.
constexpr double ln2_head = 0x1.62e42feep-1, ln2_tail = 0x1.a39ef35793c76p-33;
constexpr std::uint64_t exponent_bias = 1023, mantissa_bits = 52;
constexpr int taylor_degree = 13;  // its remainder is below 1e-17 for |r| <= ln(2)/2

constexpr std::array<double, taylor_degree + 1> inverse_factorials = [] {
  std::array<double, taylor_degree + 1> terms{1};
  for (int n = 1; n <= taylor_degree; ++n) terms[n] = terms[n - 1] / n;
  return terms;
}();

// exp(x) = 2^k exp(r), where x = k ln 2 + r. It has no branch, so a loop over it is vectorised.
double plain_exp(double x) {
  const double rounded = x * std::numbers::log2e + integer_rounder;
  const double k = rounded - integer_rounder;
  const double r = x - k * ln2_head - k * ln2_tail;
  double sum = inverse_factorials[taylor_degree];
#pragma GCC unroll 16
  for (int n = taylor_degree - 1; n >= 0; --n) sum = sum * r + inverse_factorials[n];
  return sum * std::bit_cast<double>((std::bit_cast<std::uint64_t>(rounded) + exponent_bias) << mantissa_bits);
}

}  // namespace

void vector_exp(std::span<const double> arguments, double* results) {
  const auto is_extreme = [](double x) { return !(std::abs(x) <= largest_plain_exponent); };
  const std::int64_t extremes = with_widest_vectors(std::ssize(arguments), [&](auto /*tag*/) {
    std::int64_t number = 0;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      number += is_extreme(arguments[i]) ? 1 : 0;
      results[i] = plain_exp(arguments[i]);
    }
    return number;
  });
  for (std::size_t i = 0; i < arguments.size() && extremes > 0; ++i) {
    if (is_extreme(arguments[i])) results[i] = std::exp(arguments[i]);
  }
}

}  // namespace metacoex

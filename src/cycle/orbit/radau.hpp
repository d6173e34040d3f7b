#pragma once

// Radau IIA collocation with five stages. It has order 9 at the ends of an interval and 6 inside, and it is L-stable,
// so it damps the stiff modes of fast dispersal. With an odd number of stages it never reverses a decaying real mode.

#include <array>

namespace metacoex::cycle::radau {

inline constexpr int stages = 5;

/// The roots of d^4/dx^4 (x^4 (x - 1)^5), after the interval's start.
inline constexpr std::array<double, stages + 1> points{
    0, 0.0571041961145176821931, 0.2768430136381238276800, 0.5835904323689168200566, 0.8602401356562194478479, 1};

constexpr double node(int stage) { return points[stage + 1]; }

/// The coefficients, by rising power, of the polynomial that is 1 at points[own] and 0 at the others from `first` on.
constexpr std::array<long double, stages + 1> lagrange(int own, int first) {
  std::array<long double, stages + 1> terms{1};
  for (int other = first; other <= stages; ++other) {
    if (other == own) continue;
    const long double gap = static_cast<long double>(points[own]) - points[other];
    for (int power = stages; power >= 0; --power)
      terms[power] = ((power > 0 ? terms[power - 1] : 0) - points[other] * terms[power]) / gap;
  }
  return terms;
}

/// Butcher's matrix: a[k][l] is the integral from 0 to node k of the polynomial that is 1 at node l and 0 at the
/// others.
inline constexpr auto a = [] {
  std::array<std::array<double, stages>, stages> matrix{};
  for (int k = 0; k < stages; ++k) {
    for (int l = 0; l < stages; ++l) {
      long double sum = 0;
      for (int power = stages - 1; power >= 0; --power) sum = (sum + lagrange(l + 1, 1)[power] / (power + 1)) * node(k);
      matrix[k][l] = static_cast<double>(sum);
    }
  }
  return matrix;
}();

/// Of the quadrature over an interval of length 1.
constexpr double weight(int stage) { return a[stages - 1][stage]; }

/// The weights of the values at `points` in the interpolating polynomial's value at x.
inline std::array<double, stages + 1> interpolation(double x) {
  static constexpr auto leading = [] {
    std::array<double, stages + 1> all{};
    for (int k = 0; k <= stages; ++k) all[k] = static_cast<double>(lagrange(k, 0)[stages]);
    return all;
  }();
  std::array<double, stages + 1> weights = leading;
  double before = 1;
  double after = 1;
  for (int k = 0; k <= stages; ++k) {
    weights[k] *= before;
    before *= x - points[k];
    weights[stages - k] *= after;
    after *= x - points[stages - k];
  }
  return weights;
}

/// The same for its slope at 0 and at 1.
inline constexpr auto end_slopes = [] {
  std::array<std::array<double, stages + 1>, 2> slopes{};
  for (int k = 0; k <= stages; ++k) {
    long double at_end = 0;
    for (int power = 1; power <= stages; ++power) at_end += power * lagrange(k, 0)[power];
    slopes[0][k] = static_cast<double>(lagrange(k, 0)[1]);
    slopes[1][k] = static_cast<double>(at_end);
  }
  return slopes;
}();

}  // namespace metacoex::cycle::radau

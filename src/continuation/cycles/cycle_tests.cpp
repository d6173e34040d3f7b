#include "continuation/cycles/cycle_tests.hpp"

#include <numbers>

namespace metacoex::continuation {

CycleTest test_following(const linalg::LogEigenvalue& multiplier) {
  // Rounding can turn a double real multiplier, as of identical patches, into a pair with a tiny angle. Tuned.
  constexpr double least_angle = 1e-4;
  if (multiplier.angle < least_angle) return {CycleTest::Kind::near_one};
  return {multiplier.angle > std::numbers::pi - least_angle ? CycleTest::Kind::near_minus_one
                                                            : CycleTest::Kind::complex_pair};
}

double CycleTest::value(const cycle::Solved& cycle) const {
  const cycle::Floquet& floquet = cycle.floquet;
  switch (kind) {
    case Kind::growth: return floquet.growth[index];
    case Kind::ranked: return floquet.multipliers[index].log_modulus;
    case Kind::range: return -floquet.margin;
    case Kind::period: return std::log(cycle.orbit.duration()) - target;
    default: break;
  }
  double nearest = not_a_number;
  for (const linalg::LogEigenvalue& multiplier : floquet.multipliers) {
    if (test_following(multiplier).kind == kind && !(std::abs(nearest) < std::abs(multiplier.log_modulus)))
      nearest = multiplier.log_modulus;
  }
  return nearest;
}

std::vector<CycleTest> tests_that_cross(const cycle::Solved& a, const cycle::Solved& b) {
  std::vector<CycleTest> crossing;
  const auto consider = [&](const CycleTest& test) {
    const double before = test.value(a);
    const double after = test.value(b);
    const double unclear = test.kind == CycleTest::Kind::range ? 0 : unclear_cycle_test;
    if (std::min(before, after) < -unclear && std::max(before, after) > unclear) crossing.push_back(test);
  };
  for (int i = 0; i < count(a.floquet.growth); ++i) consider({CycleTest::Kind::growth, i});
  for (int i = 0; i < std::min(count(a.floquet.multipliers), count(b.floquet.multipliers)); ++i)
    consider({CycleTest::Kind::ranked, i});
  consider({CycleTest::Kind::range});
  return crossing;
}

double instability(const cycle::Solved& cycle) {
  double largest = cycle.floquet.of_residents();
  for (const double growth : cycle.floquet.growth) update_max(largest, growth);
  if (cycle.floquet.margin < 0) update_max(largest, -cycle.floquet.margin);
  return largest;
}

bool runs_round_twice(const cycle::Orbit& orbit) {
  return (!orbit.field->has_seasons || (orbit.arcs.back().year + 1) % 2 == 0) && repeats_itself(orbit, 2);
}

bool nearly_repeats(const cycle::Orbit& orbit) {
  constexpr double near_share = 0.01;  // of the amplitude; tuned
  const double near = near_share * std::min(1.0, orbit.amplitude());
  return (!orbit.field->has_seasons || (orbit.arcs.back().year + 1) % 2 == 0) && self_distance(orbit, 2, near) < near;
}

int evident_doublings(const cycle::Orbit& orbit) {
  constexpr double near_share = 0.3;  // of the amplitude; tuned
  constexpr int most = 8;
  const double near = near_share * orbit.amplitude();
  const auto repeats = [&](int parts) {
    return orbit.field->has_seasons ? (orbit.arcs.back().year + 1) % parts == 0
                                    : self_distance(orbit, parts, near) < near;
  };
  int doublings = 0;
  while (doublings < most && repeats(2 << doublings)) ++doublings;
  return doublings;
}

}  // namespace metacoex::continuation

#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <complex>
#include <numbers>

#include "support/cases.hpp"
#include "support/consumer_resource.hpp"
#include "support/dense.hpp"
#include "support/draws.hpp"

namespace metacoex {
namespace {

using testing::only_state;
using testing::typed;

/// A predator and its prey, and a slow variable that both feeds on them and feeds back, so that its modes near zero are
/// part of the same matrix.
Case slow_ring(const std::string& capacity) {
  return typed(
      "species C\nvariable R, W\nparameter K, feedback\ndR/dt = R*(1 - R/K) - R*C/(1 + R) + feedback*(W - R)\n"
      "dC/dt = (R/(1 + R) - 0.4)*C\ndW/dt = 1e-4*(R - W)\ndisperse R at 1\ndisperse C at 1\ndisperse W at 1e-4",
      400, "feedback = 1e-9\nK = " + capacity + "\n[network]\nkind = 'ring'");
}

// At R = 2/3 the uniform mode has the trace 0.4 - 14/(15 K) and the determinant 0.24 (1 - 2/(3 K)).
TEST(LargeSystems, AnUnstablePairIsFoundBehindHundredsOfSlowModes) {
  const double trace = 0.4 - 14 / (15 * 2.4);
  const Summary summary = only_state(slow_ring("2.4")).summary;
  EXPECT_EQ(summary.status, Status::unstable);
  EXPECT_NEAR(summary.eigen_re, trace / 2, 1e-8);
  EXPECT_NEAR(summary.eigen_im, std::sqrt(0.24 * (1 - 2 / (3 * 2.4)) - trace * trace / 4), 1e-8);
  EXPECT_EQ(only_state(slow_ring("2.3")).summary.status, Status::stable);
}

TEST(LargeSystems, ASweepLocatesThatPairsHopfPoint) {
  const Sweep result = sweep(slow_ring("2"), Axis::parse("K=2.2:2.5:2"));
  ASSERT_EQ(result.events.size(), 1);
  EXPECT_EQ(result.events[0].kind, EventKind::hopf);
  EXPECT_NEAR(result.events[0].x, 7.0 / 3, 1e-7);
  EXPECT_TRUE(result.problems.empty());
}

// On a ring, mode k sees each rate of leaving d as a loss of d (1 - cos(2 pi k/M)).
TEST(LargeSystems, TheLeadingModeOfARingMatchesTheDispersionRelation) {
  constexpr int patches = 120;
  constexpr double slow = 3;
  constexpr double fast = 5;
  const Summary summary = only_state(typed("variable u, v\ndu/dt = 2 - 5*u + u^2*v\ndv/dt = 4*u - u^2*v\n" +
                                               fmt::format("disperse u at {}\ndisperse v at {}", slow, fast),
                                           patches, "[network]\nkind = 'ring'"))
                              .summary;
  std::complex<double> leading(-1e9, 0);
  for (int k = 0; k < patches; ++k) {
    const double loss = 1 - std::cos(2 * std::numbers::pi * k / patches);
    const double a = 3 - slow * loss;
    const double d = -4 - fast * loss;
    const std::complex<double> root = (a + d) / 2 + std::sqrt(std::complex<double>((a - d) * (a - d) / 4 - 16));
    if (root.real() > leading.real()) leading = root;
  }
  EXPECT_EQ(summary.status, Status::stable);
  EXPECT_NEAR(summary.eigen_re, leading.real(), 1e-9);
  EXPECT_NEAR(summary.eigen_im, leading.imag(), 1e-9);
}

TEST(LargeSystems, AllToAllMatchesAHandWrittenJacobian) {
  testing::Draws draws(1);
  for (int trial = 0; trial < 6; ++trial) {
    const testing::ConsumerResource model{trial % 2 == 0, draws.matrix(5, 30, 1, 3), draws.vector(30, 0.8, 2),
                                          draws.log_uniform(1e-3, 1), draws.log_uniform(1e-3, 10)};
    const Equilibrium state = only_state(parse_case(model.case_text()));
    const std::vector<double> x = testing::flat_densities(state);
    linalg::Matrix<double> jacobian(count(x));
    model.ode().jacobian(x.data(), jacobian[0]);
    const std::complex<double> expected = testing::eigen_rightmost(jacobian);
    EXPECT_NEAR(state.summary.eigen_re, expected.real(), 1e-10) << "trial " << trial;
    EXPECT_NEAR(state.summary.eigen_im, expected.imag(), 1e-10) << "trial " << trial;
  }
}

TEST(LargeSystems, AnInfiniteRateBesideAFiniteOneIsTheLimitOfLargeOnes) {
  for (const std::string network : {"kind = 'all'", "kind = 'grid'\ncolumns = 9"}) {
    const Case source = parse_case(
        "model = 'biotic-resource'\npatches = 81\n[sets]\nconsumers = 3\n[parameters]\nalpha = 0.3\nbeta = 0.3\n"
        "c = { draw = 'uniform', from = 1, to = 3 }\nB = { draw = 'uniform', from = 0.8, to = 2 }\n[network]\n" +
        network);
    for (const char* rate : {"alpha", "beta"}) {
      const Equilibrium limit = only_state(Case(source).set(rate, "inf"));
      const Equilibrium near = only_state(Case(source).set(rate, 1e8));
      EXPECT_EQ(limit.summary.composition, near.summary.composition);
      EXPECT_NEAR(limit.summary.eigen_re, near.summary.eigen_re, 1e-6);
      const std::vector<double> x = testing::flat_densities(limit);
      const std::vector<double> y = testing::flat_densities(near);
      for (int i = 0; i < count(x); ++i) EXPECT_NEAR(x[i], y[i], 1e-4);
    }
  }
}

// The even state loses its stability at D = 8.7. Integration from noise at D = 10 ends in a steady pattern.
TEST(LargeSystems, AMapFindsThePatternThatGrowsFromAnUnstableEvenState) {
  const Case source = typed(
      "species U, V\nparameter d, D\ndU/dt = 0.1 - U + U^2*V\ndV/dt = 0.9 - U^2*V\ndisperse U at d\ndisperse V at D",
      40, "d = 1\nD = 5\n[network]\nkind = 'ring'");
  for (const MapCell& cell : map(source, Axis::parse("D=10:10.5:2"), Axis::parse("d=1:0.99:2")).cells)
    EXPECT_NE(cell.states[0].status, Status::unstable) << cell.x << ", " << cell.y;
}

TEST(LargeSystems, AConservedTotalIsNeutral) {
  const Case source = typed(
      "species I\nvariable S\nparameter b\ndS/dt = I - b*S*I\ndI/dt = b*S*I - I\ndisperse S at 0.3\ndisperse I at 0.1",
      300, "b = { draw = 'uniform', from = 1, to = 3 }\n[network]\nkind = 'ring'");
  for (const Equilibrium& state : solve(source).equilibria) EXPECT_EQ(state.summary.status, Status::neutral);
}

}  // namespace
}  // namespace metacoex

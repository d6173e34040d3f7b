#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "support/cases.hpp"
#include "support/cycles.hpp"
#include "support/integration.hpp"

namespace metacoex::testing {
namespace {

using std::numbers::pi;

Case predator_and_prey(const std::string& more = "", int patches = 1, const std::string& rest = "K = 4") {
  return typed("species n, p\nparameter K\ndn/dt = n*(1 - n/K) - n*p/(1 + n)\ndp/dt = p*(2*n/(1 + n) - 1)\n" + more,
               patches, rest);
}

// In polar coordinates around (3, 3), r' = r (mu + r^2 - r^4) and the angle turns at rate 1.
TEST(Cycles, ACircleHasItsClosedForm) {
  const double mu = -0.1;
  const double square = (1 + std::sqrt(1 + 4 * mu)) / 2;
  const Cycle cycle = only_cycle(circle().set("mu", mu).set("m", 2));
  expect_close(cycle.period, 2 * pi);
  expect_close(cycle.ranges[0].mean, 3);
  expect_close(cycle.ranges[0].min, 3 - std::sqrt(square));
  expect_close(cycle.ranges[1].max, 3 + std::sqrt(square));
  expect_close(cycle.summary.eigen_re, 2 * square * (1 - 2 * square));
  expect_close(cycle.absent.at(0).growth_rate, square / 2 - 2);
  EXPECT_EQ(cycle.times.back(), cycle.period);
  for (const auto& state : cycle.orbit) expect_close(std::hypot(state[0][0] - 3, state[1][0] - 3), std::sqrt(square));
}

// The values are from an independent calculation.
TEST(Cycles, TroughsFarBelowOneKeepTheirDigits) {
  const Cycle cycle = only_cycle(predator_and_prey().set("K", 100));
  expect_close(cycle.period, 283.8780357385);
  expect_close(cycle.ranges[0].min, 3.682584582719e-59, 1e-7);
  expect_close(cycle.summary.eigen_re, -0.4664803056271);
}

// On any cycle the predator's per-capita rate averages to zero, so the mean of n/(1 + n) is 1/2.
TEST(Cycles, ATroughMayLieBelowTheRangeOfDouble) {
  const Cycle cycle = only_cycle(predator_and_prey("output fed = n/(1 + n)").set("K", 700));
  EXPECT_LT(cycle.ranges[0].log10_trough, -350);
  expect_close(cycle.summary.outputs.at(0), 0.5, 1e-7);
}

TEST(Cycles, TheyAreSoughtUnaskedOnlyWhereNoEquilibriumIsStable) {
  EXPECT_FALSE(solve(predator_and_prey().set("K", 2)).has_sought_cycles);
  const Solution solution = solve(predator_and_prey());
  EXPECT_EQ(verdicts(solution.equilibria), "unstable n+p");
  expect_close(solution.cycles.at(0).period, 13.07809901144);
  EXPECT_TRUE(solve(predator_and_prey().set("K", 2), {.cycles = true}).cycles.empty());
}

TEST(Cycles, AnInvaderOfTheCycleJoinsIt) {
  const Cycle cycle = only_cycle(two_consumers());
  EXPECT_EQ(cycle.summary.composition, "n+p+q");
  expect_close(cycle.ranges[0].mean, 1.2);  // q's mortality
  expect_close(cycle.summary.eigen_re, -0.01954964392987, 1e-7);
}

// With ever faster mixing, the invader's rate tends to the mean of its rates in the two patches, as 1/d.
TEST(Cycles, FastDispersalTendsToItsLimit) {
  const Case source = typed(
      "species n, p, q\nparameter c, m, d\ndn/dt = n*(1 - n/4) - n*p/(1 + n) - c*n*q\ndp/dt = p*(2*n/(1 + n) - 1)\n"
      "dq/dt = q*(c*n - m)\ndisperse n at 1\ndisperse p at 1\ndisperse q at d",
      2, "c = [2, 0]\nm = [1.5, 1.6]\nd = 1e4");
  const Cycle mixed = only_cycle(Case(source).set("d", "inf"));
  expect_close(mixed.absent.at(0).growth_rate, mixed.ranges[0].mean - 1.55);
  expect_close(only_cycle(source).absent.at(0).growth_rate, -0.05366838644352, 1e-7);
}

// The patches' difference grows at the rate 300 - 2d. A scheme that took long steps would damp it.
TEST(Cycles, AFastInstabilityIsNotDamped) {
  const auto source = [](double dispersal) {
    return predator_and_prey(
               "variable w in (-inf, inf)\nparameter d\ndw/dt = 300*(w - inflow(w))/2 - w - w^3\ndisperse w at d\n"
               "disperse n at 1\ndisperse p at 1",
               2, "K = 4\nd = 1")
        .set("d", dispersal);
  };
  EXPECT_LT(std::abs(only_cycle(source(200)).orbit[0][2][0]), 1e-6);
  EXPECT_GT(std::abs(only_cycle(source(100)).orbit[0][2][0]), 9);
}

TEST(Cycles, AConservedTotalHasNoMultiplier) {
  const std::string rates = "species P, Z\ndP/dt = P*(N/(0.5 + N) - Z/(0.4 + P))\ndZ/dt = Z*(0.6*P/(0.4 + P) - 0.3)\n";
  const Cycle reduced = only_cycle(typed(rates + "let N = 3 - P - Z"));
  const Cycle whole = only_cycle(
      typed(rates + "variable N\ndN/dt = 0.4*P*Z/(0.4 + P) + 0.3*Z - P*N/(0.5 + N)\nconserve N + P + Z = 3"));
  expect_close(whole.period, reduced.period);
  expect_close(whole.summary.eigen_re, reduced.summary.eigen_re, 1e-7);
}

// A relay oscillator: x'' + 2 z x' + x = sign(x'). Each half turn is a damped swing around 1 or -1 with the ratio
// q = exp(-pi z/w), where w^2 = 1 - z^2. So the amplitude is (1 + q)/(1 - q), and the multiplier q^2.
TEST(Cycles, AStepInTheRatesChangesTheMultiplier) {
  const double damping = 0.2;
  const double frequency = std::sqrt(1 - damping * damping);
  const double ratio = std::exp(-pi * damping / frequency);
  const Cycle cycle =
      only_cycle(typed("variable x in (-inf, inf), v in (-inf, inf)\ndx/dt = v\ndv/dt = if(v > 0, 1, -1) - 0.4*v - x"));
  expect_close(cycle.period, 2 * pi / frequency);
  expect_close(cycle.ranges[0].max, (1 + ratio) / (1 - ratio));
  expect_close(cycle.summary.eigen_re, -damping);
}

TEST(Cycles, AKinkAgreesWithIntegration) {
  const Ode ode{2,
                [](const double* u, double* rates) {
                  const double eaten = std::min(std::exp(u[0]) / (1 + std::exp(u[0])), 0.7);
                  rates[0] = 1 - std::exp(u[0]) / 4 - eaten * std::exp(u[1] - u[0]);
                  rates[1] = 2 * eaten - 1;
                },
                {}};
  std::vector<double> u{0, 0};
  const auto found = integrate_to_cycle(ode, u, {1e-14, 1e-12, 5}, 1e-8, 1e4);
  const Cycle cycle =
      only_cycle(typed("species n, p\nlet f = min(n/(1 + n), 0.7)\ndn/dt = n*(1 - n/4) - f*p\ndp/dt = p*(2*f - 1)"));
  EXPECT_GT(cycle.ranges[0].max, 0.7 / 0.3);
  expect_close(cycle.period, found.value_or(Repetition()).period, 1e-7);
}

TEST(Cycles, AContinuumOfCyclesIsNeverStable) {
  const Solution solution = solve(typed("species n, p\ndn/dt = n*(1 - p)\ndp/dt = p*(n - 1)"), {.cycles = true});
  for (const Cycle& cycle : solution.cycles) EXPECT_EQ(cycle.summary.status, Status::undecided);
  EXPECT_FALSE(solution.cycles.empty() && solution.irregular.empty());
}

TEST(Cycles, ChaosHasNoStableCycleAndSaysSo) {
  const Solution solution = solve(food_chain().set("b", 3));
  EXPECT_TRUE(solution.cycles.empty());
  EXPECT_EQ(solution.irregular, std::vector<std::string>{"x+y+z"});
}

TEST(Cycles, ADoubledCycleHasItsLeastPeriod) {
  expect_close(only_cycle(food_chain().set("b", 2.33)).period, 127.7895415276);
}

TEST(Cycles, IdenticalPatchesInStepHaveTheCycleOfOne) {
  const Cycle alone = only_cycle(predator_and_prey());
  const Cycle ring =
      only_cycle(predator_and_prey("disperse n at 3\ndisperse p at 3", 6, "K = 4\n[network]\nkind = \"ring\""));
  expect_close(ring.period, alone.period);
  expect_close(ring.summary.eigen_re, alone.summary.eigen_re, 1e-7);
}

TEST(Cycles, TooManyDensitiesAreRefusedOrNamed) {
  const Case large = predator_and_prey("disperse n at 3\ndisperse p at 3", 121);
  EXPECT_NE(refusal([&] { solve(large, {.cycles = true}); }).find("242 densities"), std::string::npos);
  EXPECT_NE(solve(large, {.search = 0}).searched_for_cycles.find("not sought"), std::string::npos);
}

}  // namespace
}  // namespace metacoex::testing

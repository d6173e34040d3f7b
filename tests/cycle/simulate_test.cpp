#include <gtest/gtest.h>

#include <cmath>

#include "support/cases.hpp"
#include "support/cycles.hpp"

namespace metacoex::testing {
namespace {

TEST(Simulate, LogisticGrowthFromATinyStart) {
  const Simulation run = simulate(typed("species N\ndN/dt = N*(1 - N)"), {{"N=1e-40"}, 100, 11});
  ASSERT_EQ(run.times.size(), 11U);
  for (int i = 0; i < 11; ++i) expect_close(run.values[i][0][0], 1 / (1 + (1e40 - 1) * std::exp(-10.0 * i)), 1e-7);
}

TEST(Simulate, ADensityComesBackFromBelowTheRangeOfDouble) {
  const Simulation run = simulate(
      typed("time t period 2000\nspecies N\ndN/dt = N*if(t < 1000, -1, 1)\ndisperse N at 1", 2), {{"N=1"}, 2000, 3});
  EXPECT_EQ(run.values[1][0][0], 0);
  expect_close(run.values[2][0][1], 1, 1e-6);
}

TEST(Simulate, NoShortHarvestIsMissedInAnyYear) {
  for (const std::string harvest : {"exp(-((t - 100.3)/0.01)^2)/(0.01*sqrt(pi))", "if(abs(t - 100.3) < 0.25, 2, 0)"}) {
    const Simulation run =
        simulate(typed("time t period 365\nspecies N\ndN/dt = -N*" + harvest), {{"N=1"}, 40 * 365, 2});
    ASSERT_EQ(run.values.size(), 2U);
    expect_close(run.values[1][0][0], std::exp(-40), 1e-5);
  }
}

TEST(Simulate, AnEmptyPatchIsColonised) {
  const Simulation run = simulate(typed("species N\ndN/dt = 0*N\ndisperse N at 1", 2), {{"N=0", "N@1=2"}, 1, 2});
  EXPECT_EQ(run.values[0][0][1], 0);
  expect_close(run.values[1][0][1], 1 - std::exp(-2));
}

TEST(Simulate, ATotalIsMetOrTheStartIsRefused) {
  const Case source = typed("species S, I\ndS/dt = I - S*I\ndI/dt = S*I - I\nconserve S + I = 5");
  const Simulation run = simulate(source, {{"I=1"}, 50, 2});
  expect_close(run.values[0][0][0], 4);
  expect_close(run.values[1][1][0], 4);
  EXPECT_NE(refusal([&] {
              simulate(source, {{"I=1", "S=1"}});
            }).find("does not have its conserved value"),
            std::string::npos);
  EXPECT_NE(refusal([&] { simulate(source, {{"J=1"}}); }).find("unknown species or variable 'J'"), std::string::npos);
  EXPECT_NE(refusal([&] { simulate(source, {{"I=-1"}}); }).find("cannot be negative"), std::string::npos);
}

TEST(Simulate, WhatCannotBeIntegratedIsAProblem) {
  const Simulation explosion = simulate(typed("species N\ndN/dt = N^2"), {{"N=1"}, 2, 5});
  EXPECT_EQ(explosion.times.size(), 2U);
  EXPECT_NEAR(explosion.problems.at(0).at[0], 1, 1e-6);
  const Simulation sliding = simulate(typed("species N\ndN/dt = N*if(N < 1, 1, -1)"));
  EXPECT_NE(sliding.problems.at(0).cause.find("step of if()"), std::string::npos);
}

}  // namespace
}  // namespace metacoex::testing

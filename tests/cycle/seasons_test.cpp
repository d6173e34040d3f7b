#include <gtest/gtest.h>

#include <cmath>

#include "support/cases.hpp"
#include "support/cycles.hpp"

namespace metacoex::testing {
namespace {

/// It grows logistically for a share of the year, and then dies at rate m.
Case summer_and_winter() {
  return typed(
      "time t period T\nspecies N\nparameter T = 4, share = 0.5, m = 0.5\ndN/dt = if(t < share*T, N*(1 - N), -m*N)");
}

bool says(const std::string& message, const char* words) { return message.find(words) != std::string::npos; }

// The per-capita rate averages to zero, so the mean of N is r. The exponent is minus that mean.
TEST(Seasons, ASmoothYear) {
  const Cycle cycle = only_cycle(typed("time t period 3\nspecies N\ndN/dt = N*(0.5 + 2*sin(2*pi*t/3) - N)"));
  EXPECT_EQ(cycle.period, 3);
  expect_close(cycle.ranges[0].mean, 0.5);
  expect_close(cycle.summary.eigen_re, -0.5);
}

// With the summer's growth G = e^2 and the winter's survival S = e^-1, the peak is (G - 1/S)/(G - 1).
TEST(Seasons, AStepHasItsClosedForm) {
  const Cycle cycle = only_cycle(summer_and_winter());
  const double peak = (std::exp(2) - std::exp(1)) / (std::exp(2) - 1);
  expect_close(cycle.ranges[0].max, peak);
  expect_close(cycle.ranges[0].min, peak * std::exp(-1));
  expect_close(cycle.summary.eigen_re, -0.25);
}

// Over a cycle the per-capita rate averages to zero, whatever the shape of the harvest. So the mean is 1 - h/3.65.
TEST(Seasons, AHarvestOfAnyShapeAndLengthIsFoundOnce) {
  for (const std::string harvest : {"exp(-((t - 100.3)/w)^2)/(w*sqrt(pi))", "if(abs(t - 100.3) < w/2, 1/w, 0)"}) {
    for (const double width : {3.0, 0.01}) {
      const Case source =
          typed("time t period 365\nspecies N\nparameter w = 1, h = 2\ndN/dt = N*(0.01*(1 - N) - h*" + harvest + ")")
              .set("w", width);
      expect_close(only_cycle(source).ranges[0].mean, 1 - 2 / 3.65);
      expect_close(only_cycle(Case(source).set("h", 5)).absent.at(0).growth_rate, 0.01 - 5.0 / 365);
    }
  }
}

TEST(Seasons, TheEmptyStateIsACycleToo) {
  const Cycle cycle = only_cycle(summer_and_winter().set("m", 3));
  EXPECT_EQ(cycle.summary.composition, "none");
  expect_close(cycle.absent.at(0).growth_rate, -1);
}

TEST(Seasons, AShortPulseIsNotSteppedOver) {
  const Cycle cycle =
      only_cycle(typed("time t period 100\nvariable R\ndR/dt = if(abs(t - 37) < 0.01, 500, 0) - 0.02*R"));
  expect_close(cycle.ranges[0].mean, 500 * 0.02 / 100 / 0.02);
}

// A breeding pulse with Ricker's density dependence on a delayed copy of the density overshoots every other year.
TEST(Seasons, ACycleOfTwoYears) {
  const Case source = typed(
      "time t period 1\nspecies N\nvariable M\nparameter r = 2.3\ndN/dt = if(t < 0.5, 0, 2*N*(r - M))\n"
      "dM/dt = if(t < 0.5, 80*(N - M), 0)");
  const Cycle cycle = only_cycle(source);
  EXPECT_EQ(cycle.period, 2);
  expect_close(cycle.ranges[0].min + cycle.ranges[0].max, 2 * 2.3);  // as for any 2-cycle of Ricker's map
  const Sweep line = sweep(source, {"r", 1.5, 2.4, 4});
  ASSERT_EQ(line.events.size(), 1U);
  EXPECT_EQ(line.events[0].kind, EventKind::doubling);
  expect_close(line.events[0].x, 2, 1e-7);
}

// The species persists if share > m/(1 + m).
TEST(Seasons, TheBoundaryOfPersistence) {
  const Sweep line = sweep(summer_and_winter(), {"share", 0, 1, 5});
  ASSERT_EQ(line.events.size(), 1U);
  expect_close(line.events[0].x, 1.0 / 3, 1e-7);
  EXPECT_EQ(line.events[0].before + " " + line.events[0].after, "none N");
  const Boundaries diagram = boundaries(summer_and_winter(), {"m", 0.1, 2, 21}, {"share", 0.05, 0.95, 21});
  EXPECT_TRUE(diagram.problems.empty());
  ASSERT_EQ(diagram.curves.size(), 1U);
  for (const Vertex& at : diagram.curves[0].vertices) EXPECT_NEAR(at.y, at.x / (1 + at.x), 1e-5);
  for (const MapCell& cell : map(summer_and_winter(), {"m", 0.1, 2, 9}, {"share", 0.05, 0.95, 12}).cells)
    EXPECT_EQ(cell.cycles.at(0).summary.composition, cell.y > cell.x / (1 + cell.x) ? "N" : "none");
}

TEST(Seasons, BadInputIsRefusedWithItsCause) {
  EXPECT_TRUE(
      says(refusal([] { solve(summer_and_winter().set("T", 0)); }), "case.toml:2: the period is 0, outside its range"));
  EXPECT_TRUE(says(refusal([] { solve(typed("species N\ndN/dt = N*(sin(t) - N)")); }), "time t period"));
  EXPECT_TRUE(says(refusal([] { solve(typed("time t\nspecies N\ndN/dt = -N")); }), "'period'"));
  EXPECT_TRUE(
      says(refusal([] { solve(typed("time t period N\nspecies N\ndN/dt = -N")); }), "only numbers and parameters"));
  EXPECT_TRUE(
      says(refusal([] { solve(typed("time t period T\nparameter T\nspecies N\ndN/dt = -N", 2, "T = [1, 2]")); }),
           "same in all patches"));
  EXPECT_TRUE(says(refusal([] { equilibria(summer_and_winter()); }), "has seasons"));
  EXPECT_TRUE(says(refusal([] { limits(summer_and_winter()); }), "has seasons"));
  EXPECT_TRUE(says(refusal([] { solve(summer_and_winter(), {.prove = true}); }), "covers equilibria only"));
}

TEST(Seasons, TheirWordsAreNotReserved) {
  EXPECT_EQ(verdicts(typed("species time\nparameter t = 2, period = 1\ndtime/dt = time*(t - period*time)")),
            "stable time");
}

}  // namespace
}  // namespace metacoex::testing

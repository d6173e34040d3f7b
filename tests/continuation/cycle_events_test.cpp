#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "support/cases.hpp"
#include "support/cycles.hpp"

namespace metacoex::testing {
namespace {

using Events = std::vector<std::pair<EventKind, double>>;

void expect_events(const Sweep& line, const Events& expected, double tolerance = 1e-7) {
  EXPECT_TRUE(line.problems.empty());
  ASSERT_EQ(line.events.size(), expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    EXPECT_EQ(to_string(line.events[i].kind), to_string(expected[i].first));
    EXPECT_NEAR(line.events[i].x, expected[i].second, tolerance);
  }
}

/// The unit circle, beside two more variables with these rates.
Case beside_a_circle(const std::string& rates) {
  return typed(
      "variable x in (-inf, inf), y in (-inf, inf), v in (-inf, inf), w in (-inf, inf)\nparameter a = 0, b = 0\n"
      "dx/dt = x*(1 - x^2 - y^2) - y\ndy/dt = y*(1 - x^2 - y^2) + x\n" +
      rates);
}

TEST(CycleEvents, AFoldAnInvasionAndASubcriticalHopfPoint) {
  const Sweep line = sweep(circle(), {"mu", -0.5, 0.2, 8}, {.cycles = true});
  expect_events(line, {{EventKind::cycle_fold, -0.25}, {EventKind::cycle_invasion, -0.09}, {EventKind::hopf, 0}});
  for (const SweepPoint& point : line.points) {
    ASSERT_EQ(point.cycles.size(), point.x > -0.25 ? 1U : 0U);
    if (point.x > -0.25)
      expect_close(point.cycles[0].ranges[0].max, 3 + std::sqrt((1 + std::sqrt(1 + 4 * point.x)) / 2));
  }
}

// The first doubling is from an independent calculation.
TEST(CycleEvents, ACascadeOfDoublingsStops) {
  const Sweep line = sweep(food_chain(), {"b", 2.2, 2.42, 3}, {.cycles = true});
  ASSERT_GE(line.events.size(), 3U);
  expect_close(line.events[0].x, 2.290883219751, 1e-7);
  for (int i = 0; i < 3; ++i) EXPECT_EQ(line.events[i].kind, EventKind::doubling);
  EXPECT_FALSE(line.events[1].abrupt || line.events[1].is_last_doubling);
  EXPECT_TRUE(std::any_of(line.events.begin(), line.events.end(),
                          [](const SweepEvent& event) { return event.is_last_doubling; }));
}

TEST(CycleEvents, SymmetryBreaksAndATorusAppears) {
  const Sweep pitchfork =
      sweep(beside_a_circle("dv/dt = -v\ndw/dt = (a + x^2)*w - w^3"), {"a", -1, 0.1, 3}, {.cycles = true});
  expect_events(pitchfork, {{EventKind::cycle_branch, -0.5}});
  EXPECT_EQ(pitchfork.points.back().cycles.size(), 2U);
  const Case torus = beside_a_circle("let g = a + x^2 - v^2 - w^2\ndv/dt = g*v - 0.3*w\ndw/dt = g*w + 0.3*v");
  expect_events(sweep(torus, {"a", -1, 0.1, 3}, {.cycles = true}), {{EventKind::torus, -0.5}});
}

// On the unit circle the angle turns at the rate a - x, so the period is 2 pi/sqrt(a^2 - 1).
TEST(CycleEvents, ACycleEndsOnASaddleNode) {
  const Case source = typed(
      "variable x in (-inf, inf), y in (-inf, inf)\nparameter a = 2\n"
      "dx/dt = x*(1 - x^2 - y^2) - y*(a - x)\ndy/dt = y*(1 - x^2 - y^2) + x*(a - x)");
  const Sweep line = sweep(source, {"a", 0.7, 2, 3}, {.cycles = true});
  const auto end = std::find_if(line.events.begin(), line.events.end(),
                                [](const auto& event) { return event.kind == EventKind::homoclinic; });
  ASSERT_NE(end, line.events.end());
  EXPECT_NEAR(end->x, 1, 1e-5);
  EXPECT_FALSE(end->on_rise);
}

// The values are from an independent calculation.
TEST(CycleEvents, ACycleEndsOnSaddlesAndALongPeriodAloneIsNoEnd) {
  const Case harvested =
      typed("species x, y\nparameter q = 0.69\ndx/dt = 3*x*(1 - x) - x*y - q*(1 - exp(-5*x))\ndy/dt = y*(3*x - 1)");
  expect_events(sweep(harvested, {"q", 0.62, 0.75, 4}, {.cycles = true}),
                {{EventKind::hopf, 0.671594}, {EventKind::homoclinic, 0.708073}}, 2e-6);
  expect_events(sweep(two_consumers().set("m", 200), {"K", 2, 100, 3}, {.cycles = true}), {{EventKind::hopf, 3}});
}

// The circles fold at mu = -1/4, and z invades where r^2 = 2m, which is at mu = 4m^2 - 2m.
TEST(CycleCurves, TheyHaveTheirClosedForms) {
  const Boundaries diagram = boundaries(circle(), {"mu", -0.4, 0.2, 21}, {"m", 0.1, 0.7, 21}, {.cycles = true});
  EXPECT_TRUE(diagram.problems.empty());
  int invasions = 0;
  for (const Boundary& curve : diagram.curves) {
    invasions += curve.kind == EventKind::cycle_invasion ? 1 : 0;
    // Its ends may be joined to a neighbour's chord.
    for (std::size_t i = 1; i + 1 < curve.vertices.size(); ++i) {
      const auto [mu, m] = curve.vertices[i];
      EXPECT_NEAR(mu,
                  curve.kind == EventKind::hopf         ? 0
                  : curve.kind == EventKind::cycle_fold ? -0.25
                                                        : 4 * m * m - 2 * m,
                  1e-5);
    }
  }
  EXPECT_EQ(invasions, 2);
  ASSERT_EQ(diagram.regions.size(), 5U);
  EXPECT_TRUE(diagram.regions[diagram.region_at(-0.3, 0.5)].cycles.empty());
  EXPECT_EQ(diagram.regions[diagram.region_at(-0.1, 0.2)].cycles.at(0).summary.composition, "z");
  EXPECT_EQ(diagram.regions[diagram.region_at(0.1, 0.65)].cycles.at(0).summary.composition, "none");
}

// Beside the stable equilibrium the cycle has to pass from band to band, since most bands have no search.
TEST(CycleMaps, EveryCellHasItsCycleWithAnyThreads) {
  const auto table = [](int threads) {
    const CoexistenceMap whole = map(circle(), {"m", 0.1, 0.7, 6}, {"mu", -0.295, 0.105, 41},
                                     {.search = 2, .progress = {}, .threads = threads, .cycles = true});
    for (const MapCell& cell : whole.cells)
      EXPECT_EQ(cell.cycles.size(), cell.y > -0.25 ? 1U : 0U) << cell.x << " " << cell.y;
    std::ostringstream text;
    Report(whole).write_csv(text, "cycles");
    return text.str();
  };
  EXPECT_EQ(table(1), table(2));
}

TEST(CycleEnsembles, AStableCycleCountsAsAState) {
  const Case source = typed("species n, p\nparameter K\ndn/dt = n*(1 - n/K) - n*p/(1 + n)\ndp/dt = p*(2*n/(1 + n) - 1)",
                            1, "K = { draw = \"uniform\", from = 3.5, to = 5 }");
  EXPECT_EQ(ensemble(source, {}, {.replicates = 3}).points().at(0).replicates.no_stable, 3);
  const Ensemble cycling = ensemble(source, {}, {.replicates = 3, .cycles = true});
  EXPECT_EQ(cycling.points().at(0).replicates.one_stable, 3);
  EXPECT_EQ(Report(cycling).columns("cycles").at(1).integers.size(), 3U);
}

TEST(CycleClaims, TheyHoldFailOrAreUndecided) {
  const auto verdict = [](const std::string& claim) {
    return verify(
               {typed("time t period 3\nspecies N\ndN/dt = N*(0.5 + 2*sin(2*pi*t/3) - N)", 1, "[[claim]]\n" + claim)})
        .claims.at(0)
        .verdict;
  };
  EXPECT_EQ(
      verdict(
          "composition = \"N\"\nequals = { period = 3, N = 0.5, exponent = -0.5 }\nholds = \"min_N < 0.5 < max_N\""),
      Verdict::holds);
  EXPECT_EQ(verdict("equals = { mean_N = 0.5001 }"), Verdict::fails);
  EXPECT_EQ(verdict("stable_states = 0"), Verdict::fails);
  EXPECT_EQ(verdict("holds = \"mean_N < 0.5\""), Verdict::undecided);
}

}  // namespace
}  // namespace metacoex::testing

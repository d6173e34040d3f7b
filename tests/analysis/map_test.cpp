#include <gtest/gtest.h>

#include "support/cases.hpp"

namespace metacoex::testing {
namespace {

void expect_each_cell_as_solve(const Case& source, const Axis& x, const Axis& y) {
  for (const MapCell& cell : map(source, x, y).cells) {
    SCOPED_TRACE(std::to_string(cell.x) + ", " + std::to_string(cell.y));
    const std::vector<Equilibrium> expected = solve(Case(source).set(x.name, cell.x).set(y.name, cell.y)).equilibria;
    ASSERT_EQ(cell.states.size(), expected.size()) << verdicts(expected);
    for (std::size_t i = 0; i < expected.size(); ++i) {
      EXPECT_EQ(cell.states[i].status, expected[i].summary.status);
      EXPECT_EQ(cell.states[i].composition, expected[i].summary.composition);
      EXPECT_NEAR(cell.states[i].eigen_re, expected[i].summary.eigen_re, 1e-9);
      EXPECT_NEAR(cell.states[i].shannon_local, expected[i].summary.shannon_local, 1e-8);
    }
  }
}

TEST(Map, CarriedStatesAreThoseOfAFreshSolve) {
  expect_each_cell_as_solve(fig2d(), {"alpha", 1e-3, 1e3, 19, true}, {"beta", 1e-3, 1e3, 13, true});
}

TEST(Map, AxesMayStartAtZeroDispersalOrRunBackwards) {
  expect_each_cell_as_solve(fig2d(), {"alpha", 0, 8, 9}, {"beta", 4, 0, 9});
}

TEST(Map, AxesMayBeElementsOrTied) {
  expect_each_cell_as_solve(fig2d().set("beta", "alpha").set("alpha", 5), {"c[G]@2", 0, 3.1, 9}, {"B@1", 0, 2.1, 9});
}

TEST(Map, CrossesAHopfCurveAndFolds) {
  const Case cycles =
      typed("species R, C\nparameter K, m\ndR/dt = R*(1 - R/K) - R*C/(1 + R)\ndC/dt = (R/(1 + R) - m)*C");
  expect_each_cell_as_solve(cycles, {"K", 0.53, 6, 12}, {"m", 0.21, 0.93, 12});
  const Case budworm = typed("species x\nparameter r, K\ndx/dt = r*x*(1 - x/K) - x^2/(1 + x^2)");
  expect_each_cell_as_solve(budworm, {"r", 0.1, 0.8, 20}, {"K", 2, 30, 20});
}

TEST(Map, RefusesAnAxisThatLeavesTheRangeOrDoesNothing) {
  EXPECT_NE(refusal([] {
              map(fig2d(), {"alpha", 1, -1, 3}, {"beta", 0, 1, 3});
            }).find("alpha is -1, outside its range"),
            std::string::npos);
  EXPECT_NE(refusal([] { map(fig2d(), {"B@1", 1, 2, 3}, {"B", 0, 1, 3}); }).find("has no effect"), std::string::npos);
  EXPECT_NE(refusal([] {
              map(fig2d(), {"alhpa", 1, 2, 3}, {"B", 0, 1, 3});
            }).find("did you mean 'alpha'?"),
            std::string::npos);
}

TEST(Axis, ValuesAreRoundAndFaultsAreRefused) {
  EXPECT_EQ(Axis::parse("a=-0.2:0.3:6").values(), (std::vector{-0.2, -0.1, 0.0, 0.1, 0.2, 0.3}));
  EXPECT_EQ(Axis::parse("c[S1]@2=1e-3:10:5:log").values(), (std::vector{1e-3, 1e-2, 0.1, 1.0, 10.0}));
  EXPECT_TRUE(Axis::parse("a=1:10:log").log);
  for (const char* text :
       {"a", "a=1", "a=0:1:log", "a=nan:1", "a=0:inf", "a=0:1:0", "a=0:1:2.5", "a=1:1:5", "a=0:1:3:lin"}) {
    EXPECT_NE(refusal([&] { Axis::parse(text); }), "accepted") << text;
  }
}

}  // namespace
}  // namespace metacoex::testing

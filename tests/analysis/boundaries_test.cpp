#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "support/cases.hpp"
#include "support/region_check.hpp"
#include "support/workspace.hpp"

namespace metacoex::testing {
namespace {

Boundaries checked(const Case& source, const Axis& x, const Axis& y, const BoundariesOptions& options = {}) {
  Boundaries diagram = boundaries(source, x, y, options);
  for (const Problem& problem : diagram.problems)
    ADD_FAILURE() << problem.at[0] << ", " << problem.at[1] << ": " << problem.cause;
  double area = 0;
  for (std::size_t i = 0; i < diagram.regions.size(); ++i) {
    area += diagram.regions[i].area_share;
    EXPECT_EQ(diagram.region_at(diagram.regions[i].inside.x, diagram.regions[i].inside.y), i);
  }
  EXPECT_NEAR(area, 1, 1e-12);
  return diagram;
}

std::multiset<std::string> outcomes(const Boundaries& diagram) {
  std::multiset<std::string> found;
  for (const Region& region : diagram.regions) {
    std::string text;
    for (const Summary& state : region.states)
      text += (text.empty() ? "" : " ") + (state.status == Status::stable ? state.composition : "~");
    found.insert(text);
  }
  return found;
}

const Junction* junction_at(const Boundaries& diagram, double x, double y, double tolerance = 1e-9) {
  for (const Junction& junction : diagram.junctions) {
    if (std::abs(junction.at.x - x) < tolerance && std::abs(junction.at.y - y) < tolerance) return &junction;
  }
  return nullptr;
}

TEST(Boundaries, Fig2dHasFiveRegionsAndEachCurveOnce) {
  const Boundaries diagram = checked(fig2d(), {"alpha", 1e-3, 1e3, 41, true}, {"beta", 1e-3, 1e3, 41, true});
  EXPECT_EQ(outcomes(diagram), (std::multiset<std::string>{"S1", "S1+S2", "S2+G", "S1+G", "G"}));
  EXPECT_EQ(diagram.curves.size(), 6);
  EXPECT_EQ(diagram.junctions.size(), 2);
  for (const Boundary& curve : diagram.curves) {
    const bool vertical = std::all_of(curve.vertices.begin(), curve.vertices.end(),
                                      [](Vertex v) { return std::abs(v.x - 3.641704769261) < 1e-9; });
    EXPECT_EQ(curve.kind, vertical ? EventKind::swap : EventKind::invasion);
  }
}

TEST(Boundaries, NambasConditionForE0HoldsAlongTheCurve) {
  const Boundaries diagram = checked(shipped_case("namba-2007/fig3"), {"d1", 0, 5}, {"d2", 0, 2});
  int vertices = 0;
  for (const Boundary& curve : diagram.curves) {
    if (std::min(curve.vertices.front().x, curve.vertices.back().x) > 0.61) continue;
    for (const auto& [d1, d2] : curve.vertices) {
      // s_k = r - c2 C_k, with C = (0.8 - d1/2, 0.9 + d1); the condition is s1 s2 = (s1 + s2) d2.
      const double s1 = d1 - 0.6;
      const double s2 = -0.8 - 2 * d1;
      EXPECT_NEAR(d2, s1 * s2 / (s1 + s2), 1e-9);
      ++vertices;
    }
  }
  EXPECT_GT(vertices, 10);
  EXPECT_NE(junction_at(diagram, 1.6, 4 / 3.0), nullptr);
}

TEST(Boundaries, ClosedCurvesCloseAndKeepToTheirChords) {
  const Case ring =
      typed("species x\nparameter p, q\nlet r = (p - 0.5)^2 + (q - 0.5)^2\ndx/dt = x*((0.16 - r)*(r - 0.04) - x)");
  const Boundaries diagram = checked(ring, {"p", 0, 1}, {"q", 0, 1});
  ASSERT_EQ(diagram.curves.size(), 2);
  EXPECT_TRUE(diagram.junctions.empty());
  for (const Boundary& curve : diagram.curves) {
    const std::vector<Vertex>& v = curve.vertices;
    EXPECT_TRUE(v.front().x == v.back().x && v.front().y == v.back().y);
    const double radius = std::hypot(v[0].x - 0.5, v[0].y - 0.5) > 0.3 ? 0.4 : 0.2;
    for (std::size_t i = 0; i + 1 < v.size(); ++i) {
      EXPECT_NEAR(std::hypot(v[i].x - 0.5, v[i].y - 0.5), radius, 1e-9);
      EXPECT_NEAR(std::hypot((v[i].x + v[i + 1].x) / 2 - 0.5, (v[i].y + v[i + 1].y) / 2 - 0.5), radius, 1 / 5000.0);
    }
  }
  const Region& annulus = diagram.regions.at(diagram.region_at(0.5, 0.8));
  EXPECT_EQ(annulus.outline.size(), 2);
  EXPECT_NEAR(annulus.area_share, 0.12 * std::numbers::pi, 2e-4);
}

TEST(Boundaries, FindsARegionFarThinnerThanItsChords) {
  const Case strip = typed("species x, y\nparameter p, q\ndx/dt = x*(q - p^2 - x)\ndy/dt = y*(q - p^2 - 1e-6 - y)");
  const Boundaries diagram = checked(strip, {"p", -1, 1}, {"q", -0.3, 0.9});
  EXPECT_EQ(outcomes(diagram), (std::multiset<std::string>{"none", "x", "x+y"}));
}

TEST(Boundaries, FoldsMeetInACusp) {
  const Boundaries diagram =
      checked(typed("species x\nparameter p, e\ndx/dt = p + e*(x - 3) - (x - 3)^3"), {"p", -1, 1.2}, {"e", -1, 1.3});
  EXPECT_EQ(outcomes(diagram), (std::multiset<std::string>{"x", "x x"}));
  const Junction* cusp = junction_at(diagram, 0, 0);
  ASSERT_NE(cusp, nullptr);
  EXPECT_EQ(cusp->kind, Junction::Kind::cusp);
  for (const Boundary& curve : diagram.curves) {
    EXPECT_EQ(curve.kind, EventKind::fold);
    for (const auto& [p, e] : curve.vertices) EXPECT_NEAR(27 * p * p, 4 * e * e * e, 1e-9);
  }
}

TEST(Boundaries, AHopfCurveDoesNotRunPastItsEnd) {
  // Bazykin's model; the Bogdanov-Takens point is AUTO-07p's.
  const Case bazykin =
      typed("species x, y\nparameter a, d\ndx/dt = x - x*y/(1 + a*x) - x^2/100\ndy/dt = x*y/(1 + a*x) - y - d*y^2");
  const Boundaries diagram = checked(bazykin, {"a", 0.3, 0.6}, {"d", 0.05, 0.3});
  const Junction* end = junction_at(diagram, 0.4536243277781295, 0.1751275929502174);
  ASSERT_NE(end, nullptr);
  EXPECT_EQ(end->kind, Junction::Kind::bogdanov_takens);
  EXPECT_EQ(std::count_if(end->curves.begin(), end->curves.end(),
                          [&](int curve) { return diagram.curves[curve].kind == EventKind::hopf; }),
            1);
  EXPECT_GT(outcomes(diagram).count("~"), 0);
}

TEST(Boundaries, ACurveStartsFromALocatedBranchPoint) {
  // The uniform state of two patches breaks where (0.8 - 2 du)(1 + 2 dv) = 1.8.
  const Case turing = typed(
      "species u, v\nparameter du, dv\ndu/dt = 0.1 - u + u^2*v\ndv/dt = 0.9 - u^2*v\ndisperse u at du\ndisperse v at "
      "dv",
      2);
  int vertices = 0;
  const Boundaries diagram = checked(turing, {"du", 0.02, 0.3}, {"dv", 0.3, 3});
  EXPECT_NE(junction_at(diagram, 0.1, 1, 1e-7),
            nullptr);  // where the pitchfork turns subcritical, and a fold curve ends
  for (const Boundary& curve : diagram.curves) {
    if (curve.kind != EventKind::branch) continue;
    for (const auto& [du, dv] : curve.vertices) EXPECT_NEAR((0.8 - 2 * du) * (1 + 2 * dv), 1.8, 1e-9);
    vertices += static_cast<int>(curve.vertices.size());
  }
  EXPECT_GT(vertices, 10);
}

TEST(Boundaries, FindsAnIslandThatNoInvasionLeadsTo) {
  const Case island = typed("species x\nparameter p, q\ndx/dt = x*(0.04^2 - (x - 2)^2 - (p - 0.35)^2 - (q - 0.4)^2)");
  const Boundaries diagram = checked(island, {"p", 0, 1}, {"q", 0, 1});
  EXPECT_EQ(outcomes(diagram), (std::multiset<std::string>{"none", "none x"}));
  EXPECT_NEAR(diagram.regions.back().area_share, 0.0016 * std::numbers::pi, 2e-5);
}

TEST(Boundaries, FounderControlIsARegionWithTwoStates) {
  const Boundaries diagram =
      checked(typed("species x, y\nparameter a, b\ndx/dt = x*(1 - x - a*y)\ndy/dt = y*(1 - y - b*x)"), {"a", 0, 2},
              {"b", 0, 2});
  EXPECT_EQ(outcomes(diagram), (std::multiset<std::string>{"x", "y", "x+y", "x y"}));
  EXPECT_NE(junction_at(diagram, 1, 1), nullptr);
}

TEST(Boundaries, EssentialResourcesGiveTilmansDiagram) {
  const Case tilman = typed(
      "species A, B\nvariable R, Q\nparameter S, T\nlet a = min(R, Q/2)\nlet b = min(R/2, Q)\ndA/dt = A*(a - 1)\n"
      "dB/dt = B*(b - 1)\ndR/dt = S - R - a*A - 2*b*B\ndQ/dt = T - Q - 2*a*A - b*B");
  const Boundaries diagram = checked(tilman, {"S", 0, 9}, {"T", 0, 10});
  EXPECT_EQ(outcomes(diagram), (std::multiset<std::string>{"none", "A", "B", "A+B"}));
  EXPECT_NE(junction_at(diagram, 2, 2), nullptr);
  EXPECT_TRUE(std::any_of(diagram.curves.begin(), diagram.curves.end(),
                          [](const Boundary& curve) { return curve.kind == EventKind::kink; }));
}

TEST(Boundaries, ContoursFollowTheThreshold) {
  const Case source = parse_case(
      "threshold = 0.25\nequations = '''\nspecies x\nparameter p, q\ndx/dt = x*(p*q - 0.1 - x)'''\npatches = 1");
  const Boundaries diagram = checked(source, {"p", 0.05, 1}, {"q", 0.05, 1}, {true});
  ASSERT_EQ(diagram.curves.size(), 2);
  for (const Boundary& curve : diagram.curves) {
    for (const auto& [p, q] : curve.vertices) EXPECT_NEAR(p * q, curve.kind == EventKind::threshold ? 0.35 : 0.1, 1e-9);
  }
  EXPECT_EQ(diagram.regions.at(diagram.region_at(0.5, 0.5)).states.at(0).above_threshold, "none");
}

TEST(Boundaries, WhatCannotBeFinishedIsReportedWithExitStatus3) {
  // Past q = p the density runs off to infinity, which is no event that a curve could follow.
  const Workspace workspace;
  workspace.write("c.toml", "equations = '''\nspecies x\nparameter p, q\ndx/dt = x*(1 - (p - q)*x)'''\npatches = 1");
  const ProgramRun run = workspace.run("boundaries c.toml --x p=1:2:21 --y q=0.1:1.2:21 --out o");
  EXPECT_EQ(run.status, 3);
  EXPECT_NE(run.out.find("NOT SETTLED"), std::string::npos);
  EXPECT_FALSE(split_csv(workspace.read("o/problems.csv")).empty());
}

TEST(Boundaries, RandomCommunitiesAgreeWithAMapInEveryCell) {
  for (int seed = 1; seed <= 3; ++seed) {
    const Case source = random_community(seed);
    const Boundaries diagram = checked(source, {"alpha", 1e-3, 1e3, 101, true}, {"beta", 1e-3, 1e3, 101, true});
    EXPECT_EQ(faults_against_map(source, diagram), std::vector<std::string>()) << seed;
  }
}

}  // namespace
}  // namespace metacoex::testing

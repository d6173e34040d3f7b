#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "support/cases.hpp"
#include "support/dense.hpp"
#include "support/draws.hpp"

namespace metacoex::testing {
namespace {

Case founders(double alpha) {
  return parse_case(
             "model = 'lotka-volterra'\npatches = 2\n[sets]\ncompetitors = ['A', 'B']\n[parameters]\na = [[1, 1.5], "
             "[1.8, 1]]")
      .set("alpha", alpha);
}

TEST(Equilibria, FounderControlHasFourStatesAndTheirSaddles) {
  EXPECT_EQ(verdicts(founders(0.02)), "stable A; stable B; stable A+B; stable A+B");
  EXPECT_EQ(verdicts(founders(1)), "stable A; stable B");
  EXPECT_EQ(equilibria(founders(0)).equilibria.size(), 16);
  EXPECT_EQ(equilibria(founders(0.02)).equilibria.size(), 10);  // 9 pairs of occupied patches, and the empty landscape
}

TEST(Equilibria, FindsASpeciesBehindAnAlleeThreshold) {
  for (const double unit : {1e-9, 1.0, 1e9}) {
    const Case allee = typed("species x\nparameter K\ndx/dt = x*(x/K - 0.9)*(1 - x/K)").set("K", unit);
    EXPECT_EQ(verdicts(allee), "stable none; stable x");
    const std::vector<Equilibrium> all = equilibria(allee).equilibria;
    ASSERT_EQ(verdicts(all), "stable none; stable x; unstable x");
    EXPECT_NEAR(all[2].densities[0][0] / unit, 0.9, 1e-13);
  }
  EXPECT_EQ(verdicts(typed("species x, y\ndx/dt = x*(4*y/(1 + y) - 0.5 - x)\ndy/dt = y*(4*x/(1 + x) - 0.5 - y)")),
            "stable none; stable x+y");
}

TEST(Equilibria, FindsEveryRootOfOneEquation) {
  EXPECT_EQ(
      verdicts(equilibria(typed("variable x\ndx/dt = (0.01 - x)*(x - 1)*(x - 1.1)*(x - 30)*(x - 500)")).equilibria),
      "stable none; unstable none; stable none; unstable none; stable none");
}

TEST(Equilibria, FindsTwinRootsAndFarOnes) {
  EXPECT_EQ(verdicts(equilibria(typed("species x\ndx/dt = x*(x - 0.9999)*(1 - x)")).equilibria),
            "stable none; stable x; unstable x");
  EXPECT_EQ(verdicts(typed("species x\ndx/dt = -x*(x - 1e-6)*(x - 1)*(x - 1000)")), "stable x; stable x");
}

/// Predators with slow rates on competing prey, whose equilibria linear algebra gives subset by subset.
struct Web {
  static constexpr int size = 6;

  explicit Web(unsigned seed) : a(size, std::vector<double>(size, 0)) {
    Draws draws(seed);
    for (int i = 0; i < size; ++i) r.push_back(i < 3 ? draws.uniform(0.5, 1.5) : -draws.log_uniform(1e-3, 0.3));
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < size; ++j) a[i][j] = i == j ? 0.1 : j < 3 ? draws.uniform(0, 0.15) : draws.uniform(0.05, 1);
      for (int j = 3; j < size; ++j) a[j][i] = -a[i][j] * draws.uniform(0.05, 0.5);
    }
  }

  /// Empty if the subset has no positive equilibrium.
  std::string verdict(const std::vector<int>& present) const {
    const int n = count(present);
    linalg::Matrix<double> matrix(n);
    std::vector<double> b;
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) matrix[i][j] = a[present[i]][present[j]];
      b.push_back(r[present[i]]);
    }
    const std::vector<double> x = eigen_solve(matrix, b);
    if (2 * std::count_if(present.begin(), present.end(), [](int i) { return i >= 3; }) > n ||
        *std::min_element(x.begin(), x.end()) <= 0)
      return "";
    std::vector<double> growth = r;
    std::vector<int> names;
    for (int j = 0; j < n; ++j) {
      for (int i = 0; i < size; ++i) growth[i] -= a[i][present[j]] * x[j];
      for (int i = 0; i < n; ++i) matrix[j][i] *= -x[j];
      names.push_back(present[j] + 1);
    }
    const bool invadable = *std::max_element(growth.begin(), growth.end()) > 1e-10;
    return fmt::format("{} {}",
                       eigen_rightmost(matrix).real() > 0 ? "unstable"
                       : invadable                        ? "invadable"
                                                          : "stable",
                       fmt::join(names, "+"));
  }

  std::vector<std::vector<double>> a;
  std::vector<double> r;
};

TEST(Equilibria, FoodWebsMatchLinearAlgebra) {
  for (unsigned seed = 0; seed < 30; ++seed) {
    const Web web(seed);
    std::set<std::string> expected{"invadable none"};
    for (unsigned subset = 1; subset < 1U << Web::size; ++subset) {
      std::vector<int> present;
      for (int i = 0; i < Web::size; ++i) {
        if ((subset >> i & 1U) != 0) present.push_back(i);
      }
      expected.insert(web.verdict(present));
    }
    expected.erase("");
    const Case source =
        typed("index i, j in s\nspecies N[i]\nparameter a[i,j], r[i]\ndN[i]/dt = N[i]*(r[i] - sum(j, a[i,j]*N[j]))", 1,
              fmt::format("a = {}\nr = {}\n[sets]\ns = 6", web.a, web.r));
    std::set<std::string> found;
    for (const Equilibrium& state : equilibria(source).equilibria) EXPECT_TRUE(found.insert(verdicts({state})).second);
    EXPECT_EQ(found, expected) << seed;
    const std::string answer = verdicts(source);
    for (const std::string& verdict : expected) {
      if (verdict.starts_with("stable")) {
        EXPECT_NE(answer.find(verdict), std::string::npos) << seed;
      }
    }
  }
}

TEST(Equilibria, TheInvasionGraphOfRockPaperScissorsIsACircle) {
  const InvasionGraph graph = equilibria(typed(
      "species a, b, c\nda/dt = a*(1 - a - 2*b - c/2)\ndb/dt = b*(1 - b - 2*c - a/2)\ndc/dt = c*(1 - c - 2*a - b/2)"));
  EXPECT_TRUE(graph.all_subsets);
  std::string edges;
  for (const Invasion& invasion : graph.invasions) {
    edges += graph.equilibria[invasion.from].summary.composition + ">" +
             graph.equilibria.at(invasion.to).summary.composition + " ";
  }
  EXPECT_EQ(edges, "none>a none>b none>c a>b b>c c>a ");
  std::ostringstream dot;
  Report(graph).write_dot(dot);
  EXPECT_NE(dot.str().find("4 -> 2 [label=\"a\"];"), std::string::npos) << dot.str();
}

TEST(Equilibria, PastTheLimitItAssemblesAndSaysSo) {
  const InvasionGraph graph = equilibria(fig2d(), {0, 0});
  EXPECT_FALSE(graph.all_subsets);
  EXPECT_NE(graph.searched.find("not all were tried"), std::string::npos);
  EXPECT_NE(verdicts(graph.equilibria).find("stable S1+S2"), std::string::npos);
}

TEST(Equilibria, AModelTooLargeToEncloseHasItsSubsetsTriedUpToTheLimit) {
  const Case source =
      typed("species x, y\ndx/dt = x*(1 - x - y/2)\ndy/dt = y*(1 - y - x/2)\ndisperse x at 1\ndisperse y at 1", 9);
  EXPECT_TRUE(equilibria(source, {0, 4}).all_subsets);
  EXPECT_FALSE(equilibria(source, {0, 3}).all_subsets);
}

TEST(Digits, StatesGrowthRatesAndEigenvaluesHave200) {
  // x^2 = 2; y grows at x - 3 when rare; and the eigenvalue of x, -2 sqrt(2)/10, leads.
  const Equilibrium state =
      only_state(typed("species y\nvariable x\ndx/dt = 0.1*(2 - x^2)\ndy/dt = y*(x - 3)\ndisperse x at 1", 20), 200);
  const Precision precision(250);
  const BigFloat root = sqrt(BigFloat(2));
  EXPECT_LT(to_double(abs(BigFloat(*state.densities[1][7].digits()) - root)), 1e-199);
  EXPECT_LT(to_double(abs(BigFloat(*state.absent.at(0).growth_rate.digits()) - root + 3)), 1e-199);
  EXPECT_LT(to_double(abs(BigFloat(*state.summary.eigen_re.digits()) + root / 5)), 1e-200);
}

TEST(Digits, MatchMpmathForFig2d) {
  EXPECT_EQ(*only_state(fig2d().set("alpha", 10), 50).densities[1][0].digits(),
            "0.17653740219263338803078841433838237588503942648413");
}

}  // namespace
}  // namespace metacoex::testing

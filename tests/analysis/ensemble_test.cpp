#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "community/statistics.hpp"
#include "support/cases.hpp"

namespace metacoex::testing {
namespace {

const std::string uniform_k = "k = { draw = 'uniform', from = 1, to = 2 }\n";

/// The value of k for each seed, which is all that the closed forms below need.
std::vector<double> drawn_ks(int first_seed, int replicates) {
  std::vector<double> values;
  for (int i = 0; i < replicates; ++i) {
    const Case source = typed("species n\nparameter k\ndn/dt = k - n", 1, uniform_k).seed(first_seed + i);
    values.push_back(solve(source).description.parameters.at(0).values.at(0));
  }
  return values;
}

const Statistics& measure(const Ensemble& result, const EnsemblePoint& point, const std::string& name) {
  return point.measures.at(std::find(result.measures().begin(), result.measures().end(), name) -
                           result.measures().begin());
}

TEST(Statistics, AreThoseOfTheTextbook) {
  const std::vector<double> values{2, 4, 4, 4, 5, 5, 7, 9};
  EXPECT_EQ(community::mean_of(values), 5);
  EXPECT_DOUBLE_EQ(community::standard_deviation(values), std::sqrt(32.0 / 7));
  const std::map<double, double> quantiles{{0, 2},      {0.05, 2.7}, {0.25, 4}, {0.5, 4.5},
                                           {0.75, 5.5}, {0.95, 8.3}, {1, 9}};
  for (const auto& [p, expected] : quantiles) EXPECT_DOUBLE_EQ(community::quantile(values, p), expected);
  EXPECT_TRUE(std::isnan(community::standard_deviation(std::vector{1.0})));
}

// Few replicates go band by band, and many go whole; either way the points span several blocks.
TEST(Ensemble, StatisticsOfMapsFollowFromTheDraws) {
  Case source = typed("species n\nparameter k, u, v\ndn/dt = n*(k*u + v - n)", 1, uniform_k);
  for (const int replicates : {5, 17}) {
    std::vector<double> ks = drawn_ks(7, replicates);
    std::sort(ks.begin(), ks.end());
    const double mean = std::accumulate(ks.begin(), ks.end(), 0.0) / replicates;
    const double variance =
        (std::inner_product(ks.begin(), ks.end(), ks.begin(), 0.0) - replicates * mean * mean) / (replicates - 1);
    const Ensemble result =
        ensemble(source.seed(7), {{"u", 1, 2, 70}, {"v", 0, 1, 65}}, {.replicates = replicates, .search = 2});
    const std::vector<EnsemblePoint> points = result.points();
    ASSERT_EQ(points.size(), 70 * 65);
    for (const EnsemblePoint& point : points) {
      const Statistics& found = measure(result, point, "mean_n");
      const auto at = [&](double k) { return k * point.at[0] + point.at[1]; };
      ASSERT_EQ(found.n, replicates);
      ASSERT_EQ(point.replicates.one_stable, replicates);
      ASSERT_NEAR(found.mean, at(mean), 1e-12);
      ASSERT_NEAR(found.sd, std::sqrt(variance) * point.at[0], 1e-11);
      ASSERT_NEAR(found.min, at(ks.front()), 1e-12);
      ASSERT_NEAR(found.q25, at(ks[replicates / 4]), 1e-12);
      ASSERT_NEAR(found.median, at(ks[replicates / 2]), 1e-12);
      ASSERT_NEAR(found.max, at(ks.back()), 1e-12);
    }
  }
}

TEST(Ensemble, SeveralStatesAreAveragedAndNoneIsLeftOut) {
  const std::vector<double> ks = drawn_ks(1, 30);
  const auto above = static_cast<int>(std::count_if(ks.begin(), ks.end(), [](double k) { return k > 1.5; }));
  ASSERT_TRUE(above > 5 && above < 25);

  const Ensemble allee =
      ensemble(typed("species n\nparameter k\ndn/dt = n*(k - 1.5 - (n - 2)^2)", 1, uniform_k), {}, {30});
  double sum = 0;
  for (const double k : ks) sum += k > 1.5 ? (0 + 2 + std::sqrt(k - 1.5)) / 2 : 0;
  EXPECT_EQ(allee.points()[0].replicates.several_stable, above);
  EXPECT_EQ(allee.points()[0].replicates.one_stable, 30 - above);
  EXPECT_NEAR(measure(allee, allee.points()[0], "mean_n").mean, sum / 30, 1e-12);

  // The equilibrium has R = 1, and is unstable once the capacity exceeds 3.
  const Ensemble cycles =
      ensemble(typed("species R, C\nparameter k\ndR/dt = R*(1 - R/(2*k)) - R*C/(1 + R)\ndC/dt = (R/(1 + R) - 0.5)*C", 1,
                     uniform_k),
               {}, {30});
  EXPECT_EQ(cycles.points()[0].replicates.no_stable, above);
  EXPECT_EQ(measure(cycles, cycles.points()[0], "mean_R").n, 30 - above);
  for (int i = 0; i < 30; ++i) EXPECT_EQ(cycles.replicates()[i].points.no_stable, ks[i] > 1.5 ? 1 : 0);
}

TEST(Ensemble, ShapesAreReadAsTheAxisRises) {
  const Case source = typed("species n\nparameter k, u\ndn/dt = 1 - n\noutput y = 1 - (u - k)^2", 1, uniform_k);
  std::map<std::string, int> expected;
  // The highest of the points is the one nearest to k.
  for (const double k : drawn_ks(1, 40)) ++expected[k < 1.35 ? "falling" : k < 1.65 ? "hump" : "rising"];
  ASSERT_EQ(expected.size(), 3);
  std::map<std::string, int> found;
  for (const ShapeCount& shape : ensemble(source, {{"u", 1.7, 1.3, 5}}, {40, 1e-9}).shapes()) {
    if (shape.measure == "y" && shape.replicates > 0) found[shape.shape] = shape.replicates;
  }
  EXPECT_EQ(found, expected);
}

// Each keeps the other out while k/1.001 < u < 1.001 k.
TEST(Ensemble, ASweepSeesAlternativesBetweenItsPoints) {
  Case source =
      typed("species a, b\nparameter k, u, s = 1.001\nda/dt = a*(u - a - s*b)\ndb/dt = b*(k - b - s*a)", 1, uniform_k);
  const Axis axis{"u", 0.5, 2.5, 2};
  const double k = drawn_ks(1, 1)[0];
  const std::vector<Stretch> stretches = sweep(source, axis).alternatives;
  ASSERT_EQ(stretches.size(), 1);
  EXPECT_NEAR(stretches[0].from, k / 1.001, 1e-9);
  EXPECT_NEAR(stretches[0].to, k * 1.001, 1e-9);
  for (const double strength : {1.001, 1.0, 0.999}) {
    const Ensemble result = ensemble(source.set("s", strength), {axis}, {4});
    for (const Replicate& replicate : result.replicates()) {
      EXPECT_EQ(replicate.points.one_stable, 2);
      EXPECT_EQ(replicate.has_alternatives, strength > 1);
    }
  }
}

TEST(Ensemble, RefusesWhatIsNotRandomAndNamesTheFirstSeedThatFails) {
  const Case source = typed("species n\nparameter k in [0, 1.9]\ndn/dt = k - n", 1, uniform_k);
  const auto is_refused = [](const std::string& part, const std::function<void()>& action) {
    EXPECT_NE(refusal(action).find(part), std::string::npos) << refusal(action);
  };
  is_refused("no parameter is drawn at random", [] { ensemble(fig2d(), {}); });
  is_refused("no parameter is drawn at random", [&] { ensemble(Case(source).set("k", 1), {}); });
  is_refused("no parameter is drawn at random", [&] { ensemble(source, {{"k", 1, 1.5, 3}}); });
  is_refused("from 1 to", [&] { ensemble(source, {}, {0}); });
  is_refused("the last seed", [&] { ensemble(Case(source).set("k@1", 1).seed(2147483647), {}, {2}); });
  const std::vector<double> ks = drawn_ks(1, 60);
  const auto seed = std::find_if(ks.begin(), ks.end(), [](double k) { return k > 1.9; }) - ks.begin() + 1;
  is_refused(seed == 1 ? "outside its range" : "(with seed " + std::to_string(seed) + ")",
             [&] { ensemble(source, {}, {60}); });
}

TEST(Ensemble, ClaimsSpeakOfTheMeanCurve) {
  const std::vector<double> ks = drawn_ks(1, 20);
  const double mean = std::accumulate(ks.begin(), ks.end(), 0.0) / 20;
  const auto verdict = [](const std::string& condition) {
    const Case source = typed("species n\nparameter k, u = 1\ndn/dt = k - n\noutput y = 1 - (u - n)^2", 1,
                              uniform_k + "[[claim]]\nseeds = 20\nalong = 'u=1.2:1.8:13'\n" + condition);
    return verify({source}).claims.at(0).verdict;
  };
  const auto around = [](double middle, double half) {
    return "[" + std::to_string(middle - half) + ", " + std::to_string(middle + half) + "] }";
  };
  EXPECT_EQ(verdict("shape = { y = 'hump' }"), Verdict::fails);
  EXPECT_EQ(verdict("mean_shape = { y = 'hump' }"), Verdict::holds);
  EXPECT_EQ(verdict("mean_shape = { y = 'rising' }"), Verdict::fails);
  EXPECT_EQ(verdict("mean_peak = { y = " + around(mean, 0.026)), Verdict::holds);
  EXPECT_EQ(verdict("mean_peak = { y = " + around(mean + 0.06, 0.026)), Verdict::fails);
  EXPECT_EQ(verdict("mean_range = { n = " + around(mean, 1e-5)), Verdict::holds);
  EXPECT_EQ(verdict("mean_range = { n = " + around(mean + 3e-5, 1e-5)), Verdict::fails);
}

}  // namespace
}  // namespace metacoex::testing

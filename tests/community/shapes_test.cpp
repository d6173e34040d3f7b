#include <gtest/gtest.h>

#include <cmath>

#include "community/curve_shape.hpp"
#include "metacoex/community/rank_abundance.hpp"

namespace metacoex::community {
namespace {

AbundanceFit best_fit(const std::vector<double>& abundances) {
  for (const AbundanceFit& fit : fit_rank_abundance(abundances)) {
    if (fit.best) return fit;
  }
  return {};
}

TEST(RankAbundance, RecognisesEachShape) {
  EXPECT_EQ(best_fit({2, 2, 2, 2}).shape, "flat");
  const AbundanceFit geometric = best_fit({1, 27, 3, 81, 9});
  EXPECT_EQ(geometric.shape, "geometric");
  EXPECT_NEAR(geometric.parameter, 1 / 3.0, 1e-6);
  EXPECT_EQ(best_fit({25, 13, 7, 3}).shape, "broken-stick");
  // The normal quantiles at 0.1, 0.3, .., 0.9, with sigma = 2.
  const AbundanceFit lognormal =
      best_fit({std::exp(-2.563103), std::exp(-1.048801), 1, std::exp(1.048801), std::exp(2.563103)});
  EXPECT_EQ(lognormal.shape, "lognormal");
  EXPECT_NEAR(lognormal.parameter, 2, 1e-5);

  // With Fisher's alpha = 3, there are 3 E1(n) species above n; E1 is integrated here by the midpoint rule in log n.
  std::vector<double> abundances;
  double above = 0;
  for (int step = 0; abundances.size() < 12; ++step) {
    const double n = 30 * std::exp(-1e-4 * (step + 0.5));
    above += 3e-4 * std::exp(-n);
    if (above >= static_cast<double>(abundances.size()) + 0.5) abundances.push_back(n);
  }
  EXPECT_EQ(best_fit(abundances).shape, "log-series");
  EXPECT_NEAR(best_fit(abundances).parameter, 3, 1e-2);
}

TEST(CurveShape, IgnoresPlateausAndWigglesBelowTheTolerance) {
  const auto shape = [](const std::vector<double>& values, double tolerance = 0) {
    return shape_of(values, tolerance);
  };
  EXPECT_EQ(shape({1, 1, 1}), "constant");
  EXPECT_EQ(shape({1, 1, 2, 2, 3}), "rising");
  EXPECT_EQ(shape({3, 2, 2}), "falling");
  EXPECT_EQ(shape({1, 3, 3, 2}), "hump");
  EXPECT_EQ(shape({3, 1, 2}), "valley");
  EXPECT_EQ(shape({1, 10, 9.5, 10, 2}), "multimodal");
  EXPECT_EQ(shape({1, 10, 9.5, 10, 2}, 0.1), "hump");
}

}  // namespace
}  // namespace metacoex::community

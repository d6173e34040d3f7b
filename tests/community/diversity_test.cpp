#include "community/diversity.hpp"

#include <gtest/gtest.h>

namespace metacoex::community {
namespace {

TEST(Diversity, MatchesAHandCalculation) {
  // Three species in two patches, which hold 4 and 1.2 of the biomass.
  const Diversity<double> found = measure_diversity<double>(std::vector{3.0, 0.0, 0.6, 0.6, 0.4, 0.6}, 2, 0.7);
  const auto term = [](double share) { return -share * std::log(share); };
  EXPECT_NEAR(found.richness_local, 4 / 5.2, 1e-15);
  EXPECT_EQ(found.richness_regional, 3);
  EXPECT_NEAR(found.shannon_local, (4 * (term(0.75) + term(0.15) + term(0.1)) + 1.2 * std::log(2)) / 5.2, 1e-15);
  EXPECT_NEAR(found.shannon_regional, term(3 / 5.2) + term(1.2 / 5.2) + term(1 / 5.2), 1e-15);
  EXPECT_EQ(found.alpha, 0.5);
  EXPECT_EQ(found.beta, 0.5);
  EXPECT_EQ(found.gamma, 1);
}

}  // namespace
}  // namespace metacoex::community

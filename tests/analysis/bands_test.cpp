#include <gtest/gtest.h>

#include <cmath>
#include <sstream>

#include "support/cases.hpp"

namespace metacoex::testing {
namespace {

// n = 0 is always stable, and n = 2 + sqrt(h) is where h > 0.
Case allee(const std::string& height) {
  return typed("species n\nparameter u, v\nlet h = " + height + "\ndn/dt = n*(h - (n - 2)^2)");
}

void expect_second_state_wherever(const CoexistenceMap& result, const std::function<double(double, double)>& height) {
  int with_two = 0;
  for (const MapCell& cell : result.cells) {
    const double h = height(cell.x, cell.y);
    ASSERT_EQ(cell.states.size(), h > 0 ? 2 : 1) << cell.x << ", " << cell.y;
    if (h <= 0) continue;
    ++with_two;
    EXPECT_NEAR(cell.states[1].mean_densities[0], 2 + std::sqrt(h), 1e-9);
  }
  EXPECT_GT(with_two, 100);
}

// The only wide search is at the centre. The rest of the region can be reached only along its winding course, which
// crosses the same bands downward and upward several times.
TEST(Bands, AStateIsCarriedAlongAWindingRegion) {
  const CoexistenceMap result =
      map(allee("0.0301 - (v - 0.8*sin(7*u))^2"), {"u", -1, 1, 201}, {"v", -1, 1, 101}, {0, 1, {}});
  expect_second_state_wherever(result,
                               [](double u, double v) { return 0.0301 - std::pow(v - 0.8 * std::sin(7 * u), 2); });
}

// Three densities get a subgrid of 14 by 14 cells, or 40 by 40 once there are alternatives anywhere. The small island
// lies between the rows of the first, in bands that have no alternatives of their own.
TEST(Bands, AlternativesInOneBandMakeAllSearchMoreDensely) {
  const Case source = typed(
      "species n\nvariable a, b\nparameter u, v\nlet h = max(0.101 - v, 0.00061 - (u - 0.5)^2/20 - (v - 0.8077)^2)\n"
      "dn/dt = n*(h - (n - 2)^2)\nda/dt = 1 - a\ndb/dt = 1 - b");
  expect_second_state_wherever(map(source, {"u", 0, 1, 66}, {"v", 0, 1, 131}), [](double u, double v) {
    return std::max(0.101 - v, 0.00061 - std::pow(u - 0.5, 2) / 20 - std::pow(v - 0.8077, 2));
  });
}

TEST(Bands, ThreadsChangeNoByteAndProgressReachesTheTotal) {
  const auto csv = [](int threads) {
    std::vector<long> reported;
    const auto progress = [&](long done, long total) {
      EXPECT_EQ(total, 61 * 50);
      reported.push_back(done);
    };
    std::ostringstream out;
    Report(map(fig2d(), {"alpha", 1e-3, 1e3, 61, true}, {"beta", 1e-3, 1e3, 50, true}, {0, 0, progress, threads}))
        .write_csv(out);
    EXPECT_TRUE(std::is_sorted(reported.begin(), reported.end()));
    EXPECT_EQ(reported.back(), 61 * 50);
    return out.str();
  };
  EXPECT_TRUE(csv(1) == csv(0));
}

}  // namespace
}  // namespace metacoex::testing

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <array>
#include <string>

#include "support/cases.hpp"

namespace metacoex::testing {
namespace {

/// Six algae on three essential resources, as in Fig. 1c of Huisman & Weissing (1999).
Case six_algae() {
  struct Alga {
    std::array<double, 3> half_saturation, content;
  };
  const std::array<Alga, 6> algae{{{{1, 0.3, 0.9}, {0.04, 0.08, 0.14}},
                                   {{0.9, 1, 0.3}, {0.07, 0.08, 0.1}},
                                   {{0.3, 0.9, 1}, {0.04, 0.1, 0.1}},
                                   {{1.04, 0.71, 0.46}, {0.1, 0.1, 0.16}},
                                   {{0.34, 1.02, 0.34}, {0.03, 0.05, 0.06}},
                                   {{0.77, 0.76, 1.07}, {0.02, 0.17, 0.14}}}};
  std::string text = "variable R1, R2, R3\nspecies N1, N2, N3, N4, N5, N6\n";
  std::array<std::string, 3> resources{"dR1/dt = 0.25*(6 - R1)", "dR2/dt = 0.25*(10 - R2)", "dR3/dt = 0.25*(14 - R3)"};
  int number = 0;
  for (const auto& [half, content] : algae) {
    text += fmt::format("let u{0} = min(R1/({1} + R1), R2/({2} + R2), R3/({3} + R3))\ndN{0}/dt = N{0}*(u{0} - 0.25)\n",
                        ++number, half[0], half[1], half[2]);
    for (int j = 0; j < 3; ++j) resources[j] += fmt::format(" - {0}*u{1}*N{1}", content[j], number);
  }
  for (const std::string& rate : resources) text += rate + "\n";
  return typed(text);
}

// Other starts pass from saddle to saddle, and reach times at which a whole lap is lost in rounding.
TEST(Cycles, SixSpeciesCoexistOnThreeResourcesBesideAHeteroclinicCycle) {
  const Solution solution = solve(six_algae());
  ASSERT_FALSE(solution.cycles.empty());
  EXPECT_EQ(solution.cycles.back().summary.composition, "N1+N2+N3+N4+N5+N6");
  EXPECT_EQ(solution.cycles.back().summary.status, Status::stable);
}

}  // namespace
}  // namespace metacoex::testing

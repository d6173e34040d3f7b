#include "proof/enumeration/enumerator.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <numbers>

#include "support/cases.hpp"
#include "support/draws.hpp"

namespace metacoex::proof {
namespace {

EnclosedEquilibria enclosed_in(const Case& source, double budget = 1e9) {
  return Enumerator(model::compile(model::Definition::of(source))).enclose({}, {Sought::all_equilibria, budget});
}

/// Expects that the equilibria of dN/dt = rate are exactly these.
void expect_roots(const std::string& rate, const std::vector<double>& roots) {
  SCOPED_TRACE(rate);
  const EnclosedEquilibria found = enclosed_in(testing::typed("species N\ndN/dt = " + rate));
  EXPECT_TRUE(found.is_complete());
  EXPECT_EQ(found.roots.size(), roots.size());
  for (const double root : roots) {
    const auto is_it = [&](const DensityBox& box) { return std::abs(box[0].middle() - root) <= 1e-9 * root; };
    EXPECT_EQ(std::count_if(found.roots.begin(), found.roots.end(), is_it), 1) << root;
  }
}

TEST(Enumerator, FindsRootsAtAnyScaleAndHoweverClose) {
  expect_roots("N*(1 - N)*(1 - N/1e30)", {0, 1, 1e30});
  expect_roots("N*(1 - N)*(N - 1e-30)", {0, 1e-30, 1});
  expect_roots("N*(1 - N/1e200)*(N - 1e-200)", {0, 1e-200, 1e200});
  expect_roots("N*(1 - N)*(N - 1.0000001)", {0, 1, 1.0000001});
  expect_roots("-N^3 + 2.00000001*N^2 - 1.00000001*N", {0, 1, 1.00000001});  // which double cannot tell apart
  expect_roots("-N^3 + 2*N^2 - 1.00000000000000000001*N", {0});
  expect_roots("1 + N", {});
}

TEST(Enumerator, KnowsEveryFunctionOfTheLanguage) {
  expect_roots("N*min(1 - N, 3 - 3*N)", {0, 1});  // on the kink
  expect_roots("N*(0.5 - abs(N - 2))", {0, 1.5, 2.5});
  expect_roots("N*(max(1 - N, N - 3) - 0.5)", {0, 0.5, 3.5});
  expect_roots("N*if(N > 2, sqrt(N - 2) - 1, 1 - N)", {0, 1, 3});
  expect_roots("if(N > 1, -1, 1)", {});
  expect_roots("N*log(3/N)", {0, 3});
  expect_roots("N*(1 - (N/2)^0.3)", {0, 2});
  expect_roots("N*(exp(-N) - 0.5)", {0, std::numbers::ln2});
  expect_roots("2*N^2/(1 + N^2) - 0.8*N", {0, 0.5, 2});
  expect_roots("2/(1 + (1/N)^2) - 0.8*N", {0, 0.5, 2});
  expect_roots("2/(1 + (1/N)^1.5) - N", {0, 1, (3 - std::sqrt(5)) / 2});
  expect_roots("(1 - exp(-N))*2*log(2) - N", {0, std::numbers::ln2});
  expect_roots("log(1 + N) - N*log(2)", {0, 1});
  expect_roots("tanh(N) - N*tanh(1)", {0, 1});
  expect_roots("sin(N) - 2*N/pi", {0, std::numbers::pi / 2});
  expect_roots("cos(N) - 1.5*N/pi", {std::numbers::pi / 3});
  expect_roots("1 - (1 + N)^(-0.5) - N/6", {0, 3});
  expect_roots("sqrt(1 + N) - 1 - N/3", {0, 3});
}

TEST(Enumerator, FindsThePlantedRootsOfRandomPolynomials) {
  testing::Draws draws(2);
  for (int trial = 0; trial < 40; ++trial) {
    std::vector<double> roots{0};
    std::string rate = "N";
    for (int factor = draws.integer(1, 5); factor > 0; --factor)
      rate += fmt::format("*({} - N)", roots.emplace_back(draws.log_uniform(1e-12, 1e12)));
    expect_roots(rate, roots);
  }
}

TEST(Enumerator, FindsEveryCombinationOfWeaklyLinkedPatches) {
  const EnclosedEquilibria found =
      enclosed_in(testing::typed("species N\ndN/dt = N*(1 - N)*(N - 0.3)\ndisperse N at 1e-40", 4));
  EXPECT_TRUE(found.is_complete());
  EXPECT_EQ(found.roots.size(), 81U);  // 3^4, with sinks near 1e-40
}

TEST(Enumerator, RulesOutZeroAndInfinityWhereTermsOfTheSameOrderCompete) {
  for (const char* equations :
       {"species A, B\ndA/dt = A*(1 - A + 0.9*B)\ndB/dt = B*(1 - B + 0.9*A)\ndisperse A at 0.3\ndisperse B at 0.1",
        "species I\nvariable S\ndS/dt = 1 - 0.1*S - S*I + 0.3*I\ndI/dt = S*I - 0.5*I\ndisperse S at 0.3\ndisperse I at "
        "0.1",
        "species I\nvariable S, E\nlet new = S*I/(S + E + I)\ndS/dt = 1 - 0.1*S - new\ndE/dt = new - E\ndI/dt = E - "
        "0.4*I\n"
        "disperse S at 0.2\ndisperse E at 0.1\ndisperse I at 0.1",
        "species n\nvariable w\ndw/dt = 2 - w - w*n^2\ndn/dt = w*n^2 - 0.45*n\ndisperse n at 3\ndisperse w at 5"})
    EXPECT_TRUE(enclosed_in(testing::typed(equations, 2)).is_complete()) << equations;
}

TEST(Enumerator, ARateWithAPoleIsNotZeroThere) {
  // Leslie's predator cannot be without its prey.
  const EnclosedEquilibria found =
      enclosed_in(testing::typed("species x, y\ndx/dt = x*(1 - x - y)\ndy/dt = y*(1 - y/x)"));
  EXPECT_TRUE(found.is_complete());
  EXPECT_EQ(found.roots.size(), 3U);
  EXPECT_FALSE(
      enclosed_in(testing::typed("species x, y\ndx/dt = x*(1 - x)\ndy/dt = y*(1 - y + exp(-1/x))")).is_complete());
}

TEST(Enumerator, AQuotientByAPoleIsZero) {
  // Without P nothing becomes S, so A = 0, 0.2 and 1 are the equilibria.
  for (const std::string share :
       {"1/(1 + 1/P^2)", "1/(1 + (2/P)^2)", "1/(1 + (2/P)^1.5)", "P^2/(1 + P^2)", "if(P > 0, 1/(1 + 1/P), 0)"}) {
    const EnclosedEquilibria found = enclosed_in(testing::typed(
        "species A, S, P\ndA/dt = A*(A - 0.2)*(1 - A) + 0.1*S\ndP/dt = P*(0.5*A - 1 - P)\ndS/dt = -S + A*" + share));
    EXPECT_TRUE(found.is_complete()) << share;
    EXPECT_EQ(found.roots.size(), 3U) << share;
  }
  // Below N = 2 the last term is 1/inf, so N = 1 is an equilibrium.
  const EnclosedEquilibria found =
      enclosed_in(testing::typed("species N\ndN/dt = N*(1 - N + 0.1/(1 + 1/max(0, N - 2)))"), 1e7);
  EXPECT_TRUE(!found.is_complete() || found.roots.size() == 2);
}

TEST(Enumerator, NeverCallsAContinuumOrADoubleRootComplete) {
  for (const char* equations :
       {"species A, B\ndA/dt = A*(1 - A - B)\ndB/dt = 0.3*B*(1 - A - B)", "species N\ndN/dt = N*max(0, 1 - N)",
        "species N\ndN/dt = -N^3 + 0.6*N^2 - 0.09*N", "species N\ndN/dt = N*sin(N)"})
    EXPECT_FALSE(enclosed_in(testing::typed(equations), 1e7).is_complete()) << equations;
}

TEST(Enumerator, SettlesATieOfLinearRatesInFractions) {
  const auto with_effect = [](const std::string& effect) {
    return enclosed_in(
        testing::typed("species A, B\ndA/dt = A*(0.3 - 0.1*A - 0.2*B)\ndB/dt = B*(2.1 - B - " + effect + "*A)"));
  };
  EXPECT_TRUE(with_effect("0.7").is_complete());
  EXPECT_EQ(with_effect("0.7").roots.size(), 3U);
  EXPECT_EQ(with_effect("0.70000000000000000001").roots.size(), 4U);  // B is near 1e-19
}

}  // namespace
}  // namespace metacoex::proof

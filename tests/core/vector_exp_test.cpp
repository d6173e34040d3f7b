#include "core/vector_exp.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <vector>

#include "support/draws.hpp"

namespace metacoex::testing {
namespace {

TEST(VectorExp, AgreesWithExtendedPrecisionToTwoUlp) {
  Draws draws(1);
  for (const double reach : {1e-9, 1.0, 708.0}) {
    const std::vector<double> arguments = draws.vector(1003, -reach, reach);
    std::vector<double> results(arguments.size());
    vector_exp(arguments, results.data());
    for (std::size_t i = 0; i < results.size(); ++i) {
      const long double exact = std::exp(static_cast<long double>(arguments[i]));
      EXPECT_LT(std::abs(results[i] / exact - 1), 2 * std::numeric_limits<double>::epsilon()) << arguments[i];
    }
  }
}

TEST(VectorExp, ExtremeArgumentsAreAsInTheCLibrary) {
  constexpr double huge = std::numeric_limits<double>::infinity();
  const std::vector<double> arguments{0, -720, -1e4, -huge, 709.5, 1e4, huge, std::nan("")};
  std::vector<double> results(arguments.size());
  vector_exp(arguments, results.data());
  for (std::size_t i = 0; i + 1 < results.size(); ++i) EXPECT_EQ(results[i], std::exp(arguments[i]));
  EXPECT_TRUE(std::isnan(results.back()));
}

}  // namespace
}  // namespace metacoex::testing

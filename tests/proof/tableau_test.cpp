#include "proof/enumeration/tableau.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "support/draws.hpp"

namespace metacoex::proof {
namespace {

// Hilbert-like matrices lose digits quickly, so a radius that is too small shows as a wrong sign.
TEST(Tableau, NeverGivesASignThatEliminationAtHighPrecisionContradicts) {
  constexpr int size = 14;
  const Precision precision(100);
  testing::Draws draws(3);
  int certain = 0;
  int unclear = 0;
  for (int trial = 0; trial < 20; ++trial) {
    Tableau tableau(size);
    std::vector<std::vector<BigFloat>> exact(size);
    for (int i = 0; i < size; ++i) {
      const double shift = draws.uniform(0, 0.9);
      for (int j = 0; j <= size; ++j) {
        const double value = 1 / (i + j + 1 + shift);
        tableau.set(i, j, Range<double>::point(value));
        exact[i].emplace_back(value);
      }
    }
    std::vector<int> columns(size);
    std::iota(columns.begin(), columns.end(), 0);
    for (int k = 0; k < size && tableau.least_size(k, k) > 0; ++k) {
      columns.erase(columns.begin());
      tableau.eliminate(Tableau(tableau), k, k, columns);
      for (int j = k + 1; j <= size; ++j) {
        const BigFloat factor = -exact[k][j] / exact[k][k];
        for (int i = 0; i < size; ++i) {
          exact[i][j] = i == k ? factor : exact[i][j] + factor * exact[i][k];
          ASSERT_TRUE(!(tableau.least_size(i, j) > abs(exact[i][j])));
          ++(tableau.least_size(i, j) > 0 ? certain : unclear);
        }
      }
      for (int i = 0; i < size; ++i) ASSERT_FALSE(tableau.keeps_sign(i, {}, exact[i][size] > 0));
    }
  }
  EXPECT_GT(certain, unclear);
  EXPECT_GT(unclear, 0);
}

}  // namespace
}  // namespace metacoex::proof

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "linalg/dense/batch_solve.hpp"
#include "linalg/spectrum/product_eigenvalues.hpp"
#include "linalg/structured/cyclic_system.hpp"
#include "support/draws.hpp"

namespace metacoex::linalg {
namespace {

TEST(SystemBatch, EachLaneIsSolvedWithItsOwnPivots) {
  constexpr int size = 15;
  testing::Draws draws(1);
  SystemBatch batch;
  batch.reset(size, 1);
  const std::vector<std::vector<double>> solutions = draws.matrix(SystemBatch::lanes, size, -1, 1);
  for (int lane = 0; lane < SystemBatch::lanes; ++lane) {
    for (int row = 0; row < size; ++row) {
      for (int column = 0; column < size; ++column) {
        const double value = batch.at(row, column)[lane] = row == column && lane % 2 == 0 ? 0 : draws.uniform(-1, 1);
        batch.at(row, size)[lane] += value * solutions[lane][column];
      }
    }
  }
  batch.solve();
  for (int lane = 0; lane < SystemBatch::lanes; ++lane) {
    for (int row = 0; row < size; ++row) EXPECT_NEAR(batch.at(row, size)[lane], solutions[lane][row], 1e-9);
  }
}

// The product of the steps is about 1e30, which one shot could not survive.
TEST(CyclicSystem, ItRecoversAKnownSolutionDespiteGrowth) {
  constexpr int steps = 100, size = 2;
  testing::Draws draws(2);
  const std::vector<std::vector<double>> y = draws.matrix(steps, size, -1, 1);
  const double q = 0.7;
  CyclicSystem system;
  system.reset(steps, size, 1, 1);
  for (int step = 0; step < steps; ++step) {
    for (int row = 0; row < size; ++row) {
      double* terms = system.step_row(step, row);
      for (int k = 0; k <= size; ++k) terms[k] = draws.uniform(-0.2, 0.2) + (k != row ? 0 : row == 0 ? 2 : 0.5);
      terms[size + 1] = y[(step + 1) % steps][row] - terms[0] * y[step][0] - terms[1] * y[step][1] - terms[2] * q;
      system.right_side_row(0)[0] += (system.border_row(0, step)[row] = draws.uniform(-1, 1)) * y[step][row];
    }
  }
  ASSERT_TRUE(system.solve());
  EXPECT_NEAR(system.q(0)[0], q, 1e-9);
  for (int step = 0; step < steps; ++step) EXPECT_NEAR(system.y(0, step)[0], y[step][0], 1e-8);
}

// A_i = Q_(i+1) T Q_i^T, with rotations Q_i and a triangular T, so the eigenvalues are powers of T's diagonal.
TEST(ProductSpectrum, AMultiplierOfOneSurvivesBesideAHugeOne) {
  constexpr int factors = 301;
  MatrixProduct product{2, {}, 0, {}};
  for (int i = 0; i < factors; ++i) {
    const double from = 2 * std::numbers::pi * i / factors, to = 2 * std::numbers::pi * (i + 1) / factors;
    for (int row = 0; row < 2; ++row) {
      for (int column = 0; column < 2; ++column) {
        const auto q = [](double angle, int a, int b) { return a == b ? std::cos(angle) : (a - b) * std::sin(angle); };
        product.factors.push_back(q(to, row, 0) * (20 * q(from, column, 0) + 3 * q(from, column, 1)) -
                                  q(to, row, 1) * q(from, column, 1));
      }
    }
  }
  const std::vector<LogEigenvalue> found = product_spectrum(product).value_or(ProductSpectrum()).eigenvalues;
  ASSERT_EQ(found.size(), 2U);
  EXPECT_NEAR(found[0].log_modulus, factors * std::log(20), 1e-9);
  EXPECT_NEAR(found[1].log_modulus, 0, 1e-9);
  EXPECT_EQ(found[1].angle, std::numbers::pi);
}

}  // namespace
}  // namespace metacoex::linalg

#pragma once

#include <cmath>
#include <random>
#include <vector>

namespace metacoex::testing {

/// Seeded draws that are the same with every standard library.
class Draws {
 public:
  explicit Draws(unsigned seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  double log_uniform(double low, double high) { return std::exp(uniform(std::log(low), std::log(high))); }
  int integer(int low, int high) { return low + static_cast<int>(engine_() % static_cast<unsigned>(high - low + 1)); }

  std::vector<double> vector(int size, double low, double high) {
    std::vector<double> values(size);
    for (double& value : values) value = uniform(low, high);
    return values;
  }
  std::vector<std::vector<double>> matrix(int rows, int columns, double low, double high) {
    std::vector<std::vector<double>> values(rows);
    for (auto& row : values) row = vector(columns, low, high);
    return values;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace metacoex::testing

#include "community/statistics.hpp"

#include <cmath>
#include <limits>

namespace metacoex::community {

// Summed as differences from the first, so that the mean of equal values is exactly that value.
double mean_of(std::span<const double> values) {
  const double origin = std::isfinite(values[0]) ? values[0] : 0;
  double sum = 0;
  for (const double value : values) sum += value - origin;
  return origin + sum / static_cast<double>(values.size());
}

double standard_deviation(std::span<const double> values) {
  if (values.size() < 2) return std::numeric_limits<double>::quiet_NaN();
  const double mean = mean_of(values);
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return std::sqrt(squares / static_cast<double>(values.size() - 1));
}

double quantile(std::span<const double> sorted, double p) {
  const double position = p * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  const double part = position - static_cast<double>(below);
  if (part == 0 || sorted[below] == sorted[below + 1]) return sorted[below];
  return (1 - part) * sorted[below] + part * sorted[below + 1];
}

}  // namespace metacoex::community

#pragma once

#include <span>

namespace metacoex::community {

// Of at least one value.

double mean_of(std::span<const double> values);

/// With n - 1, so NaN for a single value.
double standard_deviation(std::span<const double> values);

/// Of sorted values, interpolated at the position (n - 1) p: type 7 in R.
double quantile(std::span<const double> sorted, double p);

}  // namespace metacoex::community

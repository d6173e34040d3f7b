#pragma once

#include <optional>
#include <vector>

#include "proof/enumeration/coefficients.hpp"
#include "proof/enumeration/enclosed_equilibria.hpp"
#include "proof/enumeration/linear_rates.hpp"

namespace metacoex::proof {

struct LinearSupports {
  std::vector<std::vector<int>> supports;  // the positive unknowns of each, in rising order
  /// No support of at most this size is left out. Nothing if none at all is.
  std::optional<int> largest_size;
  double work = 0;
};

/// The supports that Gaussian elimination in intervals cannot rule out; they are usually a tiny share of all. If the
/// budget of interval operations is too small, it covers the small supports.
LinearSupports list_linear_supports(const LinearRates& rates, const ModelAtPoint& point, Sought sought, double budget);

}  // namespace metacoex::proof

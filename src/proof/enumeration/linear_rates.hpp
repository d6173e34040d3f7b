#pragma once

#include <span>
#include <vector>

#include "proof/equations/unrolled.hpp"

namespace metacoex::proof {

/// The coefficients of dx_i/dt = x_i (r_i + sum_j A_ij x_j), as nodes of an unrolled model.
struct LinearRates {
  /// Requires that the model has this form. It adds nodes to the model's graph.
  explicit LinearRates(Unrolled& model);

  std::vector<expr::Node> intrinsic;                            // r
  std::vector<std::vector<Unrolled::Derivative>> interactions;  // A by rows, but with twice its diagonal
};

/// Whether elimination in exact fractions shows that no equilibrium has just these residents. That settles ties, such
/// as a growth rate of exactly 1.1 - 1.1*1, which no interval can. False if a coefficient is no fraction.
bool is_exactly_infeasible(const LinearRates& rates, const Unrolled& model, std::span<const double> axes,
                           const std::vector<int>& residents);

}  // namespace metacoex::proof

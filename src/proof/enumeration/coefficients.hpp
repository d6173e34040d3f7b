#pragma once

#include <optional>
#include <span>
#include <vector>

#include "proof/arithmetic/range.hpp"
#include "proof/enumeration/linear_rates.hpp"

namespace metacoex::proof {

inline bool depends_on_densities(const expr::Graph& graph, expr::Node node) {
  return (graph.depends(node) & bit(density_input)) != 0;
}

/// By node: a range for each expression that depends on no density. Each axis is the shortest decimal that rounds to
/// it.
template <class Real>
std::vector<Range<Real>> enclose_coefficients(const Unrolled& model, std::span<const double> axes);

/// Whether such an expression is inf as written, rather than merely huge.
template <class Real>
bool is_infinite(const expr::Graph& graph, expr::Node node, const Range<Real>& range) {
  constexpr double beyond_any_parameter = 1e300;
  return (graph.depends(node) & expr::uses_infinity) != 0 && range.low > beyond_any_parameter && range.high == infinity;
}

/// A case at one point of its axes.
struct ModelAtPoint {
  ModelAtPoint(const Unrolled& unrolled, const std::optional<LinearRates>& rates, std::span<const double> at)
      : model(unrolled),
        linear(rates),
        axes(at.begin(), at.end()),
        coefficients(enclose_coefficients<double>(unrolled, at)) {}

  /// Whether it stands for a variable that may be negative, and so is never absent.
  bool is_signed(int unknown) const {
    const int entry = model.unknowns[unknown].entries[0];
    return model.values[entry] != model.densities[entry];
  }

  const Unrolled& model;
  const std::optional<LinearRates>& linear;  // if the model has that form
  std::vector<double> axes;
  std::vector<Range<double>> coefficients;
};

}  // namespace metacoex::proof

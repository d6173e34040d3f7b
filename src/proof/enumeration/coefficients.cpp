#include "proof/enumeration/coefficients.hpp"

#include <fmt/format.h>

namespace metacoex::proof {

template <class Real>
std::vector<Range<Real>> enclose_coefficients(const Unrolled& model, std::span<const double> axes) {
  using expr::Op;
  const expr::Graph& graph = model.graph;
  std::vector<Range<Real>> ranges(graph.size(), Range<Real>::none());
  for (expr::Node node = 0; node < graph.size(); ++node) {
    if (depends_on_densities(graph, node)) continue;
    const auto [op, a, b, c] = graph[node];
    if (op == Op::constant) {
      ranges[node] = enclose<Real>(*graph.constant_at(node));
    } else if (op == Op::input) {
      if (a == axis_input) ranges[node] = enclose<Real>({fmt::format("{}", axes[b]), axes[b], axes[b] == 0});
    } else if (ranges[a].is_empty()) {
      continue;
    } else if (op == Op::select) {
      ranges[node] = choose(ranges[a], ranges[b], ranges[c]);
    } else if (b == expr::no_node) {
      ranges[node] = apply(op, ranges[a]);
    } else if (op == Op::divide && is_infinite(graph, b, ranges[b]) && ranges[a].is_finite()) {
      ranges[node] = {};
    } else if (!ranges[b].is_empty()) {
      ranges[node] = apply(op, ranges[a], ranges[b]);
    }
  }
  return ranges;
}

template std::vector<Range<double>> enclose_coefficients(const Unrolled&, std::span<const double>);
template std::vector<Range<BigFloat>> enclose_coefficients(const Unrolled&, std::span<const double>);

}  // namespace metacoex::proof

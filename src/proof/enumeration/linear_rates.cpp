#include "proof/enumeration/linear_rates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/multiprecision/gmp.hpp>
#include <map>
#include <optional>

#include "core/real.hpp"
#include "expr/derivative.hpp"
#include "expr/substitution.hpp"

namespace metacoex::proof {
namespace {

using Fraction = boost::multiprecision::number<boost::multiprecision::gmp_rational, boost::multiprecision::et_off>;

std::optional<Fraction> fraction_of(const std::string& decimal, double nearest) {
  if (!std::isfinite(nearest) || decimal.find_first_not_of("+-.0123456789eE") != std::string::npos) return std::nullopt;
  const std::size_t end = std::min(decimal.find_first_of("eE"), decimal.size());
  int exponent = end < decimal.size() ? std::stoi(decimal.substr(end + 1)) : 0;
  Fraction value = 0;
  bool is_past_point = false;
  for (const char digit : decimal.substr(0, end)) {
    is_past_point = is_past_point || digit == '.';
    if (digit < '0') continue;  // a sign, or the point
    value = 10 * value + (digit - '0');
    exponent -= is_past_point ? 1 : 0;
  }
  for (; exponent > 0; --exponent) value *= 10;
  for (; exponent < 0; ++exponent) value /= 10;
  return nearest < 0 ? -value : value;
}

/// By node. Nothing if one of the roots is no fraction.
std::optional<std::map<expr::Node, Fraction>> fractions_of(const expr::Graph& graph, std::span<const double> axes,
                                                           const std::vector<expr::Node>& roots) {
  using expr::Op;
  std::map<expr::Node, Fraction> values;
  for (const expr::Node node : graph.reachable(roots)) {
    const auto [op, a, b, c] = graph[node];
    std::optional<Fraction> value;
    if (op == Op::constant) value = fraction_of(graph.constant_at(node)->text, graph.constant_at(node)->value);
    if (op == Op::input && a == axis_input) value = fraction_of(fmt::format("{}", axes[b]), axes[b]);
    if (op == Op::add) value = values[a] + values[b];
    if (op == Op::subtract) value = values[a] - values[b];
    if (op == Op::multiply) value = values[a] * values[b];
    if (op == Op::divide && values[b] != 0) value = values[a] / values[b];
    if (op == Op::negate) value = -values[a];
    if (op == Op::abs) value = abs(values[a]);
    if (op == Op::min || op == Op::max) value = (values[a] < values[b]) == (op == Op::min) ? values[a] : values[b];
    if (op == Op::select) value = values[values[a] <= 0 ? b : c];
    if (!value) return std::nullopt;
    values[node] = *value;
  }
  return values;
}

/// Gauss-Jordan elimination, on rows that end with their constant.
void reduce_rows(std::vector<std::vector<Fraction>>& rows) {
  auto next = rows.begin();
  for (int column = 0; column < count(rows); ++column) {
    const auto pivot = std::find_if(next, rows.end(), [&](const auto& row) { return row[column] != 0; });
    if (pivot == rows.end()) continue;
    std::iter_swap(next, pivot);
    for (auto row = rows.begin(); row != rows.end(); ++row) {
      const Fraction factor = (*row)[column] / (*next)[column];
      for (int j = column; j <= count(rows) && row != next; ++j) (*row)[j] -= factor * (*next)[j];
    }
    ++next;
  }
}

}  // namespace

// J_ii = r_i + A_ii x_i + sum_j A_ij x_j
LinearRates::LinearRates(Unrolled& model)
    : intrinsic(model.unknowns.size(), expr::Graph::zero), interactions(intrinsic.size()) {
  expr::Substitution at_zero(model.graph, model.graph, [](int group, int /*index*/) {
    return group == density_input ? expr::Graph::zero : expr::no_node;
  });
  for (int i = 0; i < count(intrinsic); ++i) {
    for (const auto& [column, node] : model.unknowns[i].derivatives) {
      if (column != i) continue;
      intrinsic[i] = at_zero(node);
      for (const expr::PartialDerivative& partial : expr::gradient(model.graph, node, bit(density_input)))
        interactions[i].push_back({partial.index, partial.node});
    }
  }
}

bool is_exactly_infeasible(const LinearRates& rates, const Unrolled& model, std::span<const double> axes,
                           const std::vector<int>& residents) {
  std::vector<expr::Node> nodes;  // of the matrix (A r), by rows
  for (const int i : residents) {
    const std::vector<Unrolled::Derivative>& row = rates.interactions[i];
    for (const int j : residents) {
      const auto entry = std::find_if(row.begin(), row.end(), [&](const auto& one) { return one.column == j; });
      nodes.push_back(entry == row.end() ? expr::Graph::zero : entry->node);
    }
    nodes.push_back(rates.intrinsic[i]);
  }
  const std::optional<std::map<expr::Node, Fraction>> values = fractions_of(model.graph, axes, nodes);
  if (!values) return false;
  std::vector<std::vector<Fraction>> rows(residents.size());
  auto node = nodes.begin();
  for (int i = 0; i < count(rows); ++i) {
    for (int j = 0; j <= count(rows); ++j) rows[i].push_back(values->at(*node++) / (i == j ? 2 : 1));
  }
  reduce_rows(rows);
  // With positive x, terms that all have one sign cannot add up to zero.
  return std::any_of(rows.begin(), rows.end(), [](const std::vector<Fraction>& row) {
    return std::any_of(row.begin(), row.end(), [](const Fraction& term) { return term > 0; }) !=
           std::any_of(row.begin(), row.end(), [](const Fraction& term) { return term < 0; });
  });
}

}  // namespace metacoex::proof

#include "model/system/coefficients.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/language/inputs.hpp"
#include "model/network/network_checks.hpp"

namespace metacoex::model {
namespace {

using expr::Node;

std::vector<Node> coefficient_nodes(const Equations& equations) {
  std::vector<Node> nodes;
  for (const auto& column : equations.columns) nodes.insert(nodes.end(), column.begin(), column.end());
  nodes.insert(nodes.end(), equations.weights.begin(), equations.weights.end());
  for (const RangeCheck& check : equations.checks) nodes.insert(nodes.end(), {check.value, check.low, check.high});
  return nodes;
}

std::vector<Node> fast_rate_nodes(const Equations& equations) {
  std::vector<Node> nodes;
  for (const FastDispersal& fast : equations.fast) nodes.insert(nodes.end(), fast.rates.begin(), fast.rates.end());
  return nodes;
}

/// Large enough that, in a rate such as inf*w + 1, the finite part is below rounding.
template <class Real>
Real stand_in() {
  return std::is_same_v<Real, double> ? Real(stand_in_for_infinity) : stand_in_for_infinity / roundoff<Real>();
}

}  // namespace

std::string at_axes(const Equations& equations, std::span<const double> axes) {
  std::string text;
  for (int i = 0; i < std::min(count(axes), count(equations.axis_names)); ++i)
    text += fmt::format("{} {} = {}", i == 0 ? " at" : ",", equations.axis_names[i], axes[i]);
  return text;
}

template <class Real>
Coefficients<Real>::Coefficients(const Equations& equations, const FastDispersalReduction& reduction,
                                 std::span<const double> axes)
    : equations_(equations),
      reduction_(reduction),
      formulas_(equations.graph, coefficient_nodes(equations)),
      fast_rates_(equations.graph, fast_rate_nodes(equations), stand_in<Real>()),
      shares_(equations.entries(), Real(1)) {
  const auto varies = [&](Node node) { return (equations.graph.depends(node) & varying_inputs) != 0; };
  read_axes(axes);
  evaluate();
  values_.columns.resize(equations.columns.size() * equations.patches);
  errors_.columns.resize(values_.columns.size());
  for (int column = 0; column < count(equations.columns); ++column) {
    copy_column(column);
    const std::vector<Node>& nodes = equations.columns[column];
    if (std::any_of(nodes.begin(), nodes.end(), varies)) varying_columns_.push_back(column);
  }
  weights_vary_ = std::any_of(equations.weights.begin(), equations.weights.end(), varies);
  for (int i = 0; i < count(equations.checks); ++i) {
    const RangeCheck& check = equations.checks[i];
    if (varies(check.value) || varies(check.low) || varies(check.high)) varying_checks_.push_back(i);
  }
  copy_weights();
  find_shares();
}

template <class Real>
void Coefficients<Real>::read_axes(std::span<const double> axes) {
  values_.axes.resize(axes.size());
  for (int i = 0; i < count(axes); ++i) {
    if constexpr (std::is_same_v<Real, BigFloat>) {
      values_.axes[i] = BigFloat(fmt::format("{}", axes[i]));
    } else {
      values_.axes[i] = axes[i];
    }
  }
  if (equations_.has_seasons()) values_.axes.resize(equations_.axis_start.size(), Real(generic_phase));
}

template <class Real>
void Coefficients<Real>::evaluate() {
  errors_.axes.resize(values_.axes.size());
  for (int i = 0; i < count(values_.axes); ++i) errors_.axes[i] = roundoff<Real>() * abs(values_.axes[i]);
  formulas_.evaluate(values_.axes);
  errors_.version = ++values_.version;
}

template <class Real>
void Coefficients<Real>::move_to(std::span<const double> axes) {
  read_axes(axes);
  update();
}

template <class Real>
void Coefficients<Real>::move_exactly_to(std::span<const Real> axes) {
  values_.axes.assign(axes.begin(), axes.end());
  update();
}

template <class Real>
void Coefficients<Real>::update() {
  evaluate();
  for (const int column : varying_columns_) copy_column(column);
  if (weights_vary_) copy_weights();
  find_shares();
}

template <class Real>
void Coefficients<Real>::copy_weights() {
  values_.weights.resize(equations_.weights.size());
  for (int i = 0; i < count(values_.weights); ++i) values_.weights[i] = formulas_.value(count(values_.columns) + i);
  errors_.weights = values_.weights;  // errors travel over the network as values do
  errors_.weight_error = 0;
  for (int i = 0; i < count(values_.weights); ++i) {
    if (values_.weights[i] > 0)
      update_max<Real>(errors_.weight_error, formulas_.error(count(values_.columns) + i) / values_.weights[i]);
  }
  aggregate_weights_.emplace(equations_, reduction_, values_.weights);
}

template <class Real>
void Coefficients<Real>::copy_column(int column) {
  for (int i = column * equations_.patches; i < (column + 1) * equations_.patches; ++i) {
    values_.columns[i] = formulas_.value(i);
    errors_.columns[i] = formulas_.error(i);
  }
}

template <class Real>
void Coefficients<Real>::find_shares() {
  if (!reduction_.any()) return;
  fast_rates_.evaluate(values_.axes);
  aggregate_totals_.assign(shares_.size(), Real(0));
  const EntryNumbering numbering = equations_.numbering();
  int next_rate = 0;
  Real rate_error = 0;
  for (const FastDispersal& fast : equations_.fast) {
    for (int patch = 0; patch < equations_.patches; ++patch) {
      const int entry = numbering.entry(fast.member, patch);
      const Real& rate = fast_rates_.value(next_rate++);
      const bool is_fast = fast.rates[patch] != expr::Graph::zero;
      if (is_fast && !(rate > huge_rate && isfinite(rate))) {
        refuse(fast.place, "the rate at which " + equations_.members[fast.member].name +
                               " disperses must be infinite either all along an axis or nowhere on it");
      }
      if (is_fast) update_max<Real>(rate_error, fast_rates_.error(next_rate - 1) / rate);
      const int aggregate = reduction_.aggregate_of(entry);
      shares_[entry] = aggregate == FastDispersalReduction::transient ? Real(0)
                       : is_fast                                      ? aggregate_weights_->flux[entry] / rate
                                                                      : Real(1);
      if (aggregate != FastDispersalReduction::transient) aggregate_totals_[aggregate] += shares_[entry];
    }
    for (int patch = 0; patch < equations_.patches; ++patch) {
      const int entry = numbering.entry(fast.member, patch);
      if (reduction_.aggregate_of(entry) != FastDispersalReduction::transient)
        shares_[entry] /= aggregate_totals_[reduction_.aggregate_of(entry)];
    }
  }
  // A share is a ratio of sums without cancellation. The weights' errors add up along a path, like a random walk.
  const int patches = equations_.patches;
  share_error_ = 2 * (rate_error + std::sqrt(patches) * errors_.weight_error + (2 + patches) * roundoff<Real>());
}

template <class Real>
void Coefficients<Real>::check_ranges(bool only_varying) const {
  for (int n = 0; n < (only_varying ? count(varying_checks_) : count(equations_.checks)); ++n) {
    const int i = only_varying ? varying_checks_[n] : n;
    const RangeCheck& check = equations_.checks[i];
    const int first = count(values_.columns) + count(values_.weights) + 3 * i;
    const double value = to_double(formulas_.value(first));
    const double low = to_double(formulas_.value(first + 1));
    const double high = to_double(formulas_.value(first + 2));
    if ((check.has_low ? value >= low : value > low) && (check.has_high ? value <= high : value < high)) continue;
    std::vector<double> axes;
    const expr::Term& term = equations_.graph[check.value];
    if (term.op != expr::Op::input && equations_.graph.depends(check.value) & varying_inputs) {
      for (const Real& axis : values_.axes) axes.push_back(to_double(axis));
    }
    const std::string where = at_axes(equations_, axes);
    if (std::isnan(value)) refuse(check.place, check.subject + " is not a number (NaN)" + where);
    refuse(check.place, fmt::format("{} is {}{}, outside its range {}{}, {}{}", check.subject, value, where,
                                    check.has_low ? '[' : '(', low, high, check.has_high ? ']' : ')'));
  }
  if (!only_varying || weights_vary_) check_networks();
}

template <class Real>
void Coefficients<Real>::check_networks() const {
  if constexpr (std::is_same_v<Real, double>) {
    const std::span<const double> axes = weights_vary_ ? values_.axes : std::span<const double>();
    for (const Network& network : equations_.networks) check_weights(equations_, network, values_.weights, axes);
    check_aggregate_weights(equations_, *aggregate_weights_, axes);
  }
}

template class Coefficients<double>;
template class Coefficients<BigFloat>;

}  // namespace metacoex::model

#include "model/system/system.hpp"

#include <algorithm>

#include "core/assert.hpp"
#include "expr/choice.hpp"

namespace metacoex::model {
namespace {

/// The roundings allowed for the product of two derivatives and a weight in an entry of the Jacobian. Tuned.
constexpr int coupling_roundings = 4;

template <class Real>
const Coefficients<Real>& coefficients_for(ModelAtParameters& model, std::unique_ptr<Coefficients<Real>>& own) {
  if constexpr (std::is_same_v<Real, double>) {
    return model.coefficients();
  } else {
    own = std::make_unique<Coefficients<Real>>(model.equations(), model.reduction(), model.axes());
    return *own;
  }
}

}  // namespace

template <class Real>
System<Real>::System(ModelAtParameters& model)
    : model_(model),
      coefficients_(coefficients_for(model, own_coefficients_)),
      values_(model.equations(), coefficients_.values()),
      errors_(model.equations(), coefficients_.errors(), values_) {}

template <class Real>
System<Real>::System(ModelAtParameters& model, Sliding /*tag*/)
    : model_(model),
      own_coefficients_(std::make_unique<Coefficients<Real>>(model.equations(), model.reduction(), model.axes())),
      coefficients_(*own_coefficients_),
      values_(model.equations(), coefficients_.values()),
      errors_(model.equations(), coefficients_.errors(), values_) {}

template <class Real>
int System<Real>::kink_offset(int side) const {
  const int patches = equations().patches;
  return support_->support_tape->kinks[side / patches].test * patches + side % patches;
}

template <class Real>
void System<Real>::step_sides(std::vector<bool>& sides) const {
  METACOEX_ASSERT(evaluated_ >= Stage::rates, "step_sides needs evaluate_rates");
  sides.clear();
  const std::vector<SupportTape::Kink>& kinks = support_->support_tape->kinks;
  for (int side = 0, patches = equations().patches; side < count(kinks) * patches; ++side) {
    if (kinks[side / patches].is_step) sides.push_back(values_[kink_offset(side)] > 0);
  }
}

template <class Real>
void System<Real>::to_densities(const State<Real>& state, std::vector<Real>& densities) const {
  densities.assign(equations().entries(), Real(0));
  for (const Pattern::Site& site : state.support->residents.sites) {
    if (site.unknown >= 0) densities[site.entry] = state.totals[site.unknown] * coefficients_.share(site.entry);
  }
}

template <class Real>
void System<Real>::to_totals(const Pattern& pattern, std::span<const Real> densities, std::vector<Real>& totals) const {
  totals.assign(pattern.unknowns(), Real(0));
  for (const Pattern::Site& site : pattern.sites) {
    if (site.unknown >= 0) totals[site.unknown] += densities[site.entry];
  }
}

template <class Real>
void System<Real>::evaluate_rates(const State<Real>& state, std::span<const signed char> sides) {
  const bool new_support = state.support != support_;
  if (new_support) {
    support_ = state.support;
    program_ = support_->support_tape;
  }
  values_.use(program_);
  if (new_support) values_.clear_densities();
  for (const Pattern::Site& site : support_->residents.sites) {
    if (site.unknown >= 0) values_[site.density] = state.totals[site.unknown] * coefficients_.share(site.entry);
  }
  for (int side = 0, patches = equations().patches; side < count(sides); ++side) {
    values_[support_->support_tape->kinks[side / patches].bias * patches + side % patches] =
        sides[side] * expr::kink_bias;
  }
  values_.run();
  evaluated_ = Stage::rates;
  bounded_ = Stage::nothing;
}

template <class Real>
bool System<Real>::is_evaluated_at(const State<Real>& state) const {
  if (evaluated_ == Stage::nothing || state.support != support_ || !values_.has_current_inputs()) return false;
  const std::vector<Pattern::Site>& sites = support_->residents.sites;
  return std::all_of(sites.begin(), sites.end(), [&](const Pattern::Site& site) {
    if (site.unknown < 0) return true;
    const Real density = state.totals[site.unknown] * coefficients_.share(site.entry);
    return values_[site.density] == density || isnan(density);
  });
}

template <class Real>
void System<Real>::bound_rate_errors(const State<Real>& state, std::span<const Real> relative_errors) {
  METACOEX_ASSERT(evaluated_ >= Stage::rates && state.support->present == support_->present,
                  "bound_rate_errors needs evaluate_rates on the same support");
  errors_.use(program_);
  if (error_support_ != state.support) {
    error_support_ = state.support;
    errors_.clear_densities();
  }
  const Pattern& residents = state.support->residents;
  const Real rounding = residents.is_aggregated() ? coefficients_.share_error() : roundoff<Real>();
  for (const Pattern::Site& site : residents.sites) {
    if (site.unknown < 0) continue;
    errors_[site.density] =
        values_[site.density] * (relative_errors.empty() ? rounding : rounding + relative_errors[site.unknown]);
  }
  errors_.run();
  bounded_ = Stage::rates;
}

template <class Real>
void System<Real>::bound_jacobian_errors() {
  METACOEX_ASSERT(evaluated_ == Stage::invasion && bounded_ >= Stage::rates,
                  "bound_jacobian_errors needs evaluate_invasion and bound_rate_errors");
  errors_.run_result(SupportTape::jacobian_result);
  errors_.run_result(SupportTape::invasion_result);
  bounded_ = Stage::invasion;
}

template <class Real>
bool System<Real>::absent_rates_vanish(const Populations& populations) const {
  METACOEX_ASSERT(evaluated_ == Stage::invasion, "absent_rates_vanish needs evaluate_invasion");
  return std::none_of(populations.vanishing_rates.begin(), populations.vanishing_rates.end(),
                      [&](int offset) { return abs(values_[offset]) > 0; });
}

template <class Real>
Real System<Real>::weight_of(const Pattern::Gather& gather) const {
  return gather.route < 0 ? Real(1) : coefficients_.routed(gather.route);
}

template <class Real>
void System<Real>::gather(const Pattern& pattern, const Registers<Real>& registers, std::vector<Real>& result) const {
  if (pattern.is_aggregated()) {
    result.assign(pattern.unknowns(), Real(0));
    for (const Pattern::Gather& term : pattern.gathers) {
      result[term.unknown] += weight_of(term) * registers[pattern.sites[term.site].rate];
    }
  } else {
    result.resize(pattern.sites.size());
    for (int i = 0; i < count(result); ++i) result[i] = registers[pattern.sites[i].rate];
  }
}

/// Sets `column_scale_` to each site's share of its unknown's value. Without values, each unknown's is 1.
template <class Real>
void System<Real>::spread(const Pattern& pattern, std::span<const Real> by_unknown) {
  column_scale_.resize(std::max(column_scale_.size(), pattern.sites.size()));
  if (!pattern.is_aggregated() && !by_unknown.empty()) {
    std::copy(by_unknown.begin(), by_unknown.end(), column_scale_.begin());
    return;
  }
  for (int i = 0; i < count(pattern.sites); ++i) {
    const Pattern::Site& site = pattern.sites[i];
    column_scale_[i] = coefficients_.share(site.entry);
    if (site.unknown >= 0 && !by_unknown.empty()) column_scale_[i] *= by_unknown[site.unknown];
  }
}

template <class Real>
void System<Real>::linearise(const Pattern& pattern, std::span<const Real> scale, linalg::CoupledBlocks<Real>& matrix) {
  METACOEX_ASSERT(evaluated_ >= Stage::jacobian, "linearise needs evaluate_jacobian");
  METACOEX_ASSERT(
      evaluated_ == Stage::invasion || pattern.unknowns() == 0 || support_->present[pattern.aggregates[0]] != 0,
      "linearising an absent population needs evaluate_invasion");
  spread(pattern, scale);
  row_scale_.resize(std::max(row_scale_.size(), pattern.sites.size()));
  if (scale.empty() || pattern.is_aggregated()) {
    std::fill_n(row_scale_.begin(), pattern.sites.size(), Real(1));
  } else {
    for (int i = 0; i < count(scale); ++i) row_scale_[i] = 1 / scale[i];
  }
  fill(pattern, pattern.is_aggregated() ? by_site_ : matrix);
  if (pattern.is_aggregated()) pattern.merges.empty() ? reduce(pattern, scale, matrix) : merge(pattern, scale, matrix);
}

// J = dF/dx + dF/da W dG/dx, with rows and columns scaled.
template <class Real>
void System<Real>::fill(const Pattern& pattern, linalg::CoupledBlocks<Real>& matrix) {
  const linalg::BlockLayout& layout = pattern.layout;
  const std::vector<Real>& weights = coefficients_.values().weights;
  matrix.reset(layout);
  for (const auto& [source, row, column, slot] : pattern.locals) {
    matrix.blocks[slot] = values_[source] * (column_scale_[column] * row_scale_[row]);
  }
  for (const auto& [source, row, column, slot] : pattern.local_links) {
    matrix.links[slot] = values_[source] * (column_scale_[column] * row_scale_[row]);
  }
  for (int i = 0; i < count(pattern.left); ++i) {
    matrix.left[i] =
        values_[pattern.left[i].source] * weights[pattern.left[i].weight] * row_scale_[layout.left[i].index];
  }
  for (int i = 0; i < count(pattern.right); ++i) {
    matrix.right[i] = values_[pattern.right[i]] * column_scale_[layout.right[i].index];
  }
  for (int i = 0; i < count(pattern.links); ++i) {
    const Pattern::Link& link = pattern.links[i];
    matrix.links[i] = values_[link.receiver] * weights[link.weight] * values_[link.sender] *
                      (column_scale_[layout.links[i].column] * row_scale_[layout.links[i].row]);
  }
}

// From the sites' Jacobian to the unknowns', as one dense block. An aggregate's equation is the sum of its sites'
// equations and of what is routed to it.
template <class Real>
void System<Real>::reduce(const Pattern& pattern, std::span<const Real> scale, linalg::CoupledBlocks<Real>& matrix) {
  first_gather_.assign(pattern.sites.size() + 1, count(pattern.gathers));
  for (int i = count(pattern.gathers) - 1; i >= 0; --i) first_gather_[pattern.gathers[i].site] = i;
  matrix.reset(pattern.reduced);
  by_site_.for_each_term([&](int row, int column, const Real& value) {
    if (pattern.sites[column].unknown < 0 || value == 0) return;
    for (int i = first_gather_[row]; i < first_gather_[row + 1]; ++i) {
      const Pattern::Gather& term = pattern.gathers[i];
      const Real weighted = value * weight_of(term);
      matrix.blocks[pattern.reduced.slot(0, term.unknown, pattern.sites[column].unknown)] +=
          scale.empty() ? weighted : weighted / scale[term.unknown];
    }
  });
}

// As `reduce`, but into a layout that has kept its blocks, links and factors of low rank.
template <class Real>
void System<Real>::merge(const Pattern& pattern, std::span<const Real> scale, linalg::CoupledBlocks<Real>& matrix) {
  const auto entry = [](linalg::CoupledBlocks<Real>& of, int number) -> Real& {
    return number < count(of.blocks) ? of.blocks[number] : of.links[number - count(of.blocks)];
  };
  const auto scaled = [&](const Real& value, int row) { return scale.empty() ? value : value / scale[row]; };
  matrix.reset(pattern.reduced);
  std::fill(matrix.links.begin(), matrix.links.end(), Real(0));
  for (const auto& [from, gather, to] : pattern.merges) {
    const Pattern::Gather& term = pattern.gathers[gather];
    entry(matrix, to) += scaled(entry(by_site_, from) * weight_of(term), term.unknown);
  }
  matrix.right = by_site_.right;
  for (int i = 0; i < count(matrix.left); ++i) matrix.left[i] = scaled(by_site_.left[i], pattern.reduced.left[i].index);
}

template <class Real>
Real System<Real>::jacobian_error(const Pattern& pattern, std::span<const Real> v) {
  METACOEX_ASSERT(has_jacobian_errors(), "jacobian_error needs bound_jacobian_errors");
  const linalg::BlockLayout& layout = pattern.layout;
  const std::vector<Real>& weights = coefficients_.values().weights;
  // Aggregation multiplies an entry by a share and by a route's weight, and each has the shares' error.
  const Real aggregation_error = pattern.is_aggregated() ? 2 * coefficients_.share_error() : Real(0);
  const Real rounding = coupling_roundings * roundoff<Real>() + coefficients_.errors().weight_error + aggregation_error;
  spread(pattern, v);
  sums_.assign(pattern.sites.size(), Real(0));
  for (const auto* locals : {&pattern.locals, &pattern.local_links}) {
    for (const auto& [source, row, column, slot] : *locals) sums_[row] += errors_[source] * column_scale_[column];
  }
  if (pattern.is_aggregated()) {
    for (const auto& [source, row, column, slot] : pattern.locals)
      sums_[row] += aggregation_error * abs(values_[source]) * column_scale_[column];
  }
  sent_.assign(layout.rank, Real(0));
  sent_errors_.assign(layout.rank, Real(0));
  for (int i = 0; i < count(pattern.right); ++i) {
    sent_[layout.right[i].factor] += abs(values_[pattern.right[i]]) * column_scale_[layout.right[i].index];
    sent_errors_[layout.right[i].factor] += errors_[pattern.right[i]] * column_scale_[layout.right[i].index];
  }
  const auto product_error = [&](int receiver, const Real& sent, const Real& sent_error) {
    return errors_[receiver] * sent + abs(values_[receiver]) * (sent_error + rounding * sent);
  };
  for (int i = 0; i < count(pattern.left); ++i) {
    const int factor = layout.left[i].factor;
    sums_[layout.left[i].index] +=
        weights[pattern.left[i].weight] * product_error(pattern.left[i].source, sent_[factor], sent_errors_[factor]);
  }
  for (int i = 0; i < count(pattern.links); ++i) {
    const Pattern::Link& link = pattern.links[i];
    sums_[layout.links[i].row] += weights[link.weight] * column_scale_[layout.links[i].column] *
                                  product_error(link.receiver, abs(values_[link.sender]), errors_[link.sender]);
  }
  if (pattern.is_aggregated()) {
    row_scale_.assign(pattern.unknowns(), Real(0));
    for (const Pattern::Gather& term : pattern.gathers) row_scale_[term.unknown] += weight_of(term) * sums_[term.site];
    std::swap(row_scale_, sums_);
  }
  Real bound = 0;
  for (int i = 0; i < count(sums_); ++i) update_max<Real>(bound, sums_[i] / v[i]);
  return bound;
}

template class System<double>;
template class System<BigFloat>;

}  // namespace metacoex::model

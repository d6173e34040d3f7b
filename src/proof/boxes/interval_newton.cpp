#include "proof/boxes/interval_newton.hpp"

#include "linalg/dense/lu.hpp"

namespace metacoex::proof {
namespace {

/// With more kinks of unknown side in one equation, their sides are not tried one by one. Tuned.
constexpr int most_open_kinks = 3;

// The controls of `isolate`. All are tuned.
constexpr int most_inflations = 4;
constexpr double least_inflation = 1e-13;  // relative; so a region is still wide when it is rounded to double
constexpr int most_tightenings = 200;
constexpr double least_tightening = 0.9;  // some width must shrink to this share for another step to be made

/// The derivative of a function of one operand, or of a power by its base, over a range. Empty if it may not exist.
template <class Real>
Range<Real> derivative_over(expr::Op op, const Range<Real>& a, const Range<Real>& exponent) {
  using expr::Op;
  const Range<Real> one = Range<Real>::point(1);
  switch (op) {
    case Op::exp: return apply(Op::exp, a);
    case Op::abs: return {a.low >= 0 ? Real(1) : Real(-1), a.high <= 0 && a.low < 0 ? Real(-1) : Real(1)};
    case Op::sin: return apply(Op::cos, a);
    case Op::cos: return -apply(Op::sin, a);
    case Op::tanh: return one - abs(apply(Op::tanh, a)) * abs(apply(Op::tanh, a));
    default: break;
  }
  if (!(a.low > 0)) return Range<Real>::none();
  if (op == Op::power) return exponent * apply(Op::power, a, exponent - one);
  return op == Op::log ? one / a : Range<Real>::point(0.5) / apply(Op::sqrt, a);
}

}  // namespace

template <class Real>
IntervalNewton<Real>::IntervalNewton(const ConstraintSystem& system, const Propagation<Real>& propagation, double& work)
    : system_(system),
      propagation_(propagation),
      work_(work),
      size_(system.unknowns),
      centre_(size_),
      adjoints_(system.steps.size()),
      sides_(system.steps.size()),
      right_side_(size_),
      factors_(static_cast<std::size_t>(size_) * size_),
      inverse_row_(size_),
      pivots_(size_) {}

// With d for the difference between the far point and the near one: d(ab) = b_far da + a_near db, and
// d(a/b) = (da - (a/b)_far db)/b_near. A min or max lies between its operands, and so does its difference.
template <class Real>
bool IntervalNewton<Real>::pass_to_operands(int k, const Values& far, const Values& near) {
  using expr::Op;
  const auto [op, a, b, c, is_nonzero, is_conditional, has_pole] = system_.steps[k];
  const Range<Real> weight = adjoints_[k];
  const auto pass = [&](int operand, const Range<Real>& part) {
    if (operand >= system_.first_operation()) adjoints_[operand] = adjoints_[operand] + part;
    return true;
  };
  const auto pass_times = [&](int operand, const Range<Real>& slope) {
    return operand < system_.first_operation() || (!slope.is_empty() && pass(operand, weight * slope));
  };
  switch (op) {
    case Op::add: return pass(a, weight) && pass(b, weight);
    case Op::subtract: return pass(a, weight) && pass(b, -weight);
    case Op::negate: return pass(a, -weight);
    case Op::multiply: return pass_times(a, far[b]) && pass_times(b, near[a]);
    case Op::divide: return !near[b].holds_zero() && pass(a, weight / near[b]) && pass_times(b, -far[k] / near[b]);
    case Op::min:
    case Op::max: return pass_times(a, sides_[k]) && pass_times(b, {1 - sides_[k].high, 1 - sides_[k].low});
    case Op::select: {
      const Range<Real> test = hull(far[a], near[a]);
      return (test.high <= 0 || test.low > 0) && pass(test.low > 0 ? c : b, weight);
    }
    case Op::power: {
      const Range<Real> base = hull(far[a], near[a]);
      const Range<Real> exponent = hull(far[b], near[b]);
      return pass_times(a, derivative_over(op, base, exponent)) &&
             (b < system_.first_operation() ||
              (base.low > 0 && pass_times(b, apply(Op::power, base, exponent) * apply(Op::log, base))));
    }
    default: return pass_times(a, derivative_over<Real>(op, hull(far[a], near[a]), {}));
  }
}

template <class Real>
bool IntervalNewton<Real>::find_row(const ConstraintSystem::Equation& equation, const Values& far, const Values& near,
                                    const Values& base) {
  work_ += 2 * count(equation.steps);
  row_.assign(size_ + 1, {});
  for (const int k : equation.steps) adjoints_[k] = {};
  adjoints_[equation.root] = Range<Real>::point(1);
  for (int place = count(equation.steps) - 1; place >= 0; --place) {
    const int k = equation.steps[place];
    if (system_.steps[k].has_pole && !far[k].is_empty() && !far[k].is_finite()) return false;
    if (adjoints_[k].is_zero()) continue;
    if (far[k].is_empty() || near[k].is_empty()) return false;
    if (system_.steps[k].op != expr::Op::input) {
      if (!pass_to_operands(k, far, near)) return false;
      continue;
    }
    const Ratio ratio = system_.ratio_at(k);
    const Range<Real> weight = ratio.is_unknown() ? adjoints_[k] : adjoints_[k] / base[ratio.bottom - 1];
    row_[ratio.top] = row_[ratio.top] + weight;
    row_[ratio.bottom] = row_[ratio.bottom] - weight * far[k];
  }
  return std::all_of(row_.begin() + 1, row_.end(), [](const Range<Real>& slope) { return slope.is_finite(); });
}

// A slope is linear in the weight that a kink gives to one side, so it lies in the hull of the two sides' slopes.
template <class Real>
bool IntervalNewton<Real>::find_slopes(const Values& far, const Values& near, const Values& base) {
  using expr::Op;
  const auto is_below = [&](int x, int y) { return far[x].high <= far[y].low && near[x].high <= near[y].low; };
  slopes_.assign(factors_.size(), Range<Real>::none());
  for (int i = 0; i < size_; ++i) {
    open_kinks_.clear();
    for (const int k : system_.equations[i].steps) {
      const ConstraintSystem::Step& step = system_.steps[k];
      if (step.op != Op::min && step.op != Op::max) continue;
      const bool is_open = !is_below(step.a, step.b) && !is_below(step.b, step.a);
      sides_[k] =
          is_open ? Range<Real>{0, 1} : Range<Real>::point(is_below(step.a, step.b) == (step.op == Op::min) ? 1 : 0);
      if (is_open) open_kinks_.push_back(k);
    }
    if (count(open_kinks_) > most_open_kinks) open_kinks_.clear();
    for (unsigned choice = 0; choice < 1U << open_kinks_.size(); ++choice) {
      for (int bit = 0; bit < count(open_kinks_); ++bit)
        sides_[open_kinks_[bit]] = Range<Real>::point(choice >> bit & 1U);
      if (!find_row(system_.equations[i], far, near, base)) return false;
      for (int j = 0; j < size_; ++j) slopes_[i * size_ + j] = hull(slopes_[i * size_ + j], row_[j + 1]);
    }
  }
  return true;
}

template <class Real>
bool IntervalNewton<Real>::precondition() {
  // Y is the inverse of the slopes' midpoints, whose rows are found from the factors of the transpose.
  for (int i = 0; i < size_; ++i) {
    for (int j = 0; j < size_; ++j) factors_[j * size_ + i] = slopes_[i * size_ + j].middle();
  }
  work_ += size_ * size_ * size_;
  if (linalg::lu_factor(factors_.data(), size_, pivots_.data()) == 0) return false;
  matrix_.assign(slopes_.size(), {});
  for (int i = 0; i < size_; ++i) {
    std::fill(inverse_row_.begin(), inverse_row_.end(), 0);
    inverse_row_[i] = 1;
    linalg::lu_solve(factors_.data(), size_, pivots_.data(), inverse_row_.data());
    right_side_[i] = {};
    for (int k = 0; k < size_; ++k) {
      const Real& y = inverse_row_[k];
      if (!isfinite(y)) return false;
      if (y == 0) continue;
      right_side_[i] = right_side_[i] - y * at_centre_[system_.equations[k].root];
      for (int j = 0; j < size_; ++j) {
        const Range<Real>& slope = slopes_[k * size_ + j];
        if (!slope.is_zero()) matrix_[i * size_ + j] = matrix_[i * size_ + j] + y * slope;
      }
    }
  }
  return true;
}

// With d_i = (x_i - c_i)/c_i, and in those units, |d| <= |b|/(1 - |I - A|) in the maximum norm if |I - A| < 1.
template <class Real>
bool IntervalNewton<Real>::bound_by_norm(Values& unknowns) const {
  const Range<Real> one = Range<Real>::point(1);
  Real norm = 0;
  Real pull = 0;
  for (int i = 0; i < size_; ++i) {
    Range<Real> sum;
    for (int j = 0; j < size_; ++j)
      sum = sum + abs(i == j ? one - matrix_[i * size_ + j] : matrix_[i * size_ + j]) * centre_[j];
    norm = std::max(norm, (sum / centre_[i]).high);
    pull = std::max(pull, (right_side_[i] / centre_[i]).magnitude());
  }
  const Range<Real> slack = one - Range<Real>{0, norm};
  if (!(slack.low > 0)) return false;
  const Range<Real> reach = one + Range<Real>{-pull, pull} / slack;
  for (int i = 0; i < size_; ++i) unknowns[i] = meet(unknowns[i], centre_[i] * reach);
  return true;
}

template <class Real>
bool IntervalNewton<Real>::narrow(RatioBox<Real>& box) {
  Values unknowns = box.of_unknowns();
  bool is_bounded = true;
  for (int i = 0; i < size_; ++i) {
    is_bounded = is_bounded && unknowns[i].is_finite();
    centre_[i] =
        Range<Real>::point(unknowns[i].is_finite() ? unknowns[i].middle() : std::max<Real>(unknowns[i].low, 1));
  }
  if (!propagation_.evaluate(centre_, at_centre_) || !find_slopes(propagation_.values(), at_centre_, centre_) ||
      !precondition() || !(is_bounded || bound_by_norm(unknowns)))
    return true;
  for (int i = 0; i < size_; ++i) {
    if (unknowns[i].is_empty()) return false;
    unknowns[i] = unknowns[i] - centre_[i];
  }
  for (int i = 0; i < size_; ++i) {
    // A_ii (x_i - c_i) = b_i - sum over j != i of A_ij (x_j - c_j)
    Range<Real> rest = right_side_[i];
    for (int j = 0; j < size_; ++j) rest = j == i ? rest : rest - matrix_[i * size_ + j] * unknowns[j];
    unknowns[i] = solve_product(unknowns[i], matrix_[i * size_ + i], true, rest);
    if (unknowns[i].is_empty() || !box.narrow({i + 1, 0}, centre_[i] + unknowns[i])) return false;
  }
  return true;
}

template <class Real>
auto IntervalNewton<Real>::krawczyk_image(const Values& region) -> std::optional<Values> {
  for (int i = 0; i < size_; ++i) {
    if (!(region[i].low > 0 && region[i].is_finite())) return std::nullopt;
    centre_[i] = Range<Real>::point(region[i].middle());
  }
  if (!propagation_.evaluate(centre_, at_centre_) || !propagation_.evaluate(region, over_region_) ||
      !find_slopes(over_region_, over_region_, region) || !precondition())
    return std::nullopt;
  Values image = right_side_;
  for (int i = 0; i < size_; ++i) {
    for (int j = 0; j < size_; ++j)
      image[i] = image[i] + (Range<Real>::point(i == j ? 1 : 0) - matrix_[i * size_ + j]) * (region[j] - centre_[j]);
    image[i] = centre_[i] + image[i];
  }
  return image;
}

template <class Real>
std::optional<IsolatedRoot<Real>> IntervalNewton<Real>::isolate(std::vector<Range<Real>> region) {
  std::optional<Values> image = region;
  const auto is_inside = [](const Range<Real>& inner, const Range<Real>& outer) {
    return outer.low < inner.low && inner.high < outer.high;
  };
  for (int tries = 0; tries == 0 || !std::equal(image->begin(), image->end(), region.begin(), is_inside); ++tries) {
    if (tries == most_inflations) return std::nullopt;
    for (int i = 0; i < size_; ++i) {
      const Range<Real> both = hull(region[i], (*image)[i]);
      const Real margin = both.width() + least_inflation * both.high;
      region[i] = both + Range<Real>{-margin, margin};
    }
    image = krawczyk_image(region);
    if (!image) return std::nullopt;
  }
  IsolatedRoot<Real> root{*image, std::move(region)};
  bool has_shrunk = true;
  for (int step = 0; step < most_tightenings && std::exchange(has_shrunk, false); ++step) {
    image = krawczyk_image(root.enclosure);
    for (int i = 0; image && i < size_; ++i) {
      const Real before = root.enclosure[i].width();
      root.enclosure[i] = meet(root.enclosure[i], (*image)[i]);
      has_shrunk = has_shrunk || root.enclosure[i].width() < least_tightening * before;
    }
  }
  return root;
}

template class IntervalNewton<double>;
template class IntervalNewton<BigFloat>;

}  // namespace metacoex::proof

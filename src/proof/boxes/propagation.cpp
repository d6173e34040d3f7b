#include "proof/boxes/propagation.hpp"

namespace metacoex::proof {
namespace {

// The controls of shaving. All are tuned.
constexpr int slices_per_end = 6;
constexpr double first_slice = 0.03;  // as a share of the width; an end that keeps this one is left alone
constexpr int unbounded_slice_ratio = 4;

}  // namespace

template <class Real>
Propagation<Real>::Propagation(const ConstraintSystem& system, std::span<const Range<Real>> coefficients, double& work)
    : system_(system), work_(work), free_(system.steps.size(), Range<Real>::all()), is_due_(system.steps.size()) {
  for (int k = 0; k < count(system.numbers); ++k) {
    const auto [coefficient, whole] = system.numbers[k];
    free_[k] = coefficient == expr::no_node ? Range<Real>::point(whole) : coefficients[coefficient];
  }
  required_ = free_;
  for (const auto& [step, range] : system.requirements)
    required_[step] = meet(required_[step], Range<Real>{range.low, range.high});
}

template <class Real>
[[gnu::always_inline]] inline Range<Real> Propagation<Real>::compute(const ConstraintSystem::Step& step,
                                                                     const Values& values) const {
  using expr::Op;
  const Range<Real>& a = values[step.a];
  const Range<Real>& b = values[step.b < 0 ? step.a : step.b];
  if (step.op == Op::select) return a.is_empty() ? a : choose(a, b, values[step.c]);
  if (a.is_empty() || b.is_empty()) return Range<Real>::none();
  switch (step.op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return step.a == step.b ? abs(a) * abs(a) : a * b;
    default: break;
  }
  const bool is_at_pole =
      step.has_pole &&
      (step.op == Op::divide ? b.is_zero() : (step.op == Op::log || step.op == Op::power) && a.high == 0);
  return is_at_pole ? Range<Real>::all() : apply(step.op, a, b);
}

template <class Real>
template <class Input>
bool Propagation<Real>::evaluate_with(const Input& input, Values& values) const {
  work_ += count(system_.steps);
  values = free_;
  for (int k = system_.first_operation(); k < count(values); ++k) {
    const ConstraintSystem::Step& step = system_.steps[k];
    values[k] = step.op == expr::Op::input ? input(system_.ratio_at(k)) : compute(step, values);
    if (!step.is_conditional && values[k].is_empty()) return false;
  }
  return true;
}

template <class Real>
bool Propagation<Real>::evaluate(const RatioBox<Real>& box, Values& values) const {
  return evaluate_with([&](Ratio ratio) { return box[ratio]; }, values);
}

template <class Real>
bool Propagation<Real>::evaluate(const std::vector<Range<Real>>& unknowns, Values& values) const {
  const auto input = [&](Ratio ratio) {
    const Range<Real> top = ratio.top == 0 ? Range<Real>::point(1) : unknowns[ratio.top - 1];
    return ratio.is_unknown() ? top : top / unknowns[ratio.bottom - 1];
  };
  return evaluate_with(input, values);
}

template <class Real>
bool Propagation<Real>::revise(RatioBox<Real>& box) {
  work_ += 3 * count(system_.steps);
  const auto close = [&] {
    return std::all_of(system_.groups.begin(), system_.groups.end(), [&](const std::vector<int>& group) {
      work_ += count(group) * count(group) * count(group) / 4.0;
      return box.close(group);
    });
  };
  if (!close()) return false;
  for (int k = 0; k < count(values_); ++k) {
    const ConstraintSystem::Step& step = system_.steps[k];
    Range<Real>& value = values_[k];
    if (step.op != expr::Op::constant) {
      const Range<Real> computed = step.op == expr::Op::input ? box[system_.ratio_at(k)] : compute(step, values_);
      is_due_[k] = !step.is_conditional && (step.op == expr::Op::select || !value.holds(computed));
      value = meet(value, computed);
    }
    if (!step.is_conditional && (value.is_empty() || (step.is_nonzero && value.is_zero()))) return false;
  }
  for (int k = count(values_) - 1; k >= system_.first_operation(); --k) {
    if (is_due_[k] == 0) continue;
    const bool is_input = system_.steps[k].op == expr::Op::input;
    if (!(is_input ? box.narrow(system_.ratio_at(k), values_[k]) : narrow_operands(k))) return false;
  }
  return close();
}

/// For a step that every solution needs.
template <class Real>
[[gnu::always_inline]] inline bool Propagation<Real>::narrow(int step, const Range<Real>& range) {
  Range<Real>& value = values_[step];
  if (system_.steps[step].is_conditional || !range.holds(value)) is_due_[step] = 1;
  value = meet(value, range);
  return !value.is_empty() && !(system_.steps[step].is_nonzero && value.is_zero());
}

template <class Real>
bool Propagation<Real>::narrow_operands(int k) {
  using expr::Op;
  const ConstraintSystem::Step& step = system_.steps[k];
  const Range<Real> result = values_[k];
  const Range<Real>& a = values_[step.a];
  const Range<Real>& b = values_[step.b < 0 ? step.a : step.b];
  // The inverse operations hold only for finite values.
  if (step.has_pole && step.op != Op::select &&
      !(result.is_finite() && is_never_infinite(step.a) && is_never_infinite(step.b)))
    return true;
  const auto narrow_factor = [&](int factor, int other, const Range<Real>& product) {
    return factor < system_.first_operation() ||
           narrow(factor, solve_product(values_[factor], values_[other], !system_.steps[other].is_nonzero, product));
  };
  switch (step.op) {
    case Op::add: return narrow(step.a, result - b) && narrow(step.b, result - a);
    case Op::subtract: return narrow(step.a, result + b) && narrow(step.b, a - result);
    case Op::negate: return narrow(step.a, -result);
    case Op::multiply:
      if (step.a == step.b) return narrow_operands_of_function(step, result);
      return narrow_factor(step.a, step.b, result) && narrow_factor(step.b, step.a, result);
    case Op::divide: return narrow(step.a, result * b) && narrow_factor(step.b, k, a);
    case Op::min:
      return narrow(step.a, {result.low, b.low > result.high ? result.high : Real(infinity)}) &&
             narrow(step.b, {result.low, a.low > result.high ? result.high : Real(infinity)});
    case Op::max:
      return narrow(step.a, {b.high < result.low ? result.low : Real(-infinity), result.high}) &&
             narrow(step.b, {a.high < result.low ? result.low : Real(-infinity), result.high});
    case Op::select: {
      const bool may_be_low = a.low <= 0 && !meet(b, result).is_empty();
      const bool may_be_high = a.high > 0 && !meet(values_[step.c], result).is_empty();
      if (may_be_low == may_be_high) return may_be_low;
      const Range<Real> side = may_be_low ? -Range<Real>::not_negative() : Range<Real>::not_negative();
      return narrow(step.a, side) && narrow(may_be_low ? step.b : step.c, result);
    }
    default: return narrow_operands_of_function(step, result);
  }
}

template <class Real>
bool Propagation<Real>::narrow_operands_of_function(const ConstraintSystem::Step& step, const Range<Real>& result) {
  using expr::Op;
  const Range<Real> a = values_[step.a];
  const Range<Real> one = Range<Real>::point(1);
  const auto narrow_size = [&](const Range<Real>& size) {
    return !size.is_empty() && narrow(step.a, hull(meet(a, size), meet(a, -size)));
  };
  switch (step.op) {
    case Op::multiply: return narrow_size(apply(Op::sqrt, result));  // a square
    case Op::abs: return narrow_size(result);
    case Op::sqrt: return narrow(step.a, result * result);
    case Op::exp: return narrow(step.a, apply(Op::log, result));
    case Op::log: return narrow(step.a, apply(Op::exp, result));
    case Op::tanh: {  // a = log((1 + z)/(1 - z))/2
      const Range<Real> quotient = meet(one + result, Range<Real>::not_negative()) / abs(one - result);
      const Range<Real> twice = quotient.is_empty() ? quotient : apply(Op::log, quotient);
      return !twice.is_empty() && narrow(step.a, Real(0.5) * twice);
    }
    case Op::power:
      if (a.low < 0 || values_[step.b].holds_zero()) return true;
      return narrow(step.a, apply(Op::power, result, one / values_[step.b]));
    default: return true;
  }
}

template <class Real>
bool Propagation<Real>::may_solve(int unknown, const Range<Real>& slice) {
  const std::vector<int>& steps = system_.equations[unknown - 1].own_steps;
  work_ += count(steps);
  const auto density = [&](int index) { return index == unknown ? slice : densities_[index]; };
  for (const int k : steps) {
    const ConstraintSystem::Step& step = system_.steps[k];
    trial_[k] = meet(values_[k], step.op != expr::Op::input ? compute(step, trial_)
                                 : step.b == 0              ? slice
                                                            : density(step.a) / density(step.b));
    if (!step.is_conditional && trial_[k].is_empty()) return false;
  }
  return true;
}

template <class Real>
bool Propagation<Real>::shave(RatioBox<Real>& box) {
  trial_ = values_;
  densities_.assign(1, Range<Real>::point(1));
  for (int unknown = 1; unknown <= box.unknowns(); ++unknown) densities_.push_back(box[{unknown, 0}]);
  for (int unknown = 1; unknown <= count(system_.equations); ++unknown) {
    Range<Real>& range = densities_[unknown];
    for (const bool is_low_end : {true, false}) {
      // Bisection for the widest slice that can go.
      Real& end = is_low_end ? range.low : range.high;
      Real kept = is_low_end ? range.high : range.low;
      for (int slice = 0; slice < slices_per_end && end < infinity; ++slice) {
        const Real cut =
            kept == infinity ? unbounded_slice_ratio * end : end + (kept - end) * (slice == 0 ? first_slice : 0.5);
        if (!(cut > range.low && cut < range.high)) break;
        const bool stays = may_solve(unknown, {std::min(end, cut), std::max(end, cut)});
        if (stays && slice == 0) break;
        (stays ? kept : end) = cut;
      }
    }
    for (const int k : system_.equations[unknown - 1].own_steps) trial_[k] = values_[k];
    if (!box.narrow({unknown, 0}, range)) return false;
  }
  return true;
}

template class Propagation<double>;
template class Propagation<BigFloat>;

}  // namespace metacoex::proof

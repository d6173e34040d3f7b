#include "proof/boxes/branch_and_prune.hpp"

#include "proof/boxes/branching.hpp"

namespace metacoex::proof {
namespace {

// All of these are tuned.
constexpr int most_contractions = 60;
constexpr int work_per_round = 100;   // besides the steps
constexpr int rounds_per_newton = 6;  // at most
// Some range must shrink to these shares of its width for another round of propagation, or of Newton's method.
constexpr double useful_propagation = 0.8;
constexpr double useful_contraction = 0.7;
constexpr double isolation_width = 1e-3;  // Krawczyk's test is tried once every relative width is below this

template <class Real>
bool has_shrunk(const ConstraintSystem& system, const RatioBox<Real>& before, const RatioBox<Real>& after,
                double share) {
  return std::any_of(system.inputs.begin(), system.inputs.end(), [&](int step) {
    const Range<Real> wide = before[system.ratio_at(step)];
    const Range<Real> narrow = after[system.ratio_at(step)];
    if (!narrow.is_finite()) return share * narrow.low > wide.low;
    return narrow.width() < share * wide.width() || (wide.low == 0 && narrow.low > 0);
  });
}

template <class Real>
bool is_narrow(const RatioBox<Real>& box) {
  for (int i = 1; i <= box.unknowns(); ++i) {
    if (const Range<Real> range = box[{i, 0}]; !(range.width() < isolation_width * range.low)) return false;
  }
  return true;
}

}  // namespace

template <class Real>
BranchAndPrune<Real>::BranchAndPrune(const SupportProblem& problem, std::span<const Range<Real>> coefficients)
    : problem_(problem),
      propagation_(problem.system, coefficients, work_),
      tail_propagation_(problem.tail, coefficients, work_),
      newton_(problem.system, propagation_, work_) {}

template <class Real>
bool BranchAndPrune<Real>::has_tail(const RatioBox<Real>& box) const {
  for (int i = 1; i <= box.unknowns() && !problem_.tail.steps.empty(); ++i) {
    if (is_in_tail(box[{i, 0}], problem_.scales[i])) return true;
  }
  return false;
}

// Let L be a lower bound on the absent unknowns' Jacobian, with no negative entry off its diagonal. If elimination
// meets a positive pivot after negative ones, then the Perron root of those rows is positive, and so is the Jacobian's.
template <class Real>
bool BranchAndPrune<Real>::is_invaded() {
  const ConstraintSystem& system = problem_.system;
  if (system.growth_couplings.empty()) return false;  // the diagonal is among the requirements
  const int size = count(system.growth_diagonal);
  const auto lower_bound = [&](int step) { return Range<Real>::point(propagation_.values()[step].low); };
  growth_.assign(static_cast<std::size_t>(size) * size, {});
  for (int i = 0; i < size; ++i) growth_[i * size + i] = lower_bound(system.growth_diagonal[i]);
  for (const auto& [row, column, step] : system.growth_couplings) growth_[row * size + column] = lower_bound(step);
  for (int k = 0; k < size; ++k) {
    const Range<Real> pivot = growth_[k * size + k];
    if (pivot.low > 0) return true;
    for (int i = k + 1; i < size && pivot.is_finite() && pivot.high < 0; ++i) {
      if (!(growth_[i * size + k].low > 0)) continue;
      const Range<Real> factor = growth_[i * size + k] / pivot;
      work_ += size;
      for (int j = k + 1; j < size; ++j) {
        Range<Real>& entry = growth_[i * size + j];
        if (growth_[k * size + j].low > 0 && entry.is_finite())
          entry = Range<Real>::point((entry - factor * growth_[k * size + j]).low);
      }
    }
  }
  return false;
}

template <class Real>
bool BranchAndPrune<Real>::contract(RatioBox<Real>& box, bool until_narrow) {
  propagation_.reset();
  tail_propagation_.reset();
  bool newton_works = false;
  for (int round = 0; round < most_contractions; ++round) {
    if (until_narrow && is_narrow(box)) return true;
    work_ += work_per_round;
    before_ = box;
    if (!propagation_.revise(box) || (!newton_works && !propagation_.shave(box)) || is_invaded()) return false;
    if (has_tail(box) && !tail_propagation_.revise(box)) return false;
    // Newton's method costs more, so it waits until propagation has slowed down, unless it has just done well.
    const bool is_due = newton_works || round % rounds_per_newton == rounds_per_newton - 1;
    if (!is_due && has_shrunk(problem_.system, before_, box, useful_propagation)) continue;
    propagated_ = box;
    if (!newton_.narrow(box)) return false;
    if (!has_shrunk(problem_.system, before_, box, useful_contraction)) break;
    newton_works = has_shrunk(problem_.system, propagated_, box, useful_contraction);
  }
  return propagation_.revise(box);
}

template <class Real>
std::optional<BoxOutcome> BranchAndPrune<Real>::try_to_isolate(const RatioBox<Real>& box) {
  if (!is_narrow(box)) return std::nullopt;
  std::optional<IsolatedRoot<Real>> root = newton_.isolate(box.of_unknowns());
  if (!root) return std::nullopt;
  root_ = std::move(*root);
  // That is a root of the square part. It may still break another requirement.
  RatioBox<Real> tight(root_.enclosure);
  propagation_.reset();
  if (!propagation_.revise(tight) || is_invaded() || !propagation_.evaluate(root_.enclosure, values_))
    return BoxOutcome::no_root;
  const std::vector<int>& absent = problem_.system.absent_rates;
  const bool is_certain = std::all_of(absent.begin(), absent.end(), [&](int step) { return values_[step].is_zero(); });
  return is_certain ? BoxOutcome::root : BoxOutcome::unresolved;
}

template <class Real>
BoxOutcome BranchAndPrune<Real>::examine(RatioBox<Real>& box, std::vector<RatioBox<Real>>& stack) {
  for (const bool until_narrow : {true, false}) {
    if (!contract(box, until_narrow)) return BoxOutcome::no_root;
    if (const std::optional<BoxOutcome> outcome = try_to_isolate(box)) return *outcome;
    if (!is_narrow(box)) break;
  }
  const bool in_tail = has_tail(box);
  if (!(in_tail ? tail_propagation_ : propagation_).evaluate(box, values_)) return BoxOutcome::no_root;
  const std::optional<BoxCut<Real>> cut =
      choose_cut(in_tail ? problem_.tail : problem_.system, values_, box, problem_.scales);
  if (!cut) return BoxOutcome::unresolved;
  stack.emplace_back(box).narrow(cut->ratio, {cut->at, infinity});
  stack.emplace_back(box).narrow(cut->ratio, {0, cut->at});
  return BoxOutcome::cut;
}

template class BranchAndPrune<double>;
template class BranchAndPrune<BigFloat>;

}  // namespace metacoex::proof

#include "proof/state_proof.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "proof/effort.hpp"
#include "proof/support.hpp"
#include "proof/theorems/growth.hpp"
#include "proof/theorems/inertia.hpp"

namespace metacoex::proof {
namespace {

/// One attempt to prove a state, at the current precision. If `run` meets no obstacle, it leaves `proof` and `status`.
template <class Real>
class StateAttempt {
 public:
  StateAttempt(const Unrolled& model, const SmoothExpressions& rates, const Support& support, int box_digits)
      : model_(model), support_(support), box_digits_(box_digits), values_(rates) {
    proof.kinks = count(rates.kinks);
  }

  Obstacle run(const std::vector<double>& axes) {
    for (int i = 0; i < count(axes); ++i) values_.set(model_.axes[i], Interval(fmt::format("{}", axes[i])));
    std::vector<Bounds> box;
    if (const Obstacle obstacle = isolate<Real>(support_.equilibrium, values_, box_digits_, box);
        obstacle != Obstacle::none)
      return obstacle;
    if (!support_.is_positive_in(box)) return Obstacle::not_isolated;
    if (!support_.is_invariant(model_, values_)) return Obstacle::absent_is_fed;
    for (const auto& [margin, is_closed] : model_.margins) {
      if (!(is_closed ? values_[margin].is_at_least_zero() : values_[margin].is_positive()))
        return Obstacle::range_unclear;
    }
    record_densities(box);
    const std::optional<bool> invaded = bound_growth();
    if (!invaded) return Obstacle::growth_unclear;
    std::vector<Sparse> blocks;
    for (const std::vector<int>& part : connected_parts(model_, values_, support_.residents))
      blocks.push_back(jacobian_among(model_, values_, part));
    const std::optional<Bounds> rightmost = bound_rightmost<Real>(blocks);
    if (!rightmost) return Obstacle::residents_unclear;
    proof.residents = *rightmost;
    status = is_above_zero(*rightmost) ? Status::unstable : *invaded ? Status::invadable : Status::stable;
    return Obstacle::none;
  }

  StateProof proof;
  Status status = Status::undecided;

 private:
  // An entry that is an unknown gets the box itself. The other entries of an aggregate are multiples of its unknown.
  void record_densities(const std::vector<Bounds>& box) {
    std::vector<Bounds> by_entry;
    for (const expr::Node density : model_.values) by_entry.push_back(values_[density].bounds(box_digits_));
    for (int i = 0; i < count(box); ++i) {
      const Unrolled::Unknown& unknown = model_.unknowns[support_.residents[i]];
      for (const int entry : unknown.entries) {
        if (model_.values[entry] == unknown.input) by_entry[entry] = box[i];
      }
    }
    proof.densities.resize(model_.numbering.members);
    for (int entry = 0; entry < count(by_entry); ++entry)
      proof.densities[model_.numbering.member_of(entry)].push_back(by_entry[entry]);
  }

  /// Records bounds on each absent population's growth rate. Returns true if one certainly grows, false if all
  /// certainly decline, and otherwise nothing.
  std::optional<bool> bound_growth() {
    bool some_grows = false;
    bool all_decline = true;
    for (const std::vector<int>& part : connected_parts(model_, values_, support_.absent)) {
      const Interval rate = growth_rate<Real>(jacobian_among(model_, values_, part));
      some_grows = some_grows || rate.is_positive();
      all_decline = all_decline && rate.is_negative();
      std::set<int> members;
      std::set<int> patches;
      for (const int unknown : part) {
        for (const int entry : model_.unknowns[unknown].entries) {
          members.insert(model_.numbering.member_of(entry));
          patches.insert(model_.numbering.patch_of(entry));
        }
      }
      proof.absent.push_back(
          {{members.begin(), members.end()}, {patches.begin(), patches.end()}, rate.bounds(box_digits_)});
    }
    std::stable_sort(proof.absent.begin(), proof.absent.end(),
                     [](const auto& a, const auto& b) { return a.members[0] < b.members[0]; });
    return some_grows || all_decline ? std::optional(some_grows) : std::nullopt;
  }

  const Unrolled& model_;
  const Support& support_;
  int box_digits_;
  Enclosures values_;
};

}  // namespace

StateOutcome prove_state(const Unrolled& model, const SmoothExpressions& rates, const OfferedState& state, int digits) {
  const Support support(model, state.densities);
  StateOutcome outcome;
  Proof verdict;
  with_rising_precision(count(support.residents), digits, verdict, [&](auto effort) {
    StateAttempt<typename decltype(effort)::Real> attempt(model, rates, support, effort.box_digits);
    if (const Obstacle obstacle = attempt.run(state.axes); obstacle != Obstacle::none) return obstacle;
    if (attempt.status != state.status) {
      outcome.contradicting = attempt.status;
      return Obstacle::other_status;
    }
    outcome.proof = std::move(attempt.proof);
    return Obstacle::none;
  });
  static_cast<Proof&>(outcome.proof) = verdict;
  return outcome;
}

bool is_unstable_in(const Unrolled& model, const SmoothExpressions& rates, const std::vector<double>& axes,
                    const DensityBox& box) {
  const Precision precision(first_digits);
  const Support support(model, middle_of(box));
  Enclosures values(rates);
  for (int i = 0; i < count(axes); ++i) values.set(model.axes[i], Interval(fmt::format("{}", axes[i])));
  for (const int resident : support.residents) {
    const Range<double>& range = box[model.unknowns[resident].entries[0]];
    values.set(model.unknowns[resident].input, Interval::hull(Interval(range.low), Interval(range.high)));
  }
  if (values.evaluate() != Obstacle::none || !support.is_invariant(model, values)) return false;
  for (const std::vector<int>& part : connected_parts(model, values, support.absent)) {
    if (growth_rate<double>(jacobian_among(model, values, part)).is_positive()) return true;
  }
  for (const std::vector<int>& part : connected_parts(model, values, support.residents)) {
    const std::optional<Bounds> rightmost = bound_rightmost<double>({jacobian_among(model, values, part)});
    if (rightmost && is_above_zero(*rightmost)) return true;
  }
  return false;
}

}  // namespace metacoex::proof

#pragma once

#include <span>
#include <vector>

#include "proof/boxes/constraint_system.hpp"

namespace metacoex::proof {

/// Constraint propagation: narrows a box without losing a solution. Each function that returns a `bool` returns false
/// if it has shown that there is none.
template <class Real>
class Propagation {
 public:
  using Values = std::vector<Range<Real>>;  // by step

  /// `work` counts the operations. It and the system must outlive this.
  Propagation(const ConstraintSystem& system, std::span<const Range<Real>> coefficients, double& work);

  /// The ranges of the steps over a whole box, whatever the requirements. False if one is nowhere defined.
  bool evaluate(const RatioBox<Real>& box, Values& values) const;
  /// The same where the unknowns, counted from 0, have these ranges.
  bool evaluate(const std::vector<Range<Real>>& unknowns, Values& values) const;

  /// Forgets what was learnt of the last box.
  void reset() { values_ = required_; }
  /// Computes each step from its operands, and then the operands from each step (HC4, of Benhamou and others, 1999).
  /// Requires `reset`, unless the box lies within the last one.
  bool revise(RatioBox<Real>& box);
  /// Cuts slices off the ends of each unknown in which its own equation has no solution. Requires `revise`.
  bool shave(RatioBox<Real>& box);
  /// The ranges of the steps at the solutions in the box, as of the last `revise`.
  const Values& values() const { return values_; }

 private:
  Range<Real> compute(const ConstraintSystem::Step& step, const Values& values) const;
  template <class Input>
  bool evaluate_with(const Input& input, Values& values) const;
  bool narrow(int step, const Range<Real>& range);
  bool is_never_infinite(int step) const {
    return step < 0 || !system_.steps[step].has_pole || values_[step].is_finite();
  }
  bool narrow_operands(int k);
  bool narrow_operands_of_function(const ConstraintSystem::Step& step, const Range<Real>& result);
  bool may_solve(int unknown, const Range<Real>& slice);

  const ConstraintSystem& system_;
  double& work_;
  Values required_, free_, values_, trial_;  // the first two begin with the numbers
  std::vector<Range<Real>> densities_;       // by index, while shaving
  std::vector<char> is_due_;                 // whether a step's operands are to be narrowed
};

}  // namespace metacoex::proof

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "proof/boxes/interval_newton.hpp"

namespace metacoex::proof {

/// The equations of one support.
struct SupportProblem {
  ConstraintSystem system;
  /// The same equations, each divided by the powers of one of its unknowns, for every unknown in turn. Their
  /// ranges stay finite where that unknown is unbounded. It has no steps if no box needs it.
  ConstraintSystem tail;
  std::vector<double> scales;  // 1, and then a typical value for each unknown
};

enum class BoxOutcome {
  no_root,
  root,        // in or beside the box, which holds no other
  cut,         // in two
  unresolved,  // in this precision
};

/// Deals with one box at a time: narrows it for as long as that pays, and then isolates its root or cuts it.
template <class Real>
class BranchAndPrune {
 public:
  /// The problem must outlive this.
  BranchAndPrune(const SupportProblem& problem, std::span<const Range<Real>> coefficients);

  /// Narrows the box. If it is cut, its halves are put on the stack.
  BoxOutcome examine(RatioBox<Real>& box, std::vector<RatioBox<Real>>& stack);
  /// Requires that the last outcome was `root`.
  const IsolatedRoot<Real>& root() const { return root_; }
  /// The interval operations so far, roughly.
  double work() const { return work_; }

 private:
  /// With `until_narrow`, it stops as soon as a root might be isolated.
  bool contract(RatioBox<Real>& box, bool until_narrow);
  bool has_tail(const RatioBox<Real>& box) const;
  bool is_invaded();
  std::optional<BoxOutcome> try_to_isolate(const RatioBox<Real>& box);

  const SupportProblem& problem_;
  double work_ = 0;
  Propagation<Real> propagation_, tail_propagation_;
  IntervalNewton<Real> newton_;
  IsolatedRoot<Real> root_;
  RatioBox<Real> before_{0}, propagated_{0};
  std::vector<Range<Real>> values_, growth_;
};

}  // namespace metacoex::proof

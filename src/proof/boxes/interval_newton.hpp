#pragma once

#include <optional>
#include <vector>

#include "proof/boxes/propagation.hpp"

namespace metacoex::proof {

template <class Real>
struct IsolatedRoot {
  std::vector<Range<Real>> enclosure;  // which holds it
  std::vector<Range<Real>> region;     // which holds no other
};

/// Newton's method in intervals, for a system's square part g(x) = 0. With a centre c and an interval matrix S of
/// slopes, g(x) - g(c) = S (x - c). For any matrix Y a root then has A (x - c) = b, where A = Y S and b = -Y g(c).
template <class Real>
class IntervalNewton {
 public:
  /// The arguments must outlive this.
  IntervalNewton(const ConstraintSystem& system, const Propagation<Real>& propagation, double& work);

  /// One Gauss-Seidel sweep (Hansen and Sengupta). False if the box has no root. Requires `Propagation::revise`.
  bool narrow(RatioBox<Real>& box);
  /// Tries to show by Krawczyk's test that a region around these ranges holds exactly one root.
  std::optional<IsolatedRoot<Real>> isolate(std::vector<Range<Real>> region);

 private:
  using Values = typename Propagation<Real>::Values;

  /// Finds S between any point whose steps lie in `far`, and any whose steps lie in `near` and unknowns in `base`.
  bool find_slopes(const Values& far, const Values& near, const Values& base);
  /// Into `row_`, with the open kinks on the sides that `sides_` gives them.
  bool find_row(const ConstraintSystem::Equation& equation, const Values& far, const Values& near, const Values& base);
  bool pass_to_operands(int k, const Values& far, const Values& near);
  /// Finds A and b, from the slopes and the values at the centre.
  bool precondition();
  bool bound_by_norm(Values& unknowns) const;
  /// c + b + (I - A)(X - c), with slopes between any two points of X. It holds every root in X.
  std::optional<Values> krawczyk_image(const Values& region);

  const ConstraintSystem& system_;
  const Propagation<Real>& propagation_;
  double& work_;
  int size_;
  Values centre_, at_centre_, over_region_, adjoints_, row_;
  std::vector<Range<Real>> sides_;  // by step: the weight of the first operand of a min or max
  std::vector<int> open_kinks_;
  Values slopes_, matrix_, right_side_;  // S, A and b
  std::vector<Real> factors_, inverse_row_;
  std::vector<int> pivots_;
};

}  // namespace metacoex::proof

#pragma once

#include <vector>

#include "continuation/frame.hpp"
#include "continuation/point.hpp"
#include "equilibrium/newton.hpp"
#include "linalg/eigenvalues.hpp"
#include "linalg/perron.hpp"

namespace metacoex::continuation {

/// Evaluates the equations and the tests at points of a frame.
template <class Real>
class Gauges {
 public:
  Gauges(model::Landscape& landscape, const Window& window, double threshold);

  /// Moves to a point, perhaps nudged along the frame, and computes its rates. False if they are undefined there.
  bool visit(const Point<Real>& point, int along = 0, const Real& nudge = 0);

  /// The step for a central difference at a point.
  Real difference_step(const Point<Real>& point) const;

  // These are about the point last visited, which must still exist.

  /// NaN if it cannot be computed.
  Real value(Test test);
  /// The size below which the value's sign means nothing; after `value`.
  Real noise(Test test);
  /// The residents' eigenvalues from the right, both of a pair included; empty if they cannot be computed.
  const std::vector<linalg::Eigenvalue<Real>>& spectrum();
  /// Scales the determinant that `singular` tests so that it is about the size of its smallest eigenvalue.
  void calibrate();
  /// The frequency of the pair that `hopf` tests.
  double frequency();
  /// Of the population whose growth was last asked for.
  const std::vector<Real>& shape_when_rare() const { return perron_.vector(); }
  const std::vector<Real>& axes() const { return axes_; }

  const Window& window;
  const double threshold;
  Frame frame = Frame::whole();
  model::System<Real> system;
  equilibrium::Newton<Real> newton;

 private:
  struct Pair {
    int first, second;
  };

  void derive();
  const model::Populations& populations() { return system.structure().populations(*point_->state.support); }
  Real of_spectrum(Test test);
  Real singular(int multiplicity);
  Real past_singular(int multiplicity);
  Real past_hopf(int pairs);
  Pair hopf_pair();
  std::vector<int> nearest_to(double frequency);

  const Point<Real>* point_ = nullptr;
  bool derived_ = false;
  bool bounded_ = false;
  bool has_spectrum_ = false;
  Real log_scale_ = 0;
  Real eigenvalue_noise_ = -1;
  std::vector<Real> axes_, errors_;
  std::vector<linalg::Eigenvalue<Real>> spectrum_, part_spectrum_;
  equilibrium::MemberUnits<Real> units_;
  linalg::CoupledBlocks<Real> matrix_;
  linalg::Matrix<Real> dense_;
  linalg::PerronFinder<Real> perron_;
};

}  // namespace metacoex::continuation

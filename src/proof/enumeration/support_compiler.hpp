#pragma once

#include <vector>

#include "proof/boxes/branch_and_prune.hpp"
#include "proof/enumeration/enclosed_equilibria.hpp"
#include "proof/enumeration/ratio_graph.hpp"

namespace metacoex::proof {

/// Writes down what an equilibrium with exactly these positive unknowns must satisfy.
class SupportCompiler {
 public:
  SupportCompiler(const ModelAtPoint& point, const std::vector<int>& residents, Sought sought);

  /// Whether signs alone show that there is no such equilibrium. If so, the systems must not be asked for.
  bool is_impossible() const { return is_impossible_; }
  /// Whether a rate is unbounded on the whole support, which is then impossible.
  bool is_unbounded() const { return is_unbounded_; }
  /// Whether a rate is undefined on the whole support in some other way, and none is unbounded.
  bool is_undefined() const { return is_undefined_ && !is_unbounded_; }
  ConstraintSystem system();
  ConstraintSystem tail_system();
  /// With the residents' per-capita rates as its equations, and no requirement.
  ConstraintSystem per_capita_system();
  /// The absent unknowns whose rates are not identically zero.
  const std::vector<int>& fed_unknowns() const { return fed_unknowns_; }
  /// The interval operations that would take as long as the work so far.
  double work() const;

 private:
  using Node = expr::Node;

  void require(Node node, Range<double> range);
  void add_growth_rates(const ModelAtPoint& point, const std::vector<int>& absent);
  /// The steps for the requirements and for `others`. It leaves each node's step in `steps_`.
  ConstraintSystem compile(const std::vector<std::pair<Node, Range<double>>>& requirements, std::vector<Node> others);
  void find_conditional_steps(const std::vector<Node>& roots, ConstraintSystem& system) const;

  RatioGraph graph_;
  int unknowns_;
  bool is_impossible_ = false, is_unbounded_ = false, is_undefined_ = false;
  std::vector<std::pair<Node, Range<double>>> requirements_;
  std::vector<Node> rates_, equations_, absent_rates_, growth_diagonal_;
  std::vector<ConstraintSystem::Coupling> growth_couplings_;  // with nodes in place of steps
  std::vector<int> fed_unknowns_, steps_;
};

}  // namespace metacoex::proof

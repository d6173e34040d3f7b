#pragma once

#include <array>
#include <map>
#include <tuple>
#include <vector>

#include "proof/arithmetic/signs.hpp"
#include "proof/boxes/ratio_box.hpp"
#include "proof/enumeration/coefficients.hpp"

namespace metacoex::proof {

/// Expressions in the positive unknowns of one support, and in their ratios. It rewrites them, without changing their
/// values, into forms whose ranges stay narrow where unknowns go to zero or infinity.
class RatioGraph {
 public:
  using Node = expr::Node;
  /// The groups of inputs. A coefficient's index is its node in the model.
  enum Group : int { coefficient_group, ratio_group };

  /// `residents` are the model's unknowns that are positive, and become x[1], x[2], .. The model must outlive this.
  RatioGraph(const ModelAtPoint& point, const std::vector<int>& residents);

  /// What `copy_rate` gives for a rate that grows without bound as the absent unknowns vanish, such as y (1 - y/x).
  static constexpr Node unbounded = -2;
  /// A rate or a margin of the model, with the absent unknowns at zero. As in the language, 0 x and 0/x are always 0.
  Node copy_rate(Node node) { return copy(node, true); }
  /// The same for a derivative, in which they are undefined if x is. No kink is simplified.
  Node copy_derivative(Node node) { return copy(node, false); }

  /// An expression with the same zeros as this rate of x[index]: the per-capita rate, unless the rate has a source.
  Node equation_for(int index, Node rate);
  Node per_capita(int index, Node rate) { return with_saturation(divided(rate, ratio(index, 0), Limit::zero)); }
  /// Cancels what a quotient's two sides share, so that a R/(1 + h R) becomes a/(1/R + h).
  Node with_saturation(Node node);
  /// The expression over each power of x[index], up to the highest in it.
  std::vector<Node> over_powers(Node node, int index);

  const expr::Graph& graph() const { return graph_; }
  Ratio ratio_at(Node input) const { return {graph_[input].b / size_, graph_[input].b % size_}; }
  Signs signs(Node node);
  bool is_constant(Node node) const { return (graph_.depends(node) & 1U << ratio_group) == 0; }

 private:
  /// An expression behaves as s^low for a small scale s, and as s^high for a large one, if nothing cancels.
  struct Orders {
    double low = 0, high = 0;
    bool tends_to_one = false;  // for a small scale
  };
  enum class Limit { zero, infinity };
  struct Fraction {
    Node top, bottom;
  };

  Node copy(Node node, bool is_rate);
  Node build(expr::Term term, bool is_rate);
  Node build_unbounded(expr::Term term);
  /// Writes a/(p + (K/x)^n) as a x^n/(p x^n + K^n), which shows how it vanishes with x. `no_node` for any other form.
  Node without_reciprocals(expr::Term term);
  Node whole_power(Node base, long exponent);
  Node ratio(int top, int bottom);
  /// The unknown's index if the node is one, and otherwise 0.
  int index_of(Node node) const;
  double value_of(Node node) const;

  /// A scale is a positive node, or one of these two: all densities together, or one member's in all patches.
  static constexpr Node all_densities = -1;
  Node member_of(int index) const { return all_densities - 1 - members_[index]; }
  Orders orders(Node node, Node scale);
  Orders orders_from_operands(Node node, Node scale, const std::vector<Orders>& known);
  /// node/divisor for a positive divisor, pushed into the factors that cancel it in this limit.
  Node divided(Node node, Node divisor, Limit limit);
  Node divided_function(Node node, Node divisor);
  /// (node - 1)/divisor, which is bounded for a node that tends to 1.
  Node excess_over(Node node, Node divisor);
  Node plain_quotient(Node node, Node divisor);
  /// A value that is known to lie between two others, written so that its range lies between theirs.
  Node between(Node value, Node one_bound, Node other_bound);
  Node without_nonzero_factors(Node node);
  Fraction cancelled(Fraction fraction);

  const ModelAtPoint& point_;
  int size_;                  // of x, with x[0]
  std::vector<int> indices_;  // by the model's unknown; 0 if it is absent
  std::vector<int> members_;  // by index; -1 for x[0] and for a signed variable, which is no density
  expr::Graph graph_;
  std::array<std::vector<Node>, 2> copies_;  // by the model's node
  std::vector<Signs> signs_;
  std::map<Node, std::vector<Orders>> orders_;  // by scale
  std::map<std::tuple<Node, Node, Limit>, Node> quotients_;
  std::map<Node, Node> saturated_;
};

}  // namespace metacoex::proof

#pragma once

#include <functional>
#include <vector>

#include "expr/graph.hpp"

namespace metacoex::expr {

/// Copies expressions into a graph (their own, if wanted) with inputs replaced, simplifying on the way.
class Substitution {
 public:
  /// Gives the target's node for an input, or `no_node` to keep the input.
  using Replace = std::function<Node(int group, int index)>;

  /// Builds an operation in the target from operands that are there already.
  using Build = std::function<Node(const Term& term)>;

  Substitution(const Graph& source, Graph& target, Replace replace, Build build = {});
  Node operator()(Node root);

 private:
  Node copy(Node node);

  const Graph& source_;
  Graph& target_;
  Replace replace_;
  Build build_;
  std::vector<Node> copies_;
  std::vector<Node> pending_;
};

}  // namespace metacoex::expr

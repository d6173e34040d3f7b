#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <vector>

namespace metacoex::expr {

/// A node's position in its graph. Operands always come before the nodes that use them.
using Node = int;
inline constexpr Node no_node = -1;

enum class Op : std::uint8_t {
  constant,
  input,
  add,
  subtract,
  multiply,
  divide,
  power,
  min,
  max,
  negate,
  exp,
  log,
  sqrt,
  abs,
  sin,
  cos,
  tanh,
  select,  // a <= 0 ? b : c
};

/// A number as it was written, so that each precision can round it for itself.
struct Constant {
  std::string text;  // a decimal, "inf", "nan" or "pi"
  double value = 0;
  bool exact = false;  // `value` has no rounding error
};

/// Inputs come in groups numbered from 0; a `Groups` has one bit for each.
using Groups = std::uint8_t;
inline constexpr Groups uses_infinity = 1U << 7U;

struct Term {
  Op op = Op::constant;
  Node a = no_node;  // constant: its place in the list of constants; input: its group
  Node b = no_node;  // input: its place in the group
  Node c = no_node;
  bool operator==(const Term&) const = default;
  bool is_leaf() const { return op == Op::constant || op == Op::input; }
};

class GraphTooLarge : public std::length_error {
 public:
  using std::length_error::length_error;
};

/// Expressions in which equal parts are stored once. Building simplifies, and never rounds.
class Graph {
 public:
  static constexpr Node zero = 0;
  static constexpr Node one = 1;
  static constexpr Node undefined = 2;  // NaN, which even a factor of zero does not remove
  static constexpr int max_nodes = 4'000'000;

  Graph();

  Node constant(const std::string& text);
  Node constant(const Constant& known);
  Node integer(std::int64_t value);
  Node input(int group, int index);
  Node apply(Op op, Node a, Node b = no_node, Node c = no_node);

  Node add(Node a, Node b) { return apply(Op::add, a, b); }
  Node subtract(Node a, Node b) { return apply(Op::subtract, a, b); }
  Node multiply(Node a, Node b) { return apply(Op::multiply, a, b); }
  Node divide(Node a, Node b) { return apply(Op::divide, a, b); }
  Node negate(Node a) { return apply(Op::negate, a); }

  int size() const { return static_cast<int>(terms_.size()); }
  const Term& operator[](Node node) const { return terms_[node]; }
  /// Null unless the node is a constant.
  const Constant* constant_at(Node node) const;
  Groups depends(Node node) const { return depends_[node]; }
  /// The roots and everything that they use, operands first.
  std::vector<Node> reachable(std::span<const Node> roots) const;

 private:
  Node intern(const Term& term, Groups depends);
  Node fold_integers(Op op, Node a, Node b);
  Node simplify_binary(Op op, Node a, Node b);
  Node simplify_power(Node a, Node b);
  Node simplify_unary(Op op, Node a);

  std::vector<Term> terms_;
  std::vector<Groups> depends_;
  std::vector<Node> slots_;  // open-addressed hash table of the nodes
  std::vector<Constant> constants_;
  std::unordered_map<std::string, Node> constant_nodes_;
};

}  // namespace metacoex::expr

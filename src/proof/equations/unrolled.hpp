#pragma once

#include <vector>

#include "expr/graph.hpp"
#include "model/entry.hpp"
#include "model/language/equations.hpp"
#include "proof/arithmetic/obstacle.hpp"

namespace metacoex::proof {

/// The groups of inputs in an unrolled graph. Auxiliary inputs are the entries of an event's eigenvector, and its
/// frequency. Vanishing inputs stand in for powers of absent densities (vanishing_powers.hpp).
enum Input : int { axis_input, density_input, auxiliary_input, vanishing_input };

constexpr expr::Groups bit(Input group) { return static_cast<expr::Groups>(1 << group); }

/// A case written out for all its patches at once: dy/dt = f(y, axes), with the parameters as exact constants. It uses
/// nothing that the solver has worked out about supports, so a proof does not inherit the solver's mistakes.
/// There is an unknown y for each entry. Entries that infinite dispersal joins into an aggregate share one unknown,
/// which is the density of the first of them.
struct Unrolled {
  struct Derivative {
    int column;
    expr::Node node;
  };
  struct Unknown {
    std::vector<int> entries;
    expr::Node input = expr::no_node;
    expr::Node rate = expr::Graph::zero;
    std::vector<Derivative> derivatives{};  // of the rate, except those that vanish identically
  };

  explicit Unrolled(const model::Equations& equations);
  struct WithoutDerivatives {};
  /// For any number of entries.
  Unrolled(const model::Equations& equations, WithoutDerivatives /*tag*/);

  /// Finds the rates' derivatives. False if there are too many.
  bool differentiate();

  Obstacle obstacle = Obstacle::none;  // if there is one, the rest is incomplete
  model::EntryNumbering numbering;
  expr::Graph graph;
  std::vector<expr::Node> axes;  // with seasons, the last is their phase
  std::vector<Unknown> unknowns;
  std::vector<expr::Node> densities;  // by entry
  std::vector<expr::Node> values;     // the same, but for a signed variable its value and not its positive unknown
  std::vector<std::pair<expr::Node, bool>> margins;  // of each range in each patch, and whether 0 is inside it
  std::vector<expr::Node> positive;  // what must be positive for the reduction at infinite dispersal to hold
  std::vector<expr::Node> finite;    // what must be finite for vanishing powers to be left out
};

}  // namespace metacoex::proof

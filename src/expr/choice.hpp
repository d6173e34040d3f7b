#pragma once

#include "expr/graph.hpp"

namespace metacoex::expr {

/// A min, max or abs as the `select` that has its value. Any other term is returned as it is.
inline Term as_choice(Graph& graph, const Term& term) {
  switch (term.op) {
    case Op::min: return {Op::select, graph.subtract(term.a, term.b), term.a, term.b};
    case Op::max: return {Op::select, graph.subtract(term.b, term.a), term.a, term.b};
    case Op::abs: return {Op::select, term.a, graph.negate(term.a), term.a};
    default: return term;
  }
}

/// Added to the test of a `select` to hold it on one side. It outweighs any finite test in practice, and the sum is
/// still finite.
inline constexpr double kink_bias = 1e300;

}  // namespace metacoex::expr

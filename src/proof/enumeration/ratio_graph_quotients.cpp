// The part of `RatioGraph` that divides expressions by the unknowns, so that what vanishes or grows with them cancels.

#include "proof/enumeration/ratio_graph.hpp"

namespace metacoex::proof {
namespace {

constexpr int most_divisions = 8;       // by one unknown, in `over_powers`
constexpr double order_of_zero = 1000;  // which vanishes faster than any power

}  // namespace

using expr::Graph;
using expr::no_node;
using expr::Op;

RatioGraph::Orders RatioGraph::orders(Node node, Node scale) {
  std::vector<Orders>& known = orders_[scale];
  for (Node next = count(known); next <= node; ++next)
    known.push_back(next == scale ? Orders{1, 1} : orders_from_operands(next, scale, known));
  return known[node];
}

RatioGraph::Orders RatioGraph::orders_from_operands(Node node, Node scale, const std::vector<Orders>& known) {
  const expr::Term term = graph_[node];
  if (node == Graph::zero) return {order_of_zero, -order_of_zero};
  if (is_constant(node)) return {0, 0, node == Graph::one};
  if (term.op == Op::input) {
    const auto order = [&](int index) {
      if (scale >= 0) return index > 0 && index == index_of(scale) ? 1 : 0;
      return members_[index] >= 0 && (scale == all_densities || scale == member_of(index)) ? 1 : 0;
    };
    const double both = order(ratio_at(node).top) - order(ratio_at(node).bottom);
    return {both, both};
  }
  const Orders a = known[term.op == Op::select ? term.c : term.a];
  const Orders b = term.b == no_node ? a : known[term.b];
  const double low = std::min(a.low, b.low);
  const double high = std::max(a.high, b.high);
  switch (term.op) {
    case Op::multiply: return {a.low + b.low, a.high + b.high, a.tends_to_one && b.tends_to_one};
    case Op::divide: return {a.low - b.low, a.high - b.high, a.tends_to_one && b.tends_to_one};
    case Op::power: return {a.low * value_of(term.b), a.high * value_of(term.b), a.tends_to_one && is_constant(term.b)};
    case Op::sqrt: return {a.low / 2, a.high / 2, a.tends_to_one};
    case Op::min: return {std::max(a.low, b.low), std::min(a.high, b.high)};
    case Op::sin:
    case Op::tanh: return {std::max(a.low, 0.0), std::min(a.high, 0.0)};
    case Op::exp: return {0, 0, a.low > 0};
    case Op::log: return {a.tends_to_one ? 1.0 : 0.0, 0};
    case Op::cos: return {};
    case Op::add: return {low, high, (a.tends_to_one && b.low > 0) || (b.tends_to_one && a.low > 0)};
    case Op::subtract: return {a.tends_to_one && b.tends_to_one ? 1 : low, high, a.tends_to_one && b.low > 0};
    default: return {low, high};
  }
}

expr::Node RatioGraph::plain_quotient(Node node, Node divisor) {
  return index_of(divisor) > 0 ? graph_.multiply(node, ratio(0, index_of(divisor))) : graph_.divide(node, divisor);
}

expr::Node RatioGraph::between(Node value, Node one_bound, Node other_bound) {
  return graph_.apply(Op::min, graph_.apply(Op::max, value, graph_.apply(Op::min, one_bound, other_bound)),
                      graph_.apply(Op::max, one_bound, other_bound));
}

// By the mean value theorem, (f(u) - f(u0))/(u - u0) lies between f'(u0) and f'(u) where f' is monotone.
expr::Node RatioGraph::excess_over(Node node, Node divisor) {
  const auto [op, a, b, c] = graph_[node];
  const auto part = [&](Node term) {
    return orders(term, divisor).tends_to_one ? excess_over(term, divisor) : divided(term, divisor, Limit::zero);
  };
  const Node plain = plain_quotient(graph_.subtract(node, Graph::one), divisor);
  switch (op) {
    case Op::add:
    case Op::subtract: return graph_.apply(op, part(a), part(b));
    case Op::multiply: return graph_.add(graph_.multiply(part(a), b), part(b));
    case Op::divide: return graph_.divide(graph_.subtract(part(a), part(b)), b);
    case Op::sqrt: return graph_.divide(part(a), graph_.add(Graph::one, node));
    case Op::exp: return between(plain, part(a), graph_.multiply(part(a), node));
    case Op::power: {
      const Node slope = graph_.multiply(b, part(a));
      return signs(a).is_positive() ? between(plain, slope, graph_.multiply(slope, graph_.divide(node, a))) : plain;
    }
    default: return plain;
  }
}

expr::Node RatioGraph::divided_function(Node node, Node divisor) {
  const auto [op, a, b, c] = graph_[node];
  const Node plain = plain_quotient(node, divisor);
  if (is_constant(node) || orders(node, divisor).low <= 0) return plain;
  if (op == Op::log) {  // the logarithmic mean of u and 1 lies between their geometric and arithmetic means
    const Node excess = excess_over(a, divisor);
    return between(plain, graph_.divide(excess, graph_.apply(Op::sqrt, a)),
                   graph_.divide(graph_.multiply(graph_.integer(2), excess), graph_.add(Graph::one, a)));
  }
  if (op != Op::sin && op != Op::tanh) return plain;
  // Both sin(u)/u and tanh(u)/u lie between 1 - u^2 and 1.
  const Node slope = divided(a, divisor, Limit::zero);
  return between(plain, slope, graph_.multiply(slope, graph_.subtract(Graph::one, graph_.multiply(a, a))));
}

expr::Node RatioGraph::divided(Node node, Node divisor, Limit limit) {
  if (node == divisor) return Graph::one;
  if (node == Graph::zero) return node;
  if (const auto known = quotients_.find({node, divisor, limit}); known != quotients_.end()) return known->second;
  const auto [op, a, b, c] = graph_[node];
  const int index = index_of(divisor);
  const auto over = [&](Node part) { return divided(part, divisor, limit); };
  const auto fitness = [&](Node factor) {
    const Orders own = orders(factor, divisor);
    const Orders all = orders(factor, all_densities);
    const double in_member = index > 0 ? orders(factor, member_of(index)).low : 0;
    if (limit == Limit::infinity) return std::array{own.high, all.high, own.low, all.low, 0.0};
    return std::array{own.low, in_member, all.low > 0 ? own.high : 0, std::min(all.low, 1.0), all.high};
  };
  const auto quotient = [&, op = op, a = a, b = b, c = c]() -> Node {
    switch (is_constant(node) ? Op::constant : op) {
      case Op::input:
        if (index > 0 && ratio_at(node).is_unknown()) return ratio(ratio_at(node).top, index);
        if (index > 0 && ratio_at(node).top == index) return ratio(0, ratio_at(node).bottom);
        if (index > 0 && ratio_at(node).top > 0)
          return graph_.multiply(ratio(ratio_at(node).top, index), ratio(0, ratio_at(node).bottom));
        break;
      case Op::subtract:
        if (limit == Limit::zero && orders(a, divisor).tends_to_one && orders(b, divisor).tends_to_one)
          return graph_.subtract(excess_over(a, divisor), excess_over(b, divisor));
        [[fallthrough]];
      case Op::add:
      case Op::min:
      case Op::max: return graph_.apply(op, over(a), over(b));
      case Op::negate:
      case Op::abs: return graph_.apply(op, over(a));
      case Op::select: return graph_.apply(op, a, over(b), over(c));
      case Op::multiply:
        return is_constant(b) || (!is_constant(a) && fitness(a) >= fitness(b)) ? graph_.multiply(over(a), b)
                                                                               : graph_.multiply(a, over(b));
      case Op::divide: {
        // Where nothing cancels the divisor, it should meet the factor that saturation leaves.
        const bool cancels = limit == Limit::infinity || index == 0 || orders(node, member_of(index)).low > 0 ||
                             orders(a, divisor).low > 0;
        const Node saturated = cancels || index_of(b) > 0 ? node : with_saturation(node);
        const expr::Term parts = graph_[saturated];
        const bool leaves_factor = parts.op == Op::divide && orders(parts.a, all_densities).low > 0;
        return leaves_factor ? graph_.divide(over(parts.a), parts.b) : graph_.divide(over(a), b);
      }
      case Op::sqrt: return graph_.apply(op, over(over(a)));
      case Op::power:
        if (a == divisor) return graph_.apply(op, a, graph_.subtract(b, Graph::one));
        if (const expr::Term power = graph_[divisor]; power.op == Op::power && power.a == a && signs(a).is_positive())
          return graph_.apply(op, a, graph_.subtract(b, power.b));
        break;
      default: break;
    }
    return limit == Limit::zero ? divided_function(node, divisor) : plain_quotient(node, divisor);
  }();
  return quotients_[{node, divisor, limit}] = quotient;
}

expr::Node RatioGraph::without_nonzero_factors(Node node) {
  const auto [op, a, b, c] = graph_[node];
  if (op == Op::negate || op == Op::divide || (op == Op::multiply && signs(b).is_nonzero()))
    return op != Op::divide || (signs(b).is_nonzero() && !signs(b).has_pole) ? without_nonzero_factors(a) : node;
  return op == Op::multiply && signs(a).is_nonzero() ? without_nonzero_factors(b) : node;
}

expr::Node RatioGraph::equation_for(int index, Node rate) {
  const Node rest = without_nonzero_factors(rate);
  const bool vanishes =
      members_[index] >= 0 && (orders(rest, member_of(index)).low > 0 || orders(rest, all_densities).low > 0);
  return with_saturation(vanishes ? without_nonzero_factors(divided(rest, ratio(index, 0), Limit::zero)) : rest);
}

RatioGraph::Fraction RatioGraph::cancelled(Fraction fraction) {
  const auto [top, bottom] = fraction;
  if (is_constant(top) || is_constant(bottom) || !signs(bottom).is_nonzero()) return fraction;
  const auto [op, a, b, c] = graph_[top];
  const bool is_lower_power = op == Op::power && value_of(b) > 0 && orders(bottom, a).high >= value_of(b);
  if (signs(top).is_positive() && (is_lower_power || orders(bottom, top).high >= 1))
    return {Graph::one, divided(bottom, top, Limit::infinity)};
  if (op == Op::multiply) {
    const Fraction first = cancelled({a, bottom});
    const Fraction second = cancelled({b, first.bottom});
    return {graph_.multiply(first.top, second.top), second.bottom};
  }
  if (op != Op::add && op != Op::subtract && op != Op::negate) return fraction;
  const Fraction first = cancelled({a, bottom});
  if (op == Op::negate) return {graph_.negate(first.top), first.bottom};
  const Fraction second = cancelled({b, bottom});
  if (first.bottom == bottom && second.bottom == bottom) return fraction;
  return {graph_.apply(op, graph_.divide(first.top, first.bottom), graph_.divide(second.top, second.bottom)),
          Graph::one};
}

expr::Node RatioGraph::with_saturation(Node node) {
  if (node == no_node || is_constant(node) || graph_[node].is_leaf()) return node;
  if (const auto known = saturated_.find(node); known != saturated_.end()) return known->second;
  const expr::Term term = graph_[node];
  const Node a = with_saturation(term.a);
  const Node b = with_saturation(term.b);
  if (term.op != Op::divide) return saturated_[node] = graph_.apply(term.op, a, b, with_saturation(term.c));
  if (index_of(b) > 0) return saturated_[node] = divided(a, b, Limit::zero);
  const auto [top, bottom] = cancelled({a, b});
  return saturated_[node] = graph_.divide(top, bottom);
}

std::vector<expr::Node> RatioGraph::over_powers(Node node, int index) {
  const Node unknown = ratio(index, 0);
  std::vector<Node> quotients;
  while (count(quotients) < most_divisions && orders(node, unknown).high > 0)
    quotients.push_back(node = divided(node, unknown, Limit::infinity));
  return quotients;
}

}  // namespace metacoex::proof

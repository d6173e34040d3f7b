#include "proof/enumeration/ratio_graph.hpp"

namespace metacoex::proof {
namespace {

using expr::Graph;
using expr::no_node;
using expr::Op;

constexpr int largest_expanded_power = 64;  // a whole exponent up to this is written as products

}  // namespace

RatioGraph::RatioGraph(const ModelAtPoint& point, const std::vector<int>& residents)
    : point_(point), size_(count(residents) + 1), indices_(point.model.unknowns.size()) {
  members_.push_back(-1);
  for (const int unknown : residents) {
    indices_[unknown] = count(members_);
    members_.push_back(
        point.is_signed(unknown) ? -1 : point.model.numbering.member_of(point.model.unknowns[unknown].entries[0]));
  }
  for (std::vector<Node>& copies : copies_) copies.assign(point.model.graph.size(), no_node);
}

expr::Node RatioGraph::ratio(int top, int bottom) {
  return top == bottom ? Graph::one : graph_.input(ratio_group, top * size_ + bottom);
}

int RatioGraph::index_of(Node node) const {
  return graph_[node].op == Op::input && !is_constant(node) && ratio_at(node).is_unknown() ? ratio_at(node).top : 0;
}

double RatioGraph::value_of(Node node) const {
  if (const expr::Constant* constant = graph_.constant_at(node)) return constant->value;
  if (graph_[node].op == Op::subtract) return value_of(graph_[node].a) - value_of(graph_[node].b);
  return graph_[node].op == Op::input && is_constant(node) ? point_.coefficients[graph_[node].b].middle() : 0;
}

expr::Node RatioGraph::copy(Node node, bool is_rate) {
  Node& known = copies_[is_rate ? 1 : 0][node];
  if (known != no_node) return known;
  const Graph& source = point_.model.graph;
  if (!depends_on_densities(source, node)) {
    const Range<double>& range = point_.coefficients[node];
    const expr::Constant* constant = source.constant_at(node);
    if (range.is_empty() || range.is_zero()) return known = range.is_zero() ? Graph::zero : Graph::undefined;
    return known = constant != nullptr && range.low == range.high ? graph_.constant(*constant)
                                                                  : graph_.input(coefficient_group, node);
  }
  const auto [op, a, b, c] = source[node];
  if (op == Op::input) return known = indices_[b] == 0 ? Graph::zero : ratio(indices_[b], 0);
  if (op == Op::divide && is_infinite(source, b, point_.coefficients[b])) return known = Graph::zero;
  const auto copied = [&](Node operand) { return operand == no_node ? no_node : copy(operand, is_rate); };
  return known = build({op, copied(a), copied(b), copied(c)}, is_rate);
}

expr::Node RatioGraph::build_unbounded(expr::Term term) {
  const Node other = term.a == unbounded ? term.b : term.a;
  if (term.op == Op::negate || term.op == Op::abs || (term.op == Op::multiply && other == unbounded)) return unbounded;
  if (other == no_node || other == unbounded || other == Graph::undefined) return Graph::undefined;
  if (term.op == Op::add || term.op == Op::subtract) return unbounded;
  if (term.op == Op::power && term.a == unbounded && signs(other).is_positive()) return unbounded;
  if (term.op != Op::multiply && term.op != Op::divide) return Graph::undefined;
  const bool is_divisor = term.op == Op::divide && term.b == unbounded;
  if (is_divisor || (term.op == Op::multiply && other == Graph::zero)) return Graph::zero;
  return signs(other).is_nonzero() ? unbounded : Graph::undefined;
}

expr::Node RatioGraph::build(expr::Term term, bool is_rate) {
  const auto [op, a, b, c] = term;
  if (op == Op::select && a != unbounded && (is_rate || !signs(a).zero)) {
    const Signs test = signs(a);
    if (test.positive != (test.negative || test.zero)) return test.positive ? c : b;
    if (b == Graph::undefined || c == Graph::undefined) return Graph::undefined;
  }
  if (a == unbounded || b == unbounded || c == unbounded) return build_unbounded(term);
  if (is_rate &&
      ((op == Op::log && a == Graph::zero) || (op == Op::divide && b == Graph::zero && signs(a).is_nonzero())))
    return unbounded;
  if (const Node cleared = is_rate ? without_reciprocals(term) : no_node; cleared != no_node) return cleared;
  const expr::Constant* exponent = op == Op::power ? graph_.constant_at(b) : nullptr;
  if (exponent != nullptr && std::abs(exponent->value) <= largest_expanded_power)
    return whole_power(a, std::lround(exponent->value));  // the constants of this graph are whole
  if (op == Op::power && a == Graph::zero && signs(b).is_positive()) return Graph::zero;
  if ((op == Op::sqrt && a == Graph::one) || (op == Op::divide && a == b && signs(a).is_nonzero())) return Graph::one;
  if (!is_rate) return graph_.apply(op, a, b, c);
  if ((op == Op::multiply && b == Graph::zero) || ((op == Op::multiply || op == Op::divide) && a == Graph::zero))
    return Graph::zero;
  if ((op == Op::min || op == Op::max) && a != Graph::undefined && b != Graph::undefined) {
    const Signs difference = apply(Op::subtract, signs(a), signs(b), {});
    if (!difference.positive || !difference.negative) return difference.positive == (op == Op::max) ? a : b;
  }
  return graph_.apply(op, a, b, c);
}

expr::Node RatioGraph::without_reciprocals(expr::Term term) {
  const auto is_reciprocal = [&](Node node) {
    const expr::Term parts = graph_[node];
    return parts.op == Op::divide && !is_constant(node) && is_constant(parts.a) && signs(parts.a).is_positive() &&
           signs(parts.b).is_positive() && !signs(parts.b).has_pole;
  };
  if (term.b == no_node) return no_node;
  const expr::Term a = graph_[term.a];
  const expr::Term b = graph_[term.b];
  if (term.op == Op::multiply && is_reciprocal(term.a) && is_reciprocal(term.b))
    return graph_.divide(graph_.multiply(a.a, b.a), graph_.multiply(a.b, b.b));
  if (term.op == Op::power && is_reciprocal(term.a) && is_constant(term.b))
    return graph_.divide(build({Op::power, a.a, term.b}, true), build({Op::power, a.b, term.b}, true));
  if (term.op != Op::divide || b.op != Op::add || !(is_reciprocal(b.a) || is_reciprocal(b.b))) return no_node;
  const expr::Term inner = graph_[is_reciprocal(b.a) ? b.a : b.b];
  const Node rest = is_reciprocal(b.a) ? b.b : b.a;
  return graph_.divide(graph_.multiply(term.a, inner.b), graph_.add(graph_.multiply(rest, inner.b), inner.a));
}

expr::Node RatioGraph::whole_power(Node base, long exponent) {
  if (exponent <= 0) return exponent == 0 ? Graph::one : graph_.divide(Graph::one, whole_power(base, -exponent));
  const Node half = whole_power(base, exponent / 2);
  return graph_.multiply(graph_.multiply(half, half), exponent % 2 == 0 ? Graph::one : base);
}

Signs RatioGraph::signs(Node node) {
  for (Node next = count(signs_); next <= node; ++next) {
    const auto [op, a, b, c] = graph_[next];
    const auto of = [&](Node operand) { return operand == no_node ? Signs{} : signs_[operand]; };
    if (op == Op::constant) {
      signs_.push_back(Signs::of(enclose<double>(*graph_.constant_at(next))));
    } else if (op == Op::input) {
      signs_.push_back(a == ratio_group ? Signs{false, false, true} : Signs::of(point_.coefficients[b]));
    } else {
      signs_.push_back(apply(op, of(a), of(b), of(c)));
    }
  }
  return signs_[node];
}

}  // namespace metacoex::proof

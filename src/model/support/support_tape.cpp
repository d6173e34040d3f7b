#include "model/support/support_tape.hpp"

#include <map>
#include <set>

#include "core/real.hpp"
#include "expr/choice.hpp"
#include "expr/substitution.hpp"
#include "model/language/inputs.hpp"

namespace metacoex::model {

using expr::Graph;
using expr::no_node;
using expr::Node;

namespace {

/// Writes each kink that can change side as a `select` with a bias of its own, listed in `biases` by its test.
Node with_bias(Graph& graph, const expr::Term& term, std::map<Node, Node>& biases) {
  using expr::Op;
  const expr::Term choice = expr::as_choice(graph, term);
  if (choice.op != Op::select || (graph.depends(choice.a) & (state_inputs | varying_inputs)) == 0) {
    return graph.apply(term.op, term.a, term.b, term.c);
  }
  const Node bias = biases.try_emplace(choice.a, graph.input(side_input, count(biases))).first->second;
  return graph.apply(Op::select, graph.add(choice.a, bias), choice.b, choice.c);
}

}  // namespace

SupportTape::SupportTape(const Equations& equations, const std::vector<Presence>& presence) : members(presence.size()) {
  Graph graph;
  std::vector<Channel> channels = equations.channels;
  std::map<Node, Node> biases;
  expr::Substitution simplify(
      equations.graph, graph,
      [&](int group, int index) {
        if (group == density_input && presence[index] == Presence::nowhere) return Graph::zero;
        if (group != arrival_input) return no_node;
        channels[index].sent = simplify(equations.channels[index].sent);
        return channels[index].sent == Graph::zero ? Graph::zero : no_node;
      },
      [&](const expr::Term& term) { return with_bias(graph, term, biases); });

  // Until the tape exists, the fields for registers hold nodes.
  std::vector<std::vector<Node>> results(3);
  const auto add_derivative = [&](std::vector<Derivative>& list, int other, Node node, int a, int b) {
    const bool resident = presence[a] != Presence::nowhere && presence[b] != Presence::nowhere;
    if (!resident && (presence[a] == Presence::everywhere || presence[b] == Presence::everywhere)) return;
    const Node simplified = simplify(node);
    if (simplified == Graph::zero) return;
    results[resident ? jacobian_result : invasion_result].push_back(simplified);
    list.push_back({other, simplified});
  };
  for (int member = 0; member < count(members); ++member) {
    MemberRegisters& own = members[member];
    const bool present = presence[member] != Presence::nowhere;
    own.rate = simplify(equations.rates[member]);
    own.rate_is_zero = own.rate == Graph::zero;
    own.density = present ? graph.input(density_input, member) : Graph::zero;
    results[present ? 0 : invasion_result].insert(results[present ? 0 : invasion_result].end(),
                                                  {own.rate, own.density});
  }
  for (const auto& [row, column, node] : equations.local) add_derivative(members[row].local, column, node, row, column);
  for (const auto& [row, channel, node] : equations.receive)
    add_derivative(members[row].receive, channel, node, row, row);
  for (const auto& [channel, column, node] : equations.send) {
    add_derivative(members[column].send, channel, node, column, column);
  }

  const auto add_value = [&](Node node) { return results[invasion_result].emplace_back(simplify(node)); };
  for (const StateBound& bound : equations.bounds) margins.push_back(add_value(bound.margin));
  for (const ConservedTotal& total : equations.totals) {
    std::vector<int>& weights = total_weights.emplace_back();
    for (const ConservedTotal::Term& term : total.terms) weights.push_back(add_value(term.weight));
  }
  std::set<Node> steps;
  for (const Node test : equations.steps) steps.insert(simplify(test));

  Program::operator=(Program(graph, channels, results));
  for (int& margin : margins) margin = tape.register_of(margin);
  for (std::vector<int>& weights : total_weights) {
    for (int& weight : weights) weight = tape.register_of(weight);
  }
  for (const auto& [test, bias] : biases) {
    if (tape.register_of(bias) >= 0)
      kinks.push_back({tape.register_of(test), tape.register_of(bias), steps.contains(test)});
  }
  for (MemberRegisters& own : members) {
    own.density = tape.register_of(own.density);
    own.rate = tape.register_of(own.rate);
    for (auto* list : {&own.local, &own.receive, &own.send}) {
      for (Derivative& derivative : *list) derivative.source = tape.register_of(derivative.source);
    }
  }
}

}  // namespace metacoex::model

#include "model/language/equation_translator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/input_limits.hpp"
#include "core/real.hpp"
#include "expr/substitution.hpp"
#include "model/language/inputs.hpp"
#include "model/language/printing.hpp"
#include "model/network/carriers.hpp"

namespace metacoex::model {

using expr::Graph;
using expr::no_node;
using expr::Node;

EquationTranslator::EquationTranslator(const Definition& definition, ParameterTable& parameters, Equations& equations,
                                       std::optional<int> only_patch)
    : Translator(definition, equations.graph), parameters_(parameters), equations_(equations), only_patch_(only_patch) {
  for (const Symbol& symbol : model().symbols) {
    Known& known = known_[&symbol];
    known.elements = Elements(definition, symbol);
    known.nodes.assign(known.elements.size(), no_node);
    known.first_member = count(equations.members);
    if (symbol.is_state()) add_members(symbol);
  }
  choose_labels();
  for (const Symbol& symbol : model().symbols) {
    if (symbol.is_state()) find_signed_members(symbol);
  }
}

void EquationTranslator::add_members(const Symbol& symbol) {
  const Elements& all = elements(symbol);
  const int members = count(equations_.members) + all.size();
  if (members > input_limits::members || members > input_limits::densities / equations_.patches) {
    refuse(model().place(symbol.line), fmt::format("more than {} species and variables, or {} densities in all patches",
                                                   input_limits::members, input_limits::densities));
  }
  const Place equation = model().place(rule_for(model().equations, symbol.name)->line);
  for (int number = 0; number < all.size(); ++number) {
    equations_.members.push_back({symbol.name, all.label(number), all.name(symbol.name, number), "",
                                  symbol.kind == Symbol::Kind::species, equation});
  }
}

// A variable is a density, which can be absent, unless its range starts below zero.
void EquationTranslator::find_signed_members(const Symbol& symbol) {
  if (!symbol.range) return;
  for (const Expression* end : {&symbol.range->low, &symbol.range->high}) {
    std::vector<std::string> names;
    collect_names(*end, names);
    for (const std::string& name : names) {
      const Symbol* used = model().find(name);
      if (used != nullptr && used->kind != Symbol::Kind::parameter && used->kind != Symbol::Kind::index)
        refuse(model().place(symbol.line), "the range of " + symbol.name + " may use only parameters");
    }
  }
  for (int number = 0; number < elements(symbol).size(); ++number) {
    Scope scope = scope_for(model().origin, symbol.indices, elements(symbol).members(number));
    const std::vector<Node> lows = in_each_patch(translate(symbol.range->low, scope));
    const auto may_be_negative = [&](Node low) {
      const expr::Constant* constant = graph().constant_at(low);
      return constant == nullptr || constant->value < 0;
    };
    if (std::none_of(lows.begin(), lows.end(), may_be_negative)) continue;
    if (symbol.kind == Symbol::Kind::species) {
      refuse(model().place(symbol.line),
             "a species is never negative, so its range starts at 0 or a positive number; declare " + symbol.name +
                 " as a variable");
    }
    equations_.members[first_member(symbol) + number].is_signed = true;
  }
}

void EquationTranslator::choose_labels() {
  const auto short_name = [](const Member& member) { return member.member.empty() ? member.variable : member.member; };
  std::map<std::string, int> uses{{"none", 1}};  // "none" is taken: it is the composition without species
  for (const Member& member : equations_.members) uses[short_name(member)] += member.is_species ? 1 : 0;
  for (Member& member : equations_.members) {
    member.label = member.is_species && uses[short_name(member)] == 1 ? short_name(member) : member.name;
  }
}

Node EquationTranslator::element(const Symbol& symbol, int number) {
  Known& known = known_.at(&symbol);
  Node& node = known.nodes[number];
  if (node != no_node) return node;
  if (symbol.is_state()) {
    const Node unknown = graph().input(density_input, known.first_member + number);
    return node = equations_.members[known.first_member + number].is_signed ? signed_value_node(graph(), unknown)
                                                                            : unknown;
  }
  if (!symbol.value || symbol.kind == Symbol::Kind::parameter)
    return node = column(parameters_.column(symbol.name, number));
  enter(known.elements.name(symbol.name, number), model().place(symbol.line));
  Scope scope = scope_for(model().origin, symbol.indices, known.elements.members(number));
  node = translate(*symbol.value, scope);
  leave();
  if (symbol.kind == Symbol::Kind::time) node = time_from(node, symbol);
  return node;
}

Node EquationTranslator::time_from(Node period, const Symbol& symbol) {
  const Place place = model().place(symbol.line);
  if ((graph().depends(period) & state_inputs) != 0) refuse(place, "the period may use only numbers and parameters");
  if (in_each_patch(period).size() > 1) refuse(place, "the period must be the same in all patches");
  equations_.year = period;
  equations_.checks.push_back({period, Graph::zero, graph().constant("inf"), false, false, "the period", place});
  return graph().multiply(equations_.phase, period);
}

Node EquationTranslator::right_side(const Rule& rule, int number) {
  Scope scope = scope_for(model().origin, rule.indices, elements(*model().find(rule.target)).members(number));
  return translate(rule.value, scope);
}

Node EquationTranslator::column(std::vector<Node> by_patch) {
  if (std::count(by_patch.begin(), by_patch.end(), by_patch[0]) == count(by_patch)) return by_patch[0];
  if (only_patch_) return by_patch[*only_patch_];
  const auto [place, added] = columns_.try_emplace(by_patch, no_node);
  if (added) {
    const bool varies = std::any_of(by_patch.begin(), by_patch.end(),
                                    [&](Node node) { return (graph().depends(node) & varying_inputs) != 0; });
    place->second = graph().input(varies ? varying_column_input : fixed_column_input, count(equations_.columns));
    equations_.columns.push_back(std::move(by_patch));
  }
  return place->second;
}

std::vector<Node> EquationTranslator::in_each_patch(Node node) {
  if ((graph().depends(node) & (bit(fixed_column_input) | bit(varying_column_input))) == 0) return {node};
  // Going through a small graph keeps the cost for each patch down to the size of this one expression.
  Graph small;
  const Node copy = expr::Substitution(graph(), small, [](int, int) { return no_node; })(node);
  std::vector<Node> nodes;
  for (int patch = 0; patch < equations_.patches; ++patch) {
    const auto in_patch = [&](int group, int index) {
      return group == axis_input ? no_node : equations_.columns[index][patch];
    };
    nodes.push_back(expr::Substitution(small, graph(), in_patch)(copy));
  }
  return nodes;
}

Node EquationTranslator::arrival(Node sent, int network) {
  if (sent == Graph::zero || (network != Channel::total && equations_.networks[network].is_empty())) return Graph::zero;
  const auto [place, added] = arrivals_.try_emplace({sent, network}, no_node);
  if (added) {
    Channel channel{sent, network};
    if ((graph().depends(sent) & bit(arrival_input)) != 0) {
      for (const Node node : graph().reachable({&sent, 1})) {
        const expr::Term& term = graph()[node];
        if (term.op != expr::Op::input || term.a != arrival_input) continue;
        channel.level = std::max(channel.level, equations_.channels[term.b].level + 1);
      }
    }
    place->second = graph().input(arrival_input, count(equations_.channels));
    equations_.channels.push_back(channel);
  }
  return place->second;
}

Node EquationTranslator::reference(const Expression& name, Scope& scope) {
  const Symbol* symbol = model().find(name.text);
  if (symbol == nullptr) {
    using Kind = Symbol::Kind;
    std::vector<std::string> valid = model().names_of({Kind::species, Kind::variable, Kind::parameter, Kind::let});
    valid.insert(valid.end(), {"patches", "pi"});
    if (const Symbol* time = model().time()) {
      valid.push_back(time->name);
    } else if (name.text == "t" || name.text == "time") {
      refuse(scope.place(name), fmt::format("unknown name '{0}'. For seasons that repeat, add a line such as: time {0} "
                                            "period 365. If it is a new parameter, add the line: parameter {0}",
                                            name.text));
    }
    const std::string advice = suggestion(name.text, valid);
    refuse(scope.place(name),
           fmt::format("unknown name {}{}{} If it is a new parameter, add the line: parameter {}", quote(name.text),
                       advice, advice.ends_with('?') ? "" : ".", with_subscripts(name.text, name.subscripts)));
  }
  if (name.patch) refuse(scope.place(name), "equations describe one patch, so @ cannot be used in them");
  return element(*symbol, elements(*symbol).number(resolve_subscripts(name, *symbol, scope)));
}

int EquationTranslator::network_for(const Expression& inflow, Node sent, Scope& scope) {
  if (inflow.operands.size() == 2) {
    const Expression& name = inflow.operands[1];
    const Symbol* symbol = name.kind == Expression::Kind::name ? model().find(name.text) : nullptr;
    if (symbol == nullptr || !symbol->is_state()) {
      refuse(scope.place(inflow),
             "inflow()'s second argument is the species or variable whose network carries the first");
    }
    return definition().network_of(first_member(*symbol) +
                                   elements(*symbol).number(resolve_subscripts(name, *symbol, scope)));
  }
  if (definition().networks.size() == 1 || sent == Graph::zero || only_patch_) return 0;
  const std::vector<int> members = possible_carriers(definition(), equations_, sent);
  if (members.size() == 1) return definition().network_of(members[0]);
  const auto name = [&](int i) { return equations_.members[members.empty() ? 0 : members[i]].name; };
  const std::string cause = members.empty()
                                ? "sends no species or variable, and those have different networks"
                                : fmt::format("could use the network of {} or that of {}", name(0), name(1));
  refuse(scope.place(inflow), fmt::format("this inflow() {}; say whose it uses, as in inflow(.., {})", cause, name(0)));
}

Node EquationTranslator::across_patches(const Expression& call, Scope& scope) {
  const Node argument = translate(call.operands[0], scope);
  if (call.text == "inflow") return arrival(argument, network_for(call, argument, scope));
  const Node total = arrival(argument, Channel::total);
  return call.text == "total" ? total : graph().divide(total, graph().integer(equations_.patches));
}

}  // namespace metacoex::model

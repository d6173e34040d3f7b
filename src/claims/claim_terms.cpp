#include "claims/claim_terms.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/language/inputs.hpp"

namespace metacoex::claims {
namespace {

using expr::Node;
using model::Expression;
using model::Scope;
using model::Symbol;

const std::map<std::string, Number Summary::*>& summary_numbers() {
  static const std::map<std::string, Number Summary::*> table{{"eigen_re", &Summary::eigen_re},
                                                              {"eigen_im", &Summary::eigen_im},
                                                              {"richness_local", &Summary::richness_local},
                                                              {"richness_regional", &Summary::richness_regional},
                                                              {"shannon_local", &Summary::shannon_local},
                                                              {"shannon_regional", &Summary::shannon_regional},
                                                              {"diversity_alpha", &Summary::diversity_alpha},
                                                              {"diversity_beta", &Summary::diversity_beta},
                                                              {"diversity_gamma", &Summary::diversity_gamma}};
  return table;
}

/// The growth rate when rare of the absent population that has this member in this patch; NaN if it is present there.
Number growth_rate(const Equilibrium& equilibrium, int member, int patch) {
  for (const AbsentPopulation& population : equilibrium.absent) {
    if (std::binary_search(population.members.begin(), population.members.end(), member) &&
        std::binary_search(population.patches.begin(), population.patches.end(), patch)) {
      return population.growth_rate;
    }
  }
  return {};
}

}  // namespace

ClaimedState as_claimed_state(Cycle cycle) {
  ClaimedState state{{cycle.summary, {}, cycle.absent, {}}};
  for (const std::vector<double>& means : cycle.means) state.densities.emplace_back(means.begin(), means.end());
  // A cycle has the outputs' means over the landscape only.
  state.outputs.assign(cycle.summary.outputs.size(), std::vector<Number>(cycle.means[0].size()));
  state.cycle = std::move(cycle);
  return state;
}

ClaimTerms::ClaimTerms(const model::Definition& definition, expr::Graph& graph, const Description& description,
                       bool of_cycles)
    : ParameterTable(definition, graph), description_(description), of_cycles_(of_cycles) {}

std::vector<Node> ClaimTerms::in_each_patch(const Expression& expression, const Place& place) {
  Scope scope = scope_for(place, {}, {});
  std::vector<Node> nodes;
  for (scope.patch = 0; scope.patch < count(description_.patches); ++scope.patch)
    nodes.push_back(translate(expression, scope));
  return nodes;
}

bool ClaimTerms::is_observed(Node node) const {
  const std::vector<Node> parts = graph().reachable({&node, 1});
  return std::any_of(parts.begin(), parts.end(),
                     [&](Node part) { return graph()[part].op == expr::Op::input && graph()[part].b > 0; });
}

std::vector<BigFloat> ClaimTerms::inputs(const ClaimedState& state, double axis) const {
  std::vector<BigFloat> values{BigFloat(fmt::format("{}", axis))};
  for (const Reader& reader : readers_) {
    const Number number = reader(state);
    values.push_back(number.digits() != nullptr ? BigFloat(*number.digits()) : BigFloat(number.value()));
  }
  return values;
}

Node ClaimTerms::observe(const std::string& key, Reader reader) {
  const auto [place, added] = observed_.try_emplace(key, expr::no_node);
  if (added) {
    readers_.push_back(std::move(reader));
    place->second = graph().input(model::axis_input, count(readers_));
  }
  return place->second;
}

std::string ClaimTerms::element_name(const Expression& name, const Symbol& symbol, const Scope& scope) const {
  const model::Elements elements(definition(), symbol);
  return elements.name(symbol.name, elements.number(resolve_subscripts(name, symbol, scope)));
}

int ClaimTerms::member_of(const Expression& name, const Symbol& symbol, const Scope& scope) const {
  const auto first = std::find_if(description_.members.begin(), description_.members.end(),
                                  [&](const Description::Member& member) { return member.variable == symbol.name; });
  return static_cast<int>(first - description_.members.begin()) +
         model::Elements(definition(), symbol).number(resolve_subscripts(name, symbol, scope));
}

Node ClaimTerms::reference(const Expression& name, Scope& scope) {
  const Symbol* symbol = model().find(name.text);
  if (is_in_definition()) return ParameterTable::reference(name, scope);
  if (symbol != nullptr && symbol->is_state()) {
    const int member = member_of(name, *symbol, scope);
    const int patch = patch_of(name, scope);
    return observe(fmt::format("density {} {}", member, patch),
                   [=](const Equilibrium& state) { return state.densities[member][patch]; });
  }
  if (symbol != nullptr && symbol->kind == Symbol::Kind::output) {
    const int output =
        position_of(scope.place(name), "output", element_name(name, *symbol, scope), description_.outputs);
    if (!name.patch && sums_open_ == 0) {
      return observe(fmt::format("output {}", output),
                     [=](const Equilibrium& state) { return state.summary.outputs[output]; });
    }
    const int patch = patch_of(name, scope);
    return observe(fmt::format("output {} {}", output, patch),
                   [=](const Equilibrium& state) { return state.outputs[output][patch]; });
  }
  if (of_cycles_ && symbol == nullptr && !parameters().contains(name.text)) {
    if (const Node measure = measure_of_cycle(name.text); measure != expr::no_node) return measure;
  }
  const auto column = summary_numbers().find(name.text);
  if (symbol == nullptr && column != summary_numbers().end() && parameters().contains(name.text)) {
    refuse(scope.place(name), quote(name.text) + " is a measure of the state, and cannot also be given a value");
  }
  for (int member = 0, species = 0; symbol == nullptr && member < count(description_.members); ++member) {
    if (!description_.members[member].is_species) continue;
    if (name.text == "mean_" + description_.members[member].label && !parameters().contains(name.text)) {
      return observe(name.text, [species](const Equilibrium& state) { return state.summary.mean_densities[species]; });
    }
    ++species;
  }
  if (symbol != nullptr || column == summary_numbers().end()) return ParameterTable::reference(name, scope);
  if (name.patch || !name.subscripts.empty())
    refuse(scope.place(name), quote(name.text) + " is one number for the whole state");
  return observe(name.text, [field = column->second](const Equilibrium& state) { return state.summary.*field; });
}

Node ClaimTerms::measure_of_cycle(const std::string& name) {
  const auto observe_cycle = [&](auto read) {
    return observe(name,
                   [read](const ClaimedState& state) { return state.cycle ? Number(read(*state.cycle)) : Number(); });
  };
  if (name == "period") return observe_cycle([](const Cycle& cycle) { return cycle.period; });
  if (name == "exponent") return observe_cycle([](const Cycle& cycle) { return cycle.summary.eigen_re; });
  for (int member = 0; member < count(description_.members); ++member) {
    for (const auto& [prefix, value] :
         {std::pair{"mean_", &Cycle::Range::mean}, {"min_", &Cycle::Range::min}, {"max_", &Cycle::Range::max}}) {
      if (name == prefix + description_.members[member].label)
        return observe_cycle([member, field = value](const Cycle& cycle) { return cycle.ranges[member].*field; });
    }
  }
  return expr::no_node;
}

Node ClaimTerms::across_patches(const Expression& call, Scope& scope) {
  ++sums_open_;
  const Node node = ParameterTable::across_patches(call, scope);
  --sums_open_;
  return node;
}

Node ClaimTerms::own_function(const Expression& call, Scope& scope) {
  if (call.text != "growth" || is_in_definition()) return expr::no_node;
  const Expression& name = call.operands[0];
  const Symbol* symbol = name.kind == Expression::Kind::name ? model().find(name.text) : nullptr;
  if (call.operands.size() != 1 || symbol == nullptr || !symbol->is_state()) {
    refuse(scope.place(call), "growth() takes one species or variable, as in growth(N[S1])");
  }
  const int member = member_of(name, *symbol, scope);
  const int patch = patch_of(name, scope);
  return observe(fmt::format("growth {} {}", member, patch),
                 [=](const Equilibrium& state) { return growth_rate(state, member, patch); });
}

std::vector<std::string> ClaimTerms::valid_names() const {
  std::vector<std::string> names = ParameterTable::valid_names();
  for (const std::string& name :
       model().names_of({Symbol::Kind::species, Symbol::Kind::variable, Symbol::Kind::output}))
    names.push_back(name);
  for (const auto& [name, field] : summary_numbers()) names.push_back(name);
  if (of_cycles_) names.insert(names.end(), {"period", "exponent"});
  return names;
}

}  // namespace metacoex::claims

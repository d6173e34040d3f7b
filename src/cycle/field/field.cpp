#include "cycle/field/field.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "expr/choice.hpp"
#include "expr/derivative.hpp"
#include "expr/substitution.hpp"
#include "linalg/structured/components.hpp"
#include "model/language/inputs.hpp"

namespace metacoex::cycle {
namespace {

using expr::Graph;
using expr::no_node;
using expr::Node;

constexpr expr::Groups bit_of(Field::Input group) { return static_cast<expr::Groups>(1 << group); }
constexpr expr::Groups changing_inputs = bit_of(Field::density_input) | bit_of(Field::phase_input);

/// Fills a field with nodes, and then replaces each by its register.
class FieldCompiler {
 public:
  FieldCompiler(const model::Equations& equations, const proof::Unrolled& unrolled, Field& field)
      : equations_(equations),
        unrolled_(unrolled),
        field_(field),
        unknown_of_(unrolled.unknowns.size(), -1),
        plain_(unrolled.graph, graph_, inputs()),
        held_(unrolled.graph, graph_, inputs(), with_biases()) {}

  void add_rates() {
    expr::Substitution at_unit_density(unrolled_.graph, graph_, [](int group, int /*index*/) {
      return group == proof::density_input ? Graph::one : no_node;
    });
    for (int i = 0; i < count(unrolled_.unknowns); ++i) {
      const std::vector<int>& entries = unrolled_.unknowns[i].entries;
      if (field_.support->present[entries[0]] == 0) continue;
      unknown_of_[i] = count(field_.entries);
      field_.entries.push_back(entries[0]);
      field_.densities.push_back(graph_.input(Field::density_input, unknown_of_[i]));
      for (const int entry : entries)
        field_.sites.push_back({entry, unknown_of_[i], at_unit_density(unrolled_.densities[entry])});
    }
    field_.phase = graph_.input(Field::phase_input, 0);
    field_.time_unit = Graph::one;
    if (field_.has_seasons)
      field_.time_unit =
          expr::Substitution(equations_.graph, graph_, [](int, int) { return no_node; })(equations_.year);
    for (int i = 0; i < count(unrolled_.unknowns); ++i) {
      if (unknown_of_[i] < 0) continue;
      const Node per_capita = graph_.divide(held_(unrolled_.unknowns[i].rate), field_.densities[unknown_of_[i]]);
      field_.rates.push_back(graph_.multiply(field_.time_unit, per_capita));
    }
  }

  void add_derivatives() {
    for (int row = 0; row < field_.size(); ++row) differentiate(field_.rates[row], row, field_.derivatives);
  }

  void add_absent(const model::Populations& populations) {
    Graph whole;
    expr::Substitution copy(unrolled_.graph, whole, [](int, int) { return no_node; });
    std::map<int, int> unrolled_by_entry;
    for (int i = 0; i < count(unrolled_.unknowns); ++i) unrolled_by_entry[unrolled_.unknowns[i].entries[0]] = i;
    for (int number = 0; number < count(populations.absent); ++number) {
      std::map<int, int> position;  // in the population, by unrolled unknown
      for (const int entry : populations.absent[number].aggregates)
        position.emplace(unrolled_by_entry.at(entry), count(position));
      const bool is_linear = populations.is_nonlinear[number] == 0 && !populations.are_entangled;
      Field::AbsentPopulation population{count(position), {}, is_linear};
      for (const auto& [unknown, row] : position) {
        for (const auto& partial :
             expr::gradient(whole, copy(unrolled_.unknowns[unknown].rate), proof::bit(proof::density_input))) {
          if (position.contains(partial.index))
            population.growth.push_back({row, position.at(partial.index), partial.node});
        }
      }
      field_.absent.push_back(std::move(population));
    }
    expr::Substitution when_rare(whole, graph_, inputs(), with_biases());
    for (Field::AbsentPopulation& population : field_.absent) {
      for (Field::Element& element : population.growth)
        element.source = graph_.multiply(field_.time_unit, when_rare(element.source));
    }
  }

  // The bounds begin with two for each conserved total.
  void add_ranges() {
    for (const auto& [margin, is_closed] : unrolled_.margins) field_.margins.push_back(plain_(margin));
    for (int total = 0; total < count(equations_.totals); ++total) {
      for (int patch = 0; patch < (equations_.totals[total].over_landscape ? 1 : equations_.patches); ++patch) {
        Field::Derivatives found;
        differentiate(field_.margins[patch * count(equations_.bounds) + 2 * total], 0, found);
        field_.totals.push_back(std::move(found.by_unknown));
      }
    }
  }

  void add_kinks() {
    const std::vector<Node> in_rates = graph_.reachable(field_.rates);
    const std::vector<Node> used = graph_.reachable(rates_and_growth());
    for (const auto& [test, bias] : biases_) {
      if (!std::binary_search(used.begin(), used.end(), bias)) continue;
      const bool is_step = steps_.contains(test) && std::binary_search(in_rates.begin(), in_rates.end(), bias);
      Field::Kink kink{test, bias, is_step, (graph_.depends(test) & bit_of(Field::density_input)) != 0};
      if (field_.has_derivatives) differentiate(test, 0, kink.derivatives);
      field_.kinks.push_back(std::move(kink));
    }
  }

  void add_forcing() {
    const auto is_forcing = [&](Node node) {
      return (graph_.depends(node) & ~bit_of(Field::axis_input)) == bit_of(Field::phase_input);
    };
    std::map<Node, int> places;
    const auto place_of = [&](Node node) {
      if (node == no_node) return -1;
      const auto [place, added] = places.try_emplace(node, count(field_.forcing));
      if (added) field_.forcing.push_back({.op = expr::Op::constant, .source = node});
      return place->second;
    };
    const auto mark_outermost = [&](Node node) {
      if (node != no_node && is_forcing(node)) field_.forcing[places.at(node)].is_outermost = true;
    };
    const std::vector<Node> roots = rates_and_growth();
    for (const Node node : graph_.reachable(roots)) {
      const expr::Term term = graph_[node];
      const bool has_operands = term.op != expr::Op::input && term.op != expr::Op::constant;
      if (is_forcing(node)) {
        const Field::ForcingTerm own =
            has_operands ? Field::ForcingTerm{term.op, place_of(term.a), place_of(term.b), place_of(term.c)}
                         : Field::ForcingTerm{term.op};
        places[node] = count(field_.forcing);
        field_.forcing.push_back(own);
      } else if (has_operands) {
        for (const Node operand : {term.a, term.b, term.c}) mark_outermost(operand);
      }
    }
    std::for_each(roots.begin(), roots.end(), mark_outermost);
  }

  void make_tape() {
    std::vector<std::vector<Node>> stages(Field::invasion_stage + 1);
    for_each_quantity([&](int& node, Field::Stage stage) { stages[stage].push_back(node); });
    std::vector<Node> roots;
    for (const std::vector<Node>& stage : stages) roots.insert(roots.end(), stage.begin(), stage.end());
    for (const Node node : graph_.reachable(roots)) {
      if ((graph_.depends(node) & (changing_inputs | bit_of(Field::side_input))) == 0)
        stages[Field::coefficient_stage].push_back(node);
    }
    field_.tape = expr::Tape(graph_, stages);
    for_each_quantity([&](int& node, Field::Stage /*stage*/) { node = field_.tape.register_of(node); });
  }

 private:
  std::vector<Node> rates_and_growth() const {
    std::vector<Node> roots = field_.rates;
    for (const Field::AbsentPopulation& population : field_.absent) {
      for (const Field::Element& element : population.growth) roots.push_back(element.source);
    }
    return roots;
  }

  expr::Substitution::Replace inputs() {
    return [this](int group, int index) {
      if (group == proof::density_input)
        return unknown_of_[index] < 0 ? Graph::zero : field_.densities[unknown_of_[index]];
      return index < count(equations_.axis_names) ? graph_.input(Field::axis_input, index) : field_.phase;
    };
  }

  expr::Substitution::Build with_biases() {
    return [this](const expr::Term& term) {
      const expr::Term choice = expr::as_choice(graph_, term);
      if (choice.op != expr::Op::select || (graph_.depends(choice.a) & changing_inputs) == 0)
        return graph_.apply(term.op, term.a, term.b, term.c);
      if (term.op == expr::Op::select && field_.absent.empty()) steps_.insert(choice.a);
      const Node bias = biases_.try_emplace(choice.a, graph_.input(Field::side_input, count(biases_))).first->second;
      return graph_.apply(expr::Op::select, graph_.add(choice.a, bias), choice.b, choice.c);
    };
  }

  // d/du = x d/dx
  void differentiate(Node node, int row, Field::Derivatives& found) {
    for (const auto& [group, index, slope] :
         expr::gradient(graph_, node, changing_inputs | bit_of(Field::axis_input))) {
      if (group == Field::density_input) {
        found.by_unknown.push_back({row, index, graph_.multiply(slope, field_.densities[index])});
      } else {
        (group == Field::phase_input ? found.by_phase : found.by_axis).push_back({row, index, slope});
      }
    }
  }

  template <class Visit>
  void for_each_quantity(const Visit& visit) {
    const auto elements = [&](std::vector<Field::Element>& list, Field::Stage stage) {
      for (Field::Element& element : list) visit(element.source, stage);
    };
    const auto derivatives = [&](Field::Derivatives& all) {
      for (auto* list : {&all.by_unknown, &all.by_phase, &all.by_axis}) elements(*list, Field::derivative_stage);
    };
    visit(field_.time_unit, Field::coefficient_stage);
    for (Field::Site& site : field_.sites) visit(site.ratio, Field::coefficient_stage);
    for (Field::ForcingTerm& term : field_.forcing) {
      if (term.op == expr::Op::constant) visit(term.source, Field::coefficient_stage);
    }
    visit(field_.phase, Field::rate_stage);
    for (auto* list : {&field_.densities, &field_.rates}) {
      for (int& node : *list) visit(node, Field::rate_stage);
    }
    derivatives(field_.derivatives);
    for (Field::Kink& kink : field_.kinks) {
      visit(kink.test, Field::rate_stage);
      visit(kink.bias, Field::rate_stage);
      derivatives(kink.derivatives);
    }
    for (Field::AbsentPopulation& population : field_.absent) elements(population.growth, Field::invasion_stage);
    for (int& margin : field_.margins) visit(margin, Field::invasion_stage);
    for (std::vector<Field::Element>& total : field_.totals) elements(total, Field::invasion_stage);
  }

  const model::Equations& equations_;
  const proof::Unrolled& unrolled_;
  Field& field_;
  Graph graph_;
  std::vector<int> unknown_of_;  // by unrolled unknown; -1 if it is absent
  std::map<Node, Node> biases_;  // by test
  std::set<Node> steps_;         // the tests of the `if`s in the rates
  expr::Substitution plain_, held_;
};

}  // namespace

Field::Field(const model::Equations& equations, const proof::Unrolled& unrolled,
             std::shared_ptr<const model::Support> on, const model::Populations* populations,
             const std::vector<int>& group_of_member)
    : support(std::move(on)), has_seasons(equations.has_seasons()), has_derivatives(populations != nullptr) {
  FieldCompiler compiler(equations, unrolled, *this);
  compiler.add_rates();
  if (populations != nullptr) {
    compiler.add_derivatives();
    compiler.add_absent(*populations);
    compiler.add_ranges();
  }
  compiler.add_kinks();
  if (has_seasons) compiler.add_forcing();
  compiler.make_tape();
  std::map<int, std::vector<int>> by_group;
  for (int unknown = 0; unknown < size(); ++unknown) {
    const int member = equations.numbering().member_of(entries[unknown]);
    if (!equations.members[member].is_signed) by_group[group_of_member[member]].push_back(unknown);
  }
  for (auto& [group, unknowns] : by_group) groups.push_back(std::move(unknowns));
}

// A member is fed by those on which its rate still depends when it is itself absent everywhere.
std::vector<int> feeding_groups(const model::Equations& equations) {
  std::vector<linalg::Arc> arcs;
  for (int member = 0; member < count(equations.members); ++member) {
    Graph graph;
    expr::Substitution without(equations.graph, graph, [&](int group, int index) {
      if (group == model::arrival_input) return without(equations.channels[index].sent);
      return group == model::density_input && index == member ? Graph::zero : no_node;
    });
    const Node rest = without(equations.rates[member]);
    for (const Node node : graph.reachable({&rest, 1})) {
      if (graph[node].op == expr::Op::input && graph[node].a == model::density_input)
        arcs.emplace_back(graph[node].b, member);
    }
  }
  return linalg::strong_components(count(equations.members), arcs);
}

}  // namespace metacoex::cycle

#include "model/language/equations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "expr/derivative.hpp"
#include "expr/formulas.hpp"
#include "expr/substitution.hpp"
#include "model/constraints/constraint_compiler.hpp"
#include "model/language/equation_translator.hpp"
#include "model/language/inputs.hpp"

namespace metacoex::model {
namespace {

using expr::Graph;
using expr::no_node;
using expr::Node;

class Compiler {
 public:
  Compiler(const Definition& definition, Equations& equations, std::optional<int> only_patch)
      : definition_(definition),
        model_(*definition.model),
        equations_(equations),
        graph_(equations.graph),
        parameters_(definition, equations.graph),
        translator_(definition, parameters_, equations, only_patch) {
    equations.checks = parameters_.checks();
    for (int i = 0; i < count(definition.networks); ++i) {
      equations.networks.push_back(only_patch ? Network()
                                              : bind_network(definition.networks[i], equations.patches,
                                                             parameters_.kernel(i), graph_, equations.weights));
    }
    if (only_patch) return;
    equations.patch_names = definition.patches;
    for_each_element({Symbol::Kind::parameter, Symbol::Kind::parameter}, [&](const Symbol& symbol, int number) {
      equations_.parameters.push_back(
          {symbol.name, translator_.elements(symbol).label(number), parameters_.column(symbol.name, number)});
    });
  }

  void compile() {
    if (const Symbol* time = model_.time()) translator_.element(*time, 0);
    for_each_element({Symbol::Kind::species, Symbol::Kind::variable}, [&](const Symbol& symbol, int number) {
      equations_.rates.push_back(translator_.right_side(*rule_for(model_.equations, symbol.name), number));
      if (const Rule* rule = rule_for(model_.dispersals, symbol.name)) disperse(*rule, symbol, number);
    });
    compile_totals(definition_, translator_, equations_);
    compile_ranges(model_, translator_, equations_);
    use_positive_unknowns();
    differentiate();
    equations_.interactions = find_interactions(equations_);
    for_each_element({Symbol::Kind::let, Symbol::Kind::output}, [&](const Symbol& symbol, int number) {
      const Node node = translator_.element(symbol, number);
      if (symbol.kind == Symbol::Kind::let) return;
      equations_.outputs.push_back({translator_.elements(symbol).name(symbol.name, number), node});
    });
  }

 private:
  template <class Visit>
  void for_each_element(std::pair<Symbol::Kind, Symbol::Kind> kinds, Visit visit) {
    for (const Symbol& symbol : model_.symbols) {
      if (symbol.kind != kinds.first && symbol.kind != kinds.second) continue;
      for (int number = 0; number < translator_.elements(symbol).size(); ++number) visit(symbol, number);
    }
  }

  // dX/dt += inflow(d X) - d X * (the patch's outgoing weight)
  void disperse(const Rule& rule, const Symbol& symbol, int number) {
    const int member = translator_.first_member(symbol) + number;
    const int network = definition_.network_of(member);
    const Place place = model_.place(rule.line);
    Node rate = translator_.right_side(rule, number);
    if (equations_.networks[network].is_empty()) return;
    if ((graph_.depends(rate) & state_inputs) == 0) rate = split_off_infinite(rate, {member, network, {}, place});
    equations_.members[member].disperses = rate != Graph::zero;
    const Node sent = graph_.multiply(rate, translator_.element(symbol, number));
    const Node lost = graph_.multiply(sent, translator_.column(equations_.networks[network].outgoing));
    Node& change = equations_.rates[member];
    change = graph_.add(change, graph_.subtract(translator_.arrival(sent, network), lost));
  }

  /// Returns the rate with zero in the patches where it is infinite, and lists those in `equations.fast`.
  Node split_off_infinite(Node rate, FastDispersal fast) {
    std::vector<Node> finite = translator_.in_each_patch(rate);
    const Node top = graph_.constant("inf");
    for (const Node node : finite) {
      if (!checked_rates_.insert(node).second) continue;
      const std::string subject = "the rate at which " + equations_.members[fast.member].name + " disperses";
      equations_.checks.push_back({node, Graph::zero, top, true, true, subject, fast.place});
    }
    const auto may_be_infinite = [&](Node node) { return (graph_.depends(node) & expr::uses_infinity) != 0; };
    if (std::none_of(finite.begin(), finite.end(), may_be_infinite)) return rate;

    if (equations_.uses_time(rate)) refuse(fast.place, "an infinite rate of dispersal cannot change with the seasons");
    finite.resize(equations_.patches, finite[0]);
    expr::Formulas<double> values(graph_, finite, stand_in_for_infinity);
    values.evaluate(equations_.axis_start);
    fast.rates.assign(finite.size(), Graph::zero);
    for (int patch = 0; patch < equations_.patches; ++patch) {
      if (values.value(patch) > huge_rate) std::swap(finite[patch], fast.rates[patch]);
    }
    if (std::count(fast.rates.begin(), fast.rates.end(), Graph::zero) < equations_.patches) {
      if (equations_.members[fast.member].is_signed)
        refuse(fast.place,
               equations_.members[fast.member].name + " may be negative, so it cannot disperse at an infinite rate");
      equations_.fast.push_back(std::move(fast));
    }
    return translator_.column(std::move(finite));
  }

  // With z = y - 1/y, dy/dt = (dz/dt)/(1 + 1/y^2).
  void use_positive_unknowns() {
    for (int member = 0; member < count(equations_.members); ++member) {
      if (!equations_.members[member].is_signed) continue;
      const Node inverse = graph_.divide(Graph::one, graph_.input(density_input, member));
      Node& rate = equations_.rates[member];
      rate = graph_.divide(rate, graph_.add(Graph::one, graph_.multiply(inverse, inverse)));
    }
  }

  void differentiate() {
    for (int member = 0; member < count(equations_.rates); ++member) {
      const Member& owner = equations_.members[member];
      if (equations_.rates[member] == Graph::undefined) {
        refuse(owner.equation, "the equation of " + owner.name +
                                   " is undefined: with these parameters it divides by 0, "
                                   "takes log(0) or uses NaN");
      }
      for (const auto& [group, index, node] : expr::gradient(graph_, equations_.rates[member], state_inputs)) {
        (group == density_input ? equations_.local : equations_.receive).push_back({member, index, node});
      }
    }
    for (const Node node : graph_.reachable(equations_.rates)) {
      const expr::Term term = graph_[node];
      if (term.op == expr::Op::input && term.a == arrival_input) differentiate_channel(term.b);
      if (term.op == expr::Op::select) equations_.steps.push_back(term.a);
    }
  }

  void differentiate_channel(int number) {
    const Channel channel = equations_.channels[number];
    if (channel.network == Channel::total || channel.level > 0) {
      const auto user = std::find_if(equations_.receive.begin(), equations_.receive.end(),
                                     [&](const Partial& partial) { return partial.column == number; });
      refuse(user == equations_.receive.end() ? model_.origin : equations_.members[user->row].equation,
             channel.network == Channel::total
                 ? "total() and mean() belong in outputs; in an equation, link the patches with inflow()"
                 : "what is sent over the network cannot itself depend on an inflow()");
    }
    for (const Node node : graph_.reachable({&channel.sent, 1})) {
      if (graph_[node].op == expr::Op::select) equations_.steps.push_back(graph_[node].a);
    }
    for (const auto& partial : expr::gradient(graph_, channel.sent, bit(density_input))) {
      equations_.send.push_back({number, partial.index, partial.node});
    }
  }

  const Definition& definition_;
  const Model& model_;
  Equations& equations_;
  Graph& graph_;
  ParameterTable parameters_;
  EquationTranslator translator_;
  std::set<Node> checked_rates_;
};

}  // namespace

bool Equations::uses_time(Node node) const {
  if (phase == no_node) return false;
  const std::vector<Node> used = graph.reachable({&node, 1});
  return std::binary_search(used.begin(), used.end(), phase);
}

Equations compile(const Definition& definition, const std::vector<Varied>& axes, std::optional<int> only_patch) {
  Equations equations;
  equations.file = definition.file;
  equations.patches = only_patch ? 1 : count(definition.patches);
  Definition varied = definition;
  for (const Varied& axis : axes) {
    varied.assignments.push_back(axis_assignment(axis.name, axis.place, count(equations.axis_names)));
    equations.axis_names.push_back(axis.name);
    equations.axis_start.push_back(axis.start);
  }
  if (definition.model->time() != nullptr) {
    equations.phase = equations.graph.input(axis_input, count(axes));
    equations.axis_start.push_back(generic_phase);
  }
  try {
    Compiler(varied, equations, only_patch).compile();
  } catch (const expr::GraphTooLarge& error) {
    refuse({definition.file}, std::string("the equations are too large: ") + error.what());
  }
  return equations;
}

}  // namespace metacoex::model

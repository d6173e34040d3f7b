#include "model/constraints/constraint_compiler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "expr/derivative.hpp"
#include "expr/formulas.hpp"
#include "expr/substitution.hpp"
#include "model/language/inputs.hpp"
#include "model/language/printing.hpp"

namespace metacoex::model {
namespace {

using expr::Graph;
using expr::Node;

/// A state has the declared total if it misses it by less than this share. Others miss it by a share of order 1. Tuned.
constexpr const char* total_tolerance = "1e-6";
/// The stabilising rate k is about this many times the model's fastest, so that the total is restored before anything
/// else happens. It affects the search, and no result. Tuned.
constexpr double stabilising_factor = 16;

bool is_plus_infinity(const Graph& graph, Node node) {
  const expr::Constant* constant = graph.constant_at(node);
  return constant != nullptr && constant->value == infinity;
}

class TotalCompiler {
 public:
  TotalCompiler(const Definition& definition, EquationTranslator& translator, Equations& equations)
      : definition_(definition),
        model_(*definition.model),
        translator_(translator),
        equations_(equations),
        graph_(equations.graph) {}

  void compile() {
    for (int number = 0; number < count(model_.totals); ++number) {
      // An index that is free in the statement gives a total for each of its members.
      Symbol free;
      free.indices = model_.totals[number].indices;
      const Elements elements(definition_, free);
      for (int element = 0; element < elements.size(); ++element) {
        Scope scope = translator_.scope_for(model_.origin, free.indices, elements.members(element));
        read(number, scope, elements.label(element));
      }
    }
    if (equations_.totals.empty()) return;
    equations_.written_rates = equations_.rates;
    const Node rate = stabilising_rate();
    for (const ConservedTotal& total : equations_.totals) stabilise(total, rate);
  }

 private:
  void read(int number, Scope& scope, const std::string& label) {
    const TotalStatement& statement = model_.totals[number];
    ConservedTotal total;
    total.over_landscape = statement.over_landscape;
    total.statement = number;
    total.text = to_text(statement.sum) + (label.empty() ? "" : " for " + label);
    total.place = model_.place(statement.line);
    total.value = translator_.translate(statement.value, scope);
    if ((graph_.depends(total.value) & state_inputs) != 0 || equations_.uses_time(total.value))
      refuse(total.place, "the value of a conserved total may use only parameters");
    if (total.over_landscape && translator_.in_each_patch(total.value).size() > 1)
      refuse(total.place, "the value of a total over the landscape cannot differ between patches");

    const Node sum = translator_.translate(statement.sum, scope);
    const auto at_zero = [](int group, int /*index*/) { return group == density_input ? Graph::zero : expr::no_node; };
    bool is_linear = expr::Substitution(graph_, graph_, at_zero)(sum) == Graph::zero;
    total.change = Graph::zero;
    for (const auto& [group, member, weight] : expr::gradient(graph_, sum, state_inputs)) {
      if (group == arrival_input) {
        refuse(total.place,
               "for a total over the landscape, put total() once around the whole sum, as in 'conserve total(S + I) = "
               "100'; for a mean, multiply the value by the number of patches");
      }
      is_linear = is_linear && group == density_input && (graph_.depends(weight) & state_inputs) == 0 &&
                  !equations_.uses_time(weight);
      if (!is_linear) break;
      total.terms.push_back({member, weight});
      total.change = graph_.add(total.change, graph_.multiply(weight, equations_.rates[member]));
      add_check(weight, true, fmt::format("the weight of {} in this total", equations_.members[member].name), total);
    }
    if (!is_linear || total.terms.empty()) {
      refuse(total.place,
             quote(total.text) +
                 " must be a sum of densities that are never negative, each perhaps times an expression of "
                 "parameters");
    }
    std::sort(total.terms.begin(), total.terms.end(), [](const auto& a, const auto& b) { return a.member < b.member; });
    if (total.value == Graph::zero) refuse(total.place, "the value of this total is 0, but must be above 0");
    add_check(total.value, false, "the value of this total", total);
    refuse_fast_leak(total);
    // A patch that is cut off from the others gets an even share.
    if (total.over_landscape && equations_.patches < count(definition_.patches))
      total.value = graph_.divide(total.value, graph_.integer(count(definition_.patches)));
    equations_.totals.push_back(std::move(total));
  }

  void add_check(Node node, bool may_be_zero, const std::string& subject, const ConservedTotal& total) {
    for (const Node in_patch : translator_.in_each_patch(node))
      equations_.checks.push_back(
          {in_patch, Graph::zero, graph_.constant("inf"), may_be_zero, false, subject, total.place});
  }

  /// Infinite dispersal is not among the rates, so the numerical check of a total cannot see what it moves.
  void refuse_fast_leak(const ConservedTotal& total) {
    for (const FastDispersal& fast : equations_.fast) {
      const auto term = std::find_if(total.terms.begin(), total.terms.end(),
                                     [&](const ConservedTotal::Term& one) { return one.member == fast.member; });
      if (term == total.terms.end()) continue;
      const std::string& name = equations_.members[fast.member].name;
      if (!total.over_landscape) {
        refuse(total.place, fmt::format("{0} is not conserved in a patch, since {1} disperses; write 'conserve "
                                        "total({0}) = ..' for the whole landscape, or, for frequencies that add up to "
                                        "the same in every patch, give a finite rate of dispersal",
                                        total.text, name));
      }
      if (translator_.in_each_patch(term->weight).size() > 1) {
        refuse(total.place,
               fmt::format("{} is not conserved, since {} disperses between patches in which its weights differ",
                           total.text, name));
      }
    }
  }

  /// From the diagonal of the Jacobian in the first patch, with each total shared evenly among its densities.
  Node stabilising_rate() {
    std::vector<Node> densities(equations_.members.size(), Graph::one);
    for (const ConservedTotal& total : equations_.totals) {
      const int parts = count(total.terms) * (total.over_landscape ? equations_.patches : 1);
      for (const auto& [member, weight] : total.terms)
        densities[member] = graph_.divide(translator_.in_each_patch(total.value)[0],
                                          graph_.multiply(graph_.integer(parts), translator_.in_each_patch(weight)[0]));
    }
    std::vector<Node> diagonal;
    for (int member = 0; member < count(densities); ++member) {
      for (const expr::PartialDerivative& partial :
           expr::gradient(graph_, equations_.rates[member], bit(density_input))) {
        if (partial.index == member) diagonal.push_back(partial.node);
      }
    }
    expr::Substitution at_sample(graph_, graph_, [&](int group, int index) {
      if (group == density_input) return densities[index];
      if (group == arrival_input) return Graph::zero;
      return group == axis_input ? expr::no_node : equations_.columns[index][0];
    });
    for (Node& node : diagonal) node = at_sample(node);
    expr::Formulas<double> values(graph_, diagonal);
    values.evaluate(equations_.axis_start);
    double fastest = 0;
    for (int i = 0; i < count(diagonal); ++i) {
      if (std::isfinite(values.value(i))) fastest = std::max(fastest, std::abs(values.value(i)));
    }
    return graph_.constant(fmt::format("{:.0e}", stabilising_factor * (fastest > 0 ? fastest : 1)));
  }

  /// The sum over all patches is a patch's own part plus what arrives over an all-to-all network of weight 1.
  Node over_all_patches(Node part) {
    if (equations_.patches == 1) return part;
    if (everywhere_ < 0) {
      everywhere_ = count(equations_.networks);
      Network& network = equations_.networks.emplace_back();
      network.all_to_all = true;
      network.first_weight = count(equations_.weights);
      equations_.weights.push_back(Graph::one);
    }
    return graph_.add(part, translator_.arrival(part, everywhere_));
  }

  void stabilise(const ConservedTotal& total, Node rate) {
    Node sum = Graph::zero;
    for (const auto& [member, weight] : total.terms)
      sum = graph_.add(sum, graph_.multiply(weight, graph_.input(density_input, member)));
    if (total.over_landscape) sum = over_all_patches(sum);
    const Node shortfall = graph_.subtract(Graph::one, graph_.divide(sum, total.value));
    const Node growth = graph_.multiply(rate, shortfall);
    for (const auto& [member, weight] : total.terms) {
      Node& change = equations_.rates[member];
      change = graph_.add(change, graph_.multiply(growth, graph_.input(density_input, member)));
    }
    const Node tolerance = graph_.constant(total_tolerance);
    equations_.bounds.push_back({graph_.subtract(tolerance, shortfall), true, total.text});
    equations_.bounds.push_back({graph_.add(tolerance, shortfall), true, total.text});
  }

  const Definition& definition_;
  const Model& model_;
  EquationTranslator& translator_;
  Equations& equations_;
  Graph& graph_;
  int everywhere_ = -1;  // the network of `over_all_patches`
};

}  // namespace

void compile_ranges(const Model& model, EquationTranslator& translator, Equations& equations) {
  Graph& graph = equations.graph;
  for (const Symbol& symbol : model.symbols) {
    if (!symbol.range || symbol.kind == Symbol::Kind::parameter) continue;
    const Range& range = *symbol.range;
    const Elements& elements = translator.elements(symbol);
    for (int number = 0; number < elements.size(); ++number) {
      Scope scope = translator.scope_for(model.origin, symbol.indices, elements.members(number));
      const Node value = translator.element(symbol, number);
      const Node low = translator.translate(range.low, scope);
      const Node high = translator.translate(range.high, scope);
      const std::string subject = elements.name(symbol.name, number);
      if (((graph.depends(low) | graph.depends(high)) & (state_inputs | expr::uses_infinity)) == 0) {
        for (const Node width : translator.in_each_patch(graph.subtract(high, low))) {
          equations.checks.push_back({width, Graph::zero, graph.constant("inf"), true, false,
                                      "the width of the range of " + subject, model.place(symbol.line)});
        }
      }
      const int member = symbol.is_state() ? translator.first_member(symbol) + number : -1;
      const bool holds_anyway =
          member >= 0 && !equations.members[member].is_signed && low == Graph::zero && range.has_low;
      if (!holds_anyway && !is_plus_infinity(graph, graph.negate(low)))
        equations.bounds.push_back({graph.subtract(value, low), range.has_low, subject, member});
      if (!is_plus_infinity(graph, high))
        equations.bounds.push_back({graph.subtract(high, value), range.has_high, subject, member});
    }
  }
}

void compile_totals(const Definition& definition, EquationTranslator& translator, Equations& equations) {
  TotalCompiler(definition, translator, equations).compile();
}

}  // namespace metacoex::model

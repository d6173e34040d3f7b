#include "proof/equations/unrolled.hpp"

#include <map>

#include "core/observation.hpp"
#include "core/real.hpp"
#include "expr/derivative.hpp"
#include "expr/substitution.hpp"
#include "expr/symbolic.hpp"
#include "model/language/inputs.hpp"
#include "model/network/fast_dispersal_reduction.hpp"
#include "proof/effort.hpp"
#include "proof/equations/leading_term.hpp"

namespace metacoex::proof {
namespace {

using expr::Graph;
using expr::no_node;
using expr::Node;
using expr::Symbolic;

class Unroller {
 public:
  Unroller(const model::Equations& equations, Unrolled& result)
      : equations_(equations),
        result_(result),
        graph_(result.graph),
        recording_(graph_),
        reduction_(equations),
        copy_(equations.graph, graph_, [&](int /*group*/, int axis) { return result_.axes[axis]; }),
        unknown_of_(equations.entries(), -1),
        ratios_(equations.entries(), Symbolic(1)) {
    for (int axis = 0; axis < count(equations.axis_start); ++axis)
      result.axes.push_back(graph_.input(axis_input, axis));
    for (const Node weight : equations.weights) weights_.push_back(Symbolic::of(copy_(weight)));
    // Going through a small graph keeps the cost for each patch down to the size of one patch's equations.
    expr::Substitution shrink(equations.graph, one_patch_, [](int, int) { return no_node; });
    for (const Node rate : equations.rates) rates_.push_back(shrink(rate));
    std::vector<Node> roots = rates_;
    for (const model::StateBound& bound : equations.bounds)
      roots.push_back(margins_.emplace_back(shrink(bound.margin)));
    for (const Node node : one_patch_.reachable(roots)) {
      const expr::Term term = one_patch_[node];
      if (term.op == expr::Op::input && term.a == model::arrival_input)
        sent_[term.b] = shrink(equations.channels[term.b].sent);
    }
  }

  Obstacle unroll() {
    const model::AggregateWeights<Symbolic> aggregate_weights(equations_, reduction_, weights_);
    for (const model::FastDispersal& fast : equations_.fast) {
      if (!spread_over_aggregates(fast, aggregate_weights.flux)) return Obstacle::limit_unknown;
    }
    name_unknowns();
    // Only a range can use a total over patches, or send on what has arrived.
    for (const auto& [channel, sent] : sent_) {
      if (equations_.channels[channel].network == model::Channel::total || equations_.channels[channel].level > 0)
        return Obstacle::range_unclear;
    }
    for (const auto& [channel, sent] : sent_) arrivals_[channel].resize(equations_.patches);
    deliver();
    gather_rates(aggregate_weights.routed);
    return Obstacle::none;
  }

 private:
  /// Finds each entry's density as a multiple of its aggregate's unknown. Within an aggregate, a density is
  /// proportional to the stationary flux through its patch, divided by its rate of leaving. False if the ratios of
  /// those rates have no known limit.
  bool spread_over_aggregates(const model::FastDispersal& fast, const std::vector<Symbolic>& flux) {
    std::map<int, Symbolic> leaving;  // by entry
    std::optional<int> degree;
    for (int patch = 0; patch < equations_.patches; ++patch) {
      if (fast.rates[patch] == Graph::zero) continue;
      const std::optional<LeadingTerm> rate = leading_term(graph_, copy_(fast.rates[patch]));
      if (!rate || rate->degree <= 0 || rate->degree != degree.value_or(rate->degree)) return false;
      degree = rate->degree;
      result_.positive.push_back(rate->factor);
      const int entry = result_.numbering.entry(fast.member, patch);
      const int first = reduction_.aggregate_of(entry);
      leaving[entry] = Symbolic::of(rate->factor);
      if (first == model::FastDispersalReduction::transient || first == entry) continue;
      const bool as_fast = leaving[first].node() == rate->factor;
      ratios_[entry] = flux[entry] / flux[first] * (as_fast ? Symbolic(1) : leaving[first] / leaving[entry]);
      result_.positive.push_back(ratios_[entry].node());
    }
    return true;
  }

  void name_unknowns() {
    result_.densities.assign(equations_.entries(), Graph::zero);
    for (int entry = 0; entry < equations_.entries(); ++entry) {
      const int first = reduction_.aggregate_of(entry);
      if (first == model::FastDispersalReduction::transient) continue;
      if (first == entry) {
        unknown_of_[entry] = count(result_.unknowns);
        result_.unknowns.push_back({{}, graph_.input(density_input, unknown_of_[entry])});
      }
      Unrolled::Unknown& unknown = result_.unknowns[unknown_of_[first]];
      unknown.entries.push_back(entry);
      result_.densities[entry] = graph_.multiply(ratios_[entry].node(), unknown.input);
    }
    result_.values = result_.densities;
    for (int entry = 0; entry < equations_.entries(); ++entry) {
      if (equations_.members[result_.numbering.member_of(entry)].is_signed)
        result_.values[entry] = model::signed_value_node(graph_, result_.densities[entry]);
    }
  }

  expr::Substitution in_patch(int patch) {
    return {one_patch_, graph_, [this, patch](int group, int index) {
              if (group == model::axis_input) return result_.axes[index];
              if (group == model::density_input) return result_.densities[result_.numbering.entry(index, patch)];
              if (group == model::arrival_input) return arrivals_.at(index)[patch].node();
              return copy_(equations_.columns[index][patch]);
            }};
  }

  /// Finds what arrives in each patch by dispersal. One pass is enough, since what is sent never depends on arrivals.
  void deliver() {
    std::map<int, std::vector<Symbolic>> sent;
    for (int patch = 0; patch < equations_.patches; ++patch) {
      expr::Substitution here = in_patch(patch);
      for (const auto& [channel, node] : sent_) sent[channel].push_back(Symbolic::of(here(node)));
    }
    for (auto& [channel, arrived] : arrivals_) {
      const model::Network& network = equations_.networks[equations_.channels[channel].network];
      const std::vector<Symbolic>& from = sent[channel];
      int weight = network.first_weight;
      for (const model::Network::Edge& edge : network.edges) arrived[edge.to] += weights_[weight++] * from[edge.from];
      if (!network.all_to_all) continue;
      // The sum over the other patches is taken as those before plus those after. In interval arithmetic, subtracting a
      // patch's own share from the total would not cancel it.
      for (int patch = 1; patch < equations_.patches; ++patch) arrived[patch] = arrived[patch - 1] + from[patch - 1];
      Symbolic after;
      for (int patch = equations_.patches - 1; patch >= 0; after += from[patch--])
        arrived[patch] = weights_[weight] * (arrived[patch] + after);
    }
  }

  /// An aggregate's total changes by its entries' rates, and by its share of what appears in transient patches.
  void gather_rates(const std::vector<Symbolic>& routed) {
    for (int patch = 0; patch < equations_.patches; ++patch) {
      expr::Substitution here = in_patch(patch);
      for (int i = 0; i < count(margins_); ++i)
        result_.margins.emplace_back(here(margins_[i]), equations_.bounds[i].is_closed);
      for (int member = 0; member < result_.numbering.members; ++member) {
        const Node rate = here(rates_[member]);
        reduction_.for_each_destination(result_.numbering.entry(member, patch), [&](int aggregate, int route) {
          Node& sum = result_.unknowns[unknown_of_[aggregate]].rate;
          sum = graph_.add(sum, route < 0 ? rate : graph_.multiply(routed[route].node(), rate));
        });
      }
    }
    for (Unrolled::Unknown& unknown : result_.unknowns) {
      Symbolic total_per_unknown;
      for (const int entry : unknown.entries) total_per_unknown += ratios_[entry];
      unknown.rate = graph_.divide(unknown.rate, total_per_unknown.node());
    }
  }

  const model::Equations& equations_;
  Unrolled& result_;
  Graph& graph_;
  Symbolic::Recording recording_;
  model::FastDispersalReduction reduction_;
  expr::Substitution copy_;       // copies expressions that depend on the axes alone into `graph_`
  std::vector<int> unknown_of_;   // by an aggregate's first entry
  std::vector<Symbolic> ratios_;  // by entry: its density over its unknown
  std::vector<Symbolic> weights_;
  Graph one_patch_;
  std::vector<Node> rates_;                        // in `one_patch_`, by member
  std::vector<Node> margins_;                      // in `one_patch_`, by bound
  std::map<int, Node> sent_;                       // in `one_patch_`, by channel
  std::map<int, std::vector<Symbolic>> arrivals_;  // by channel, then patch
};

}  // namespace

Unrolled::Unrolled(const model::Equations& equations) : numbering(equations.numbering()) {
  try {
    obstacle = equations.entries() > most_entries ? Obstacle::too_large : Unroller(equations, *this).unroll();
    if (obstacle == Obstacle::none && !differentiate()) obstacle = Obstacle::too_large;
  } catch (const expr::GraphTooLarge&) {
    obstacle = Obstacle::too_large;
  }
}

Unrolled::Unrolled(const model::Equations& equations, WithoutDerivatives /*tag*/) : numbering(equations.numbering()) {
  try {
    obstacle = Unroller(equations, *this).unroll();
  } catch (const expr::GraphTooLarge&) {
    obstacle = Obstacle::too_large;
  }
}

bool Unrolled::differentiate() {
  int derivatives = 0;
  for (Unknown& unknown : unknowns) {
    check_cancelled();
    unknown.derivatives.clear();
    for (const expr::PartialDerivative& partial : expr::gradient(graph, unknown.rate, bit(density_input)))
      unknown.derivatives.push_back({partial.index, partial.node});
    derivatives += count(unknown.derivatives);
    if (derivatives > most_derivatives) return false;
  }
  return true;
}

}  // namespace metacoex::proof

#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "expr/formulas.hpp"
#include "metacoex/analysis/solve.hpp"
#include "model/parameters/parameter_table.hpp"

namespace metacoex::claims {

/// What a claim is checked on: an equilibrium, or a cycle with its means over time in the form of one.
struct ClaimedState : Equilibrium {
  std::optional<Cycle> cycle{};
};

ClaimedState as_claimed_state(Cycle cycle);

/// Reads a claim's expressions, which may use a state's densities, outputs and summary besides parameters.
class ClaimTerms : public model::ParameterTable {
 public:
  /// The definition's one axis, if it has any, is input 0.
  ClaimTerms(const model::Definition& definition, expr::Graph& graph, const Description& description, bool of_cycles);

  /// The expression in each patch in turn.
  std::vector<expr::Node> in_each_patch(const model::Expression& expression, const Place& place);
  /// Whether the node depends on the equilibrium.
  bool is_observed(expr::Node node) const;
  /// The values of the graph's inputs, to the current `Precision`: the axis, and then each quantity of the equilibrium
  /// that the expressions read so far have used.
  std::vector<BigFloat> inputs(const ClaimedState& state, double axis) const;

 protected:
  expr::Node reference(const model::Expression& name, model::Scope& scope) override;
  expr::Node across_patches(const model::Expression& call, model::Scope& scope) override;
  expr::Node own_function(const model::Expression& call, model::Scope& scope) override;
  std::vector<std::string> valid_names() const override;

 private:
  using Reader = std::function<Number(const ClaimedState&)>;

  expr::Node observe(const std::string& key, Reader reader);
  /// `no_node` unless the name is a measure of cycles.
  expr::Node measure_of_cycle(const std::string& name);
  std::string element_name(const model::Expression& name, const model::Symbol& symbol, const model::Scope& scope) const;
  int member_of(const model::Expression& name, const model::Symbol& symbol, const model::Scope& scope) const;

  const Description& description_;
  bool of_cycles_;
  std::vector<Reader> readers_;
  std::map<std::string, expr::Node> observed_;
  int sums_open_ = 0;  // how deep inside total() or mean(), where an output is that of one patch
};

}  // namespace metacoex::claims

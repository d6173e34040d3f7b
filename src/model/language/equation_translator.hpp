#pragma once

#include <map>
#include <optional>
#include <vector>

#include "model/language/equations.hpp"

namespace metacoex::model {

/// Reads a model's expressions as nodes for any one patch, and adds the members, columns and channels that they need.
class EquationTranslator : public Translator {
 public:
  EquationTranslator(const Definition& definition, ParameterTable& parameters, Equations& equations,
                     std::optional<int> only_patch);

  /// The node of one element of a declared name.
  expr::Node element(const Symbol& symbol, int number);
  expr::Node right_side(const Rule& rule, int number);
  /// One input for numbers that are given by patch, or the number itself if they are all the same.
  expr::Node column(std::vector<expr::Node> by_patch);
  /// The inverse of `column`, for an expression of parameters: a node for each patch, or one if all are the same.
  std::vector<expr::Node> in_each_patch(expr::Node node);
  expr::Node arrival(expr::Node sent, int network);
  const Elements& elements(const Symbol& symbol) const { return known_.at(&symbol).elements; }
  int first_member(const Symbol& symbol) const { return known_.at(&symbol).first_member; }

 protected:
  expr::Node reference(const Expression& name, Scope& scope) override;
  expr::Node across_patches(const Expression& call, Scope& scope) override;

 private:
  struct Known {
    Elements elements;
    std::vector<expr::Node> nodes;
    int first_member = 0;
  };

  void add_members(const Symbol& symbol);
  void find_signed_members(const Symbol& symbol);
  void choose_labels();
  expr::Node time_from(expr::Node period, const Symbol& symbol);
  int network_for(const Expression& inflow, expr::Node sent, Scope& scope);

  ParameterTable& parameters_;
  Equations& equations_;
  std::optional<int> only_patch_;
  std::map<const Symbol*, Known> known_;
  std::map<std::vector<expr::Node>, expr::Node> columns_;
  std::map<std::pair<expr::Node, int>, expr::Node> arrivals_;
};

}  // namespace metacoex::model

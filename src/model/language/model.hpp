#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/language/expression.hpp"

namespace metacoex::model {

struct Range {
  Expression low, high;
  bool has_low = true;
  bool has_high = true;
};

/// A declared name.
struct Symbol {
  enum class Kind { index, species, variable, parameter, let, output, time };

  bool is_state() const { return kind == Kind::species || kind == Kind::variable; }

  Kind kind = Kind::parameter;
  std::string name;
  int line = 0;
  std::vector<std::string> indices;
  std::string set;                  // of an index
  std::optional<Expression> value;  // a parameter's default, what a `let` or `output` stands for, or the period
  std::optional<Range> range;
};

/// An equation `dX[i]/dt = value`, or `disperse X[i] at value`.
struct Rule {
  std::string target;
  int line = 0;
  std::vector<std::string> indices;
  Expression value;
};

/// `conserve sum = value`, or `conserve total(sum) = value`.
struct TotalStatement {
  int line = 0;
  bool over_landscape = false;
  Expression sum, value;
  std::vector<std::string> indices{};  // those that no sum() binds
};

/// A model as written, whose declarations are consistent. It knows no set's size yet.
struct Model {
  /// Null if the name is not declared.
  const Symbol* find(std::string_view wanted) const;
  std::vector<std::string> names_of(std::initializer_list<Symbol::Kind> kinds) const;
  /// In the order of their first index.
  std::vector<std::string> sets() const;
  /// The symbol of `time t period T`. Null if the model has no seasons.
  const Symbol* time() const;
  Place place(int line) const { return origin.at(line); }

  Place origin;
  std::string text;
  std::vector<Symbol> symbols;
  std::map<std::string, std::size_t, std::less<>> positions;  // in `symbols`, by name
  std::vector<Rule> equations, dispersals;
  std::vector<TotalStatement> totals;
};

/// `origin` is the place of the text's first line.
Model parse_model(std::string_view text, const Place& origin);

/// Null if the variable has none.
const Rule* rule_for(const std::vector<Rule>& rules, std::string_view variable);

}  // namespace metacoex::model

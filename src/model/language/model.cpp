#include "model/language/model.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/input_limits.hpp"
#include "model/language/corrections.hpp"

namespace metacoex::model {
namespace {

using SymbolKind = Symbol::Kind;

class ModelParser {
 public:
  explicit ModelParser(Model& model) : model_(model), lexer_(model.text, model.origin) {}

  void parse() {
    while (lexer_.peek().kind != Token::Kind::end_of_text) {
      statement();
      if (!lexer_.peek().ends_statement()) lexer_.refuse_expected("an operator, such as *, or the end of the line");
      lexer_.take();
    }
  }

 private:
  // No word is reserved, so an equation is told by its shape: `disperse/dt` would be that of a variable `isperse`.
  void statement() {
    const Place place = lexer_.place();
    const std::string word = lexer_.expect_name("a declaration or an equation");
    if (is_assignment()) {
      const std::optional<std::string> line = corrected_statement(model_, place.line);
      if (line) refuse(place, "write this line as: " + *line);
    }
    if (word.starts_with('d') && (lexer_.peek().is("/") || lexer_.peek().is("[")))
      return equation(word.substr(1), place);
    if (word == "d") return equation(lexer_.expect_name("a variable"), place);
    if (word == "index") return indices();
    if (word == "species") return declarations(SymbolKind::species);
    if (word == "variable") return declarations(SymbolKind::variable);
    if (word == "parameter") return declarations(SymbolKind::parameter);
    if (word == "let") return declarations(SymbolKind::let);
    if (word == "output") return declarations(SymbolKind::output);
    if (word == "disperse") return dispersal(place);
    if (word == "conserve") return total(place);
    if (word == "time") return seasons(place);
    refuse_unknown(place, "statement", word,
                   {"index", "species", "variable", "parameter", "let", "output", "disperse", "conserve", "time"});
  }

  /// Whether the statement's first word is followed by = or <-, perhaps after subscripts, (t) or /dt, in a way that no
  /// statement of the language is.
  bool is_assignment() const {
    Lexer ahead = lexer_;
    if (ahead.accept("[")) {
      while (!ahead.peek().ends_statement() && !ahead.accept("]")) ahead.take();
    }
    if (ahead.accept("("))
      return ahead.accept("t") && ahead.accept(")") && (ahead.peek().is("/") || ahead.peek().is("="));
    if (ahead.accept("/")) return ahead.accept("dt") && ahead.peek().is("<");
    return ahead.peek().is("=") || ahead.peek().is("<");
  }

  void total(const Place& place) {
    TotalStatement total{place.line, false, parse_expression(lexer_), {}};
    if (total.sum.kind == Expression::Kind::call && total.sum.text == "total" && total.sum.operands.size() == 1) {
      total.over_landscape = true;
      total.sum = Expression(total.sum.operands[0]);
    }
    lexer_.expect("=", "and the value of the total");
    total.value = parse_expression(lexer_);
    model_.totals.push_back(std::move(total));
  }

  void seasons(const Place& place) {
    if (const Symbol* earlier = model_.time())
      refuse(place, fmt::format("the time is already declared on line {}", earlier->line));
    Symbol& symbol = declare(SymbolKind::time);
    lexer_.expect("period", "and the length of a year, as in 'time t period 365'");
    symbol.value = parse_expression(lexer_);
  }

  void indices() {
    const std::size_t first = model_.symbols.size();
    do declare(SymbolKind::index);
    while (lexer_.accept(","));
    lexer_.expect("in", "and the name of a set");
    const std::string set = lexer_.expect_name("the name of a set");
    for (std::size_t i = first; i < model_.symbols.size(); ++i) model_.symbols[i].set = set;
  }

  void declarations(SymbolKind kind) {
    do {
      Symbol& symbol = declare(kind);
      symbol.indices = index_list();
      if (kind == SymbolKind::parameter) {
        if (lexer_.accept("=")) symbol.value = parse_expression(lexer_);
        if (lexer_.accept("in")) symbol.range = range();
        if (!symbol.value && lexer_.accept("=")) symbol.value = parse_expression(lexer_);
      } else if (!symbol.is_state()) {
        if (lexer_.peek().is("<")) lexer_.refuse_expected("'=' in place of '<-'");
        lexer_.expect("=", "and an expression");
        symbol.value = parse_expression(lexer_);
        if (kind == SymbolKind::let && lexer_.accept("in")) symbol.range = range();
      } else if (lexer_.accept("in")) {
        symbol.range = range();
      } else if (!lexer_.peek().ends_statement() && !lexer_.peek().is(",")) {
        lexer_.refuse_expected("',' or the end of the line");
      }
    } while (lexer_.accept(","));
  }

  Symbol& declare(SymbolKind kind) {
    const Place place = lexer_.place();
    Symbol symbol;
    symbol.kind = kind;
    symbol.line = place.line;
    symbol.name = lexer_.expect_name("a name");
    if (symbol.name == "pi" || symbol.name == "patches") refuse(place, quote(symbol.name) + " is a reserved name");
    if (const Symbol* earlier = model_.find(symbol.name)) {
      refuse(place, fmt::format("{} is already declared on line {}", quote(symbol.name), earlier->line));
    }
    model_.positions[symbol.name] = model_.symbols.size();
    return model_.symbols.emplace_back(std::move(symbol));
  }

  std::vector<std::string> index_list() {
    std::vector<std::string> names;
    if (!lexer_.accept("[")) return names;
    do {
      if (names.size() == input_limits::indices)
        refuse(lexer_.place(), fmt::format("more than {} indices", input_limits::indices));
      names.push_back(lexer_.expect_name("an index"));
    } while (lexer_.accept(","));
    lexer_.expect("]", "after the indices");
    return names;
  }

  Range range() {
    Range range;
    range.has_low = lexer_.accept("[");
    if (!range.has_low) lexer_.expect("(", "or '[' to open a range such as [0, inf)");
    range.low = parse_expression(lexer_);
    lexer_.expect(",", "between the ends of the range");
    range.high = parse_expression(lexer_);
    range.has_high = lexer_.accept("]");
    if (!range.has_high) lexer_.expect(")", "or ']' to close the range");
    return range;
  }

  void equation(const std::string& variable, const Place& place) {
    std::vector<std::string> names = index_list();
    lexer_.expect("/", "as in dN/dt");
    lexer_.expect("dt", "as in dN/dt");
    lexer_.expect("=", "after d" + variable + "/dt");
    model_.equations.push_back({variable, place.line, std::move(names), parse_expression(lexer_)});
  }

  void dispersal(const Place& place) {
    std::string variable = lexer_.expect_name("a variable");
    std::vector<std::string> names = index_list();
    lexer_.expect("at", "and the rate of leaving");
    model_.dispersals.push_back({std::move(variable), place.line, std::move(names), parse_expression(lexer_)});
  }

  Model& model_;
  Lexer lexer_;
};

void check_indices(const Model& model, const std::vector<std::string>& indices, int line) {
  for (const std::string& index : indices) {
    const Symbol* symbol = model.find(index);
    if (symbol == nullptr || symbol->kind != SymbolKind::index) {
      const std::vector<std::string> valid = model.names_of({SymbolKind::index});
      refuse(model.place(line),
             "unknown index " + quote(index) +
                 (valid.empty() ? "; declare it with 'index " + index + " in SET'" : suggestion(index, valid)));
    }
    if (std::count(indices.begin(), indices.end(), index) > 1) {
      refuse(model.place(line), "the index " + quote(index) + " is repeated");
    }
  }
}

void check_rules(const Model& model, const std::vector<Rule>& rules, std::string_view kind) {
  for (const Rule& rule : rules) {
    const Place place = model.place(rule.line);
    const Symbol* target = model.find(rule.target);
    if (target == nullptr || !target->is_state()) {
      refuse_unknown(place, "species or variable", rule.target,
                     model.names_of({SymbolKind::species, SymbolKind::variable}));
    }
    if (const Rule* first = rule_for(rules, rule.target); first != &rule) {
      refuse(place, fmt::format("{} already has {} on line {}", quote(rule.target), kind, first->line));
    }
    check_indices(model, rule.indices, rule.line);
    const auto same_set = [&](const std::string& a, const std::string& b) {
      return model.find(a)->set == model.find(b)->set;
    };
    if (!std::equal(rule.indices.begin(), rule.indices.end(), target->indices.begin(), target->indices.end(),
                    same_set)) {
      refuse(place, target->indices.empty() ? quote(rule.target) + " is declared without an index"
                                            : fmt::format("{0} is declared as {0}[{1}]; write it so here", rule.target,
                                                          fmt::join(target->indices, ",")));
    }
  }
}

/// Adds the indices that an expression uses, other than the `bound` ones and those of its own sums.
void collect_free_indices(const Model& model, const Expression& expression, std::vector<std::string> bound,
                          std::vector<std::string>& free) {
  const auto is_index = [&](const std::string& name) {
    const Symbol* symbol = model.find(name);
    return symbol != nullptr && symbol->kind == SymbolKind::index;
  };
  if (expression.kind == Expression::Kind::call && (expression.text == "sum" || expression.text == "prod")) {
    const Expression& over = expression.operands[0];
    bound.push_back(over.kind == Expression::Kind::comparison ? over.operands[0].text : over.text);
  }
  std::vector<std::string> names = expression.subscripts;
  if (expression.kind == Expression::Kind::name) names.push_back(expression.text);
  for (const std::string& name : names) {
    if (is_index(name) &&
        std::count(bound.begin(), bound.end(), name) + std::count(free.begin(), free.end(), name) == 0)
      free.push_back(name);
  }
  for (const Expression& operand : expression.operands) collect_free_indices(model, operand, bound, free);
}

void check_declarations(const Model& model) {
  const std::size_t states = model.names_of({SymbolKind::species, SymbolKind::variable}).size();
  if (states == 0) refuse(model.origin, "the model declares no species and no variable");
  if (states > input_limits::members)
    refuse(model.origin, fmt::format("more than {} species and variables", input_limits::members));
  for (const Symbol& symbol : model.symbols) check_indices(model, symbol.indices, symbol.line);
  check_rules(model, model.equations, "an equation");
  check_rules(model, model.dispersals, "a rate of dispersal");
  for (const Symbol& symbol : model.symbols) {
    if (symbol.is_state() && rule_for(model.equations, symbol.name) == nullptr) {
      refuse(model.place(symbol.line), fmt::format("{} has no equation d{}/dt", quote(symbol.name), symbol.name));
    }
  }
}

}  // namespace

const Symbol* Model::find(std::string_view wanted) const {
  const auto found = positions.find(wanted);
  return found == positions.end() ? nullptr : &symbols[found->second];
}

std::vector<std::string> Model::names_of(std::initializer_list<Symbol::Kind> kinds) const {
  std::vector<std::string> names;
  for (const Symbol& symbol : symbols) {
    if (std::find(kinds.begin(), kinds.end(), symbol.kind) != kinds.end()) names.push_back(symbol.name);
  }
  return names;
}

std::vector<std::string> Model::sets() const {
  std::vector<std::string> names;
  for (const Symbol& symbol : symbols) {
    if (symbol.kind == SymbolKind::index && std::find(names.begin(), names.end(), symbol.set) == names.end()) {
      names.push_back(symbol.set);
    }
  }
  return names;
}

const Symbol* Model::time() const {
  const auto found = std::find_if(symbols.begin(), symbols.end(),
                                  [](const Symbol& symbol) { return symbol.kind == SymbolKind::time; });
  return found == symbols.end() ? nullptr : &*found;
}

Model parse_model(std::string_view text, const Place& origin) {
  Model model;
  model.origin = origin;
  model.text = text;
  ModelParser(model).parse();
  check_declarations(model);
  refuse_pasted_notation(model);
  for (TotalStatement& total : model.totals) collect_free_indices(model, total.sum, {}, total.indices);
  return model;
}

const Rule* rule_for(const std::vector<Rule>& rules, std::string_view variable) {
  const auto found =
      std::find_if(rules.begin(), rules.end(), [&](const Rule& rule) { return rule.target == variable; });
  return found == rules.end() ? nullptr : &*found;
}

}  // namespace metacoex::model

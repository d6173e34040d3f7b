#include "model/language/corrections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "model/language/printing.hpp"

namespace metacoex::model {
namespace {

std::string without_blanks_at_ends(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r");
  if (first == std::string_view::npos) return "";
  return std::string(text.substr(first, text.find_last_not_of(" \t\r;") - first + 1));
}

/// Without its comment, and without any "(t)".
std::string plain_line(const Model& model, int line) {
  std::string_view rest = model.text;
  for (int before = model.origin.line; before < line; ++before) {
    const std::size_t end = rest.find('\n');
    rest.remove_prefix(end == std::string_view::npos ? rest.size() : end + 1);
  }
  std::string text(rest.substr(0, rest.find_first_of("#\n")));
  const std::string_view of_time = "(t)";
  for (std::size_t at = text.find(of_time); at != std::string::npos; at = text.find(of_time, at)) {
    // In sin(t) it is a function's argument.
    const std::size_t start = text.find_last_of(" \t+-*/^(=,", at == 0 ? 0 : at - 1) + 1;
    if (start > 0 && model.find(text.substr(start, at - start)) == nullptr && text[start] != 'd') {
      ++at;
    } else {
      text.erase(at, of_time.size());
    }
  }
  return text;
}

/// The variable whose derivative a name such as dN, dNdt, dN_dt or dN/dt stands for.
std::optional<std::string> differentiated_variable(const Model& model, std::string_view name) {
  if (name.size() < 2 || name[0] != 'd') return std::nullopt;
  name.remove_prefix(1);
  for (const std::string_view ending : {"/dt", "_dt", ".dt", "dt"}) {
    if (name.size() > ending.size() && name.ends_with(ending))
      return std::string(name.substr(0, name.size() - ending.size()));
  }
  const Symbol* symbol = model.find(name.substr(0, name.find('[')));
  const bool is_state = symbol != nullptr ? symbol->is_state() : name[0] >= 'A' && name[0] <= 'Z';
  return is_state ? std::optional(std::string(name)) : std::nullopt;
}

/// Rewrites N(t) as N and e^x as exp(x). Returns what the first of them was, or nothing if there is none.
std::optional<std::string> rewrite_pasted(const Model& model, Expression& expression) {
  using Kind = Expression::Kind;
  std::optional<std::string> fault;
  const auto is_name = [&](const Expression& of, std::string_view name) {
    return of.kind == Kind::name && of.text == name && of.subscripts.empty() && model.find(name) == nullptr;
  };
  const Symbol* called = expression.kind == Kind::call ? model.find(expression.text) : nullptr;
  if (called != nullptr && expression.operands.size() == 1 && is_name(expression.operands[0], "t")) {
    fault = fmt::format("{}(t) is written without its argument", expression.text);
    expression.kind = Kind::name;
    expression.operands.clear();
  } else if (expression.kind == Kind::power && is_name(expression.operands[0], "e")) {
    fault = "'e' is not declared, and the exponential function is exp()";
    expression.kind = Kind::call;
    expression.text = "exp";
    expression.operands.erase(expression.operands.begin());
  }
  for (Expression& operand : expression.operands) {
    std::optional<std::string> inner = rewrite_pasted(model, operand);
    if (!fault) fault = std::move(inner);
  }
  return fault;
}

}  // namespace

std::optional<std::string> corrected_statement(const Model& model, int line) {
  const std::string text = plain_line(model, line);
  const std::size_t at = std::min(text.find("<-"), text.find('='));
  if (at == std::string::npos) return std::nullopt;
  const std::string left = without_blanks_at_ends(std::string_view(text).substr(0, at));
  const std::string right = without_blanks_at_ends(std::string_view(text).substr(at + (text[at] == '<' ? 2 : 1)));
  if (left.empty() || left.find_first_of(" \t") != std::string::npos) return std::nullopt;

  // An index may stand before or after the dt.
  const std::size_t bracket = left.ends_with(']') ? std::min(left.find('['), left.size()) : left.size();
  if (const std::optional<std::string> variable = differentiated_variable(model, left.substr(0, bracket)))
    return fmt::format("d{}{}/dt = {}", *variable, left.substr(bracket), right);
  return fmt::format("let {} = {}", left, right);
}

void refuse_pasted_notation(const Model& model) {
  const auto check = [&](const std::string& start, Expression value, int line) {
    if (const std::optional<std::string> fault = rewrite_pasted(model, value))
      refuse(model.place(line), fmt::format("{}; write the line as: {} {}", *fault, start, to_text(value)));
  };
  for (const Symbol& symbol : model.symbols) {
    if (symbol.kind != Symbol::Kind::let && symbol.kind != Symbol::Kind::output) continue;
    if (!symbol.value) continue;
    check(fmt::format("{} {} =", symbol.kind == Symbol::Kind::let ? "let" : "output",
                      with_subscripts(symbol.name, symbol.indices)),
          *symbol.value, symbol.line);
  }
  for (const Rule& rule : model.equations)
    check(fmt::format("d{}/dt =", with_subscripts(rule.target, rule.indices)), rule.value, rule.line);
  for (const Rule& rule : model.dispersals)
    check(fmt::format("disperse {} at", with_subscripts(rule.target, rule.indices)), rule.value, rule.line);
}

}  // namespace metacoex::model

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "analysis/analyses.hpp"
#include "analysis/cycles/cycle_setup.hpp"
#include "analysis/limits/approach.hpp"
#include "analysis/limits/common_factors.hpp"
#include "analysis/limits/reduced_equations.hpp"
#include "core/input_limits.hpp"
#include "core/observation.hpp"

namespace metacoex {
namespace {

using model::Expression;
using model::Symbol;

/// How many `let` definitions deep a rate is searched for its factors. The bound also ends a circular definition.
constexpr int deepest_let = 8;

/// Appends the parameters to which a rate is proportional, and which may be infinite.
void collect_factors(const Expression& rate, const model::Model& model, std::vector<const Symbol*>& factors,
                     int lets_left = deepest_let) {
  if (rate.inverted || lets_left == 0) return;
  if (rate.kind == Expression::Kind::product) {
    for (const Expression& operand : rate.operands) collect_factors(operand, model, factors, lets_left);
  }
  const Symbol* symbol = rate.kind == Expression::Kind::name ? model.find(rate.text) : nullptr;
  if (symbol == nullptr) return;
  if (symbol->kind == Symbol::Kind::let && symbol->value)
    collect_factors(*symbol->value, model, factors, lets_left - 1);
  const bool unbounded = !symbol->range || (symbol->range->has_high && symbol->range->high.text == "inf");
  if (symbol->kind == Symbol::Kind::parameter && unbounded) factors.push_back(symbol);
}

/// The rates that are taken to their limits by default: one for each `disperse`, unless `Case::set` has fixed it.
std::vector<std::string> dispersal_parameters(const model::Definition& definition) {
  std::vector<std::string> names;
  for (const model::Rule& rule : definition.model->dispersals) {
    std::vector<const Symbol*> factors;
    collect_factors(rule.value, *definition.model, factors);
    if (factors.empty()) continue;
    // Of several factors, one whose range allows inf is the rate, and the others shape it.
    const auto declared =
        std::find_if(factors.begin(), factors.end(), [](const Symbol* factor) { return factor->range.has_value(); });
    const std::string& name = (declared == factors.end() ? factors[0] : *declared)->name;
    const bool fixed =
        std::any_of(definition.assignments.begin(), definition.assignments.end(), [&](const model::Assignment& a) {
          return a.origin == model::Assignment::Origin::setting && a.target.text == name &&
                 a.target.subscripts.empty() && !a.target.patch;
        });
    if (!fixed && std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  }
  if (names.empty()) {
    refuse({definition.file},
           "there is no rate of dispersal to take to 0 and inf: none is left unset that a "
           "'disperse' is proportional to");
  }
  return names;
}

}  // namespace

Limits analysis::run_limits(const Case& source, const LimitsOptions& options) {
  analysis::refuse_seasons(source, "the command 'limits'");
  const model::Definition& definition = model::Definition::of(source);
  Limits result;
  result.rates = options.rates.empty() ? dispersal_parameters(definition) : options.rates;
  if (result.rates.size() > input_limits::rates) {
    throw OptionError(fmt::format("{}: more than {} rates have too many limits; choose some with ", definition.file,
                                  input_limits::rates),
                      "rate", "");
  }
  std::vector<model::Varied> axes;
  const analysis::AnalysisContext given(source, {}, {});
  result.description = given.description;
  result.description.with_proofs = options.prove;
  const Case scaled = analysis::with_common_factors(source, result.rates, axes);
  const analysis::AnalysisContext full(scaled, axes, {});

  // Bit i of a combination says whether rate i is infinite or zero.
  const auto take_limit = [&](int combination, parallel::Runner /*runner*/) {
    check_cancelled();
    Limit limit;
    std::vector<model::Assignment> settings;
    for (const model::Varied& axis : axes) {
      limit.rates.push_back((static_cast<unsigned>(combination) >> limit.rates.size() & 1U) != 0 ? infinity : 0);
      settings.push_back(analysis::assignment_of(axis.name, limit.rates.back() == 0 ? "0" : "inf", axis.place));
    }
    METACOEX_TRACE("limits", "{} = {}", fmt::join(result.rates, ", "), fmt::join(limit.rates, ", "));
    const Case reduced = model::Definition::with(scaled, settings);
    analysis::ContextOptions context_options;
    context_options.digits = options.digits;
    context_options.prove = options.prove;
    analysis::AnalysisContext context(reduced, {}, context_options);
    limit.equations = analysis::reduced_equations(context.definition, context.model);
    limit.solution = context.solution();
    analysis::AnalysisContext own(full.compiled, {});
    const std::vector<Equilibrium>& states = limit.solution.equilibria;
    own.for_each_part(
        count(states),
        [&](int state, analysis::AnalysisContext& finite) {
          return analysis::approach(finite, limit.rates, states[state]);
        },
        [&](int /*state*/, Approach approach) { limit.approaches.push_back(std::move(approach)); });
    return limit;
  };
  const int combinations = 1 << axes.size();
  const ProgressStage stage;
  parallel::for_each_part(combinations, take_limit, [&](int combination, Limit limit) {
    result.limits.push_back(std::move(limit));
    stage.report({limits_unit, combination + 1, combinations});
  });
  return result;
}

}  // namespace metacoex

#include "metacoex/analysis/run.hpp"

#include "model/definition.hpp"

namespace metacoex {
namespace {

AnalysisResult carry_out(const Case& whole, const model::Plan& plan, const RunOptions& options) {
  Case source = model::Definition::with(whole, plan.settings);
  if (plan.seed) source.seed(*plan.seed);
  const int digits = plan.digits.value_or(options.digits);
  if (plan.command == "solve") return {plan.name, solve(source, {digits, plan.search.value_or(1)})};
  if (plan.command == "equilibria")
    return {plan.name, equilibria(source, {digits, plan.subsets.value_or(EquilibriaOptions().subsets)})};
  if (plan.command == "limits") return {plan.name, limits(source, {digits, plan.rates})};
  const Axis x = Axis::parse(plan.x);
  if (plan.command == "sweep")
    return {plan.name, sweep(source, x, {digits, plan.all, plan.threshold, plan.search.value_or(0)})};
  if (plan.command == "boundaries")
    return {plan.name, boundaries(source, x, Axis::parse(plan.y), {plan.threshold, plan.search.value_or(0)})};
  return {plan.name, map(source, x, Axis::parse(plan.y), {digits, plan.search.value_or(0), {}})};
}

}  // namespace

Run run(const Case& source, const RunOptions& options) {
  const model::Definition& definition = model::Definition::of(source);
  Run result;
  if (definition.plans->empty()) result.analyses.push_back({"", solve(source, {options.digits})});
  for (const model::Plan& plan : *definition.plans) {
    try {
      result.analyses.push_back(carry_out(source, plan, options));
    } catch (const InputError& error) {
      if (std::string_view(error.what()).starts_with(definition.file)) throw;
      model::refuse(plan.place, error.what());
    }
  }
  if (!definition.claims->empty()) result.verification = verify({source});
  return result;
}

}  // namespace metacoex

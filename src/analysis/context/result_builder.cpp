#include "analysis/context/result_builder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "community/diversity.hpp"
#include "expr/run.hpp"
#include "model/constraints/conservation.hpp"

namespace metacoex::analysis {
namespace {

/// The threshold is a decimal, which is rounded here once, to the precision in use.
template <class Real>
Real threshold_of(const model::Definition& definition) {
  expr::Graph graph;
  return expr::value_of<Real>(*graph.constant_at(graph.constant(definition.threshold)));
}

std::vector<Description::Parameter> parameter_values(const model::Equations& equations) {
  std::vector<expr::Node> nodes;
  for (const model::ParameterElement& element : equations.parameters)
    nodes.insert(nodes.end(), element.nodes.begin(), element.nodes.end());
  expr::Formulas<double> values(equations.graph, nodes);
  values.evaluate(std::vector(equations.axis_start.size(), not_a_number));
  std::vector<Description::Parameter> parameters;
  int next = 0;
  for (const model::ParameterElement& element : equations.parameters) {
    parameters.push_back({element.name, element.member, std::vector<double>(element.nodes.size())});
    for (double& value : parameters.back().values) value = values.value(next++);
  }
  return parameters;
}

/// The species for which `counts` holds, joined by +.
template <class Counts>
std::string joined_species(const model::Equations& equations, Counts counts) {
  std::string composition;
  for (int i = 0; i < count(equations.members); ++i) {
    if (!equations.members[i].is_species || !counts(i)) continue;
    if (!composition.empty()) composition += '+';
    composition += equations.members[i].label;
  }
  return composition.empty() ? "none" : composition;
}

void sort_unique(std::vector<int>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace

Description describe_case(const model::Definition& definition, const model::Equations& equations) {
  Description description;
  description.title = definition.title;
  description.file = definition.file;
  description.model = definition.model_name;
  for (const model::Assignment& assignment : definition.assignments) {
    const bool on_axis = std::any_of(equations.axis_names.begin(), equations.axis_names.end(),
                                     [&](const std::string& name) { return assignment.text.starts_with(name + "="); });
    if (assignment.origin == model::Assignment::Origin::setting && !on_axis)
      description.settings.push_back(assignment.text);
    if (assignment.draw) description.seed = definition.seed;
  }
  description.parameters = parameter_values(equations);
  description.patches = definition.patches;
  description.threshold = threshold_of<double>(definition);
  for (const model::Member& member : equations.members) {
    description.members.push_back({member.variable, member.member, member.label, member.is_species, member.is_signed});
  }
  for (const model::Output& output : equations.outputs) description.outputs.push_back(output.name);
  for (const model::ConservedTotal& total : equations.totals)
    description.totals.push_back(total.over_landscape ? "total(" + total.text + ")" : total.text);
  description.with_cycles = description.has_seasons = equations.has_seasons();
  return description;
}

std::string composition_of(const model::Equations& equations, const model::Support& support) {
  return composition_of(equations, support.has_member);
}

std::string composition_of(const model::Equations& equations, const std::vector<char>& members) {
  return joined_species(equations, [&](int member) { return members[member] != 0; });
}

AbsentPopulation population_of(const model::Pattern& pattern, int members) {
  const model::EntryNumbering numbering{members};
  AbsentPopulation population;
  for (const model::Pattern::Site& site : pattern.sites) {
    if (site.unknown < 0) continue;
    population.members.push_back(numbering.member_of(site.entry));
    population.patches.push_back(numbering.patch_of(site.entry));
  }
  sort_unique(population.members);
  sort_unique(population.patches);
  return population;
}

std::vector<double> unknowns_of(const Description& description, const Equilibrium& state) {
  std::vector<double> unknowns;
  for (int patch = 0; patch < count(description.patches); ++patch) {
    for (int member = 0; member < count(state.densities); ++member) {
      const double value = state.densities[member][patch];
      unknowns.push_back(description.members[member].is_signed ? model::signed_unknown(value) : value);
    }
  }
  return unknowns;
}

Summary nothing_found(const Description& description) {
  Summary summary;
  summary.note = explanation(equilibrium::UndecidedCause::no_equilibrium);
  summary.mean_densities.resize(std::count_if(description.members.begin(), description.members.end(),
                                              [](const Description::Member& member) { return member.is_species; }));
  summary.outputs.resize(description.outputs.size());
  return summary;
}

Summary only_cycles(const Description& description) {
  Summary summary = nothing_found(description);
  summary.status = Status::unstable;
  summary.note = "with seasons there are no equilibria, and every state is a cycle";
  return summary;
}

template <class Real>
ResultBuilder<Real>::ResultBuilder(model::System<Real>& system, const model::Definition& definition, int digits)
    : system_(system),
      equations_(system.equations()),
      outputs_(equations_, system.coefficients().values()),
      threshold_(threshold_of<Real>(definition)),
      digits_(digits) {}

template <class Real>
Number ResultBuilder<Real>::number(const Real& value) const {
  if constexpr (std::is_same_v<Real, BigFloat>) {
    if (isfinite(value)) return {to_double(value), to_text(value, digits_)};
  }
  return to_double(value);
}

/// A rate that is zero as far as multiprecision can tell is given as 0, not as its rounding noise.
template <class Real>
Number ResultBuilder<Real>::rate(const Real& value, const Real& error) const {
  return number(equilibrium::Estimate<Real>{value, error}.counts_as_zero() ? Real(0) : value);
}

template <class Real>
std::string ResultBuilder<Real>::advice_on_totals() const {
  const std::vector<std::string> lines = model::undeclared_totals(system_.model());
  if (lines.empty()) return "";
  return fmt::format("the equations conserve {}; give {} by adding to the model '{}'",
                     lines.size() == 1 ? "a total" : "totals", lines.size() == 1 ? "its value" : "their values",
                     fmt::join(lines, "' and '"));
}

template <class Real>
void ResultBuilder<Real>::summarise(const equilibrium::AssessedEquilibrium<Real>& assessed, Summary& summary) {
  const equilibrium::Assessment<Real>& assessment = assessed.assessment;
  summary.mean_densities.clear();
  summary.outputs.clear();
  summary.proof.reset();
  summary.above_threshold.clear();
  summary.above_threshold_by_patch.clear();
  summary.eigen_re = summary.eigen_im = Number();
  summary.status = assessment.status;
  summary.composition = composition_of(equations_, *assessed.state.support);
  summary.note = explanation(assessment.cause);
  if (assessment.leading_is_rough && summary.note.empty())
    summary.note = "the status is sure, but among so many eigenvalues the one given may not be the rightmost";
  if (assessment.status == Status::neutral && assessed.ill_posed && summary.note.empty())
    summary.note = advice_on_totals();
  if (isfinite(assessment.leading_error)) {
    summary.eigen_re = rate(assessment.leading.re, assessment.leading_error);
    summary.eigen_im = rate(assessment.leading.im, assessment.leading_error);
  }
  summary.residual = to_double(assessment.residual);

  system_.to_densities(assessed.state, densities_);
  measure_densities(*assessed.state.support, summary);
  outputs_.evaluate(densities_);
  for (int output = 0; output < count(equations_.outputs); ++output)
    summary.outputs.push_back(number(outputs_.mean(output)));
}

template <class Real>
Summary ResultBuilder<Real>::summary_of(const model::Support& support, const std::vector<Real>& densities,
                                        bool with_names) {
  Summary summary;
  summary.composition = composition_of(equations_, support);
  densities_ = densities;
  measure_densities(support, summary);
  if (with_names && threshold_ == 0) name_those_above_threshold(summary);
  return summary;
}

template <class Real>
void ResultBuilder<Real>::measure_densities(const model::Support& support, Summary& summary) {
  const model::EntryNumbering numbering = equations_.numbering();
  by_species_.clear();
  summary.mean_densities.reserve(numbering.members);
  for (int member = 0; member < numbering.members; ++member) {
    if (!equations_.members[member].is_species) continue;
    Real total = 0;
    if (support.has_member[member] != 0) {
      for (int patch = 0; patch < equations_.patches; ++patch)
        total += by_species_.emplace_back(densities_[numbering.entry(member, patch)]);
    }
    summary.mean_densities.push_back(number(total / equations_.patches));
  }
  const auto diversity = community::measure_diversity<Real>(by_species_, equations_.patches, threshold_);
  summary.richness_local = number(diversity.richness_local);
  summary.richness_regional = diversity.richness_regional;
  summary.shannon_local = number(diversity.shannon_local);
  summary.shannon_regional = number(diversity.shannon_regional);
  summary.diversity_alpha = number(diversity.alpha);
  summary.diversity_beta = number(diversity.beta);
  summary.diversity_gamma = diversity.gamma;
  if (threshold_ > 0) name_those_above_threshold(summary);
}

template <class Real>
void ResultBuilder<Real>::name_those_above_threshold(Summary& summary) const {
  const model::EntryNumbering numbering = equations_.numbering();
  std::vector<bool> somewhere(numbering.members);
  for (int patch = 0; patch < equations_.patches; ++patch) {
    summary.above_threshold_by_patch.push_back(joined_species(equations_, [&](int member) {
      const bool above = densities_[numbering.entry(member, patch)] > threshold_;
      somewhere[member] = somewhere[member] || above;
      return above;
    }));
  }
  summary.above_threshold = joined_species(equations_, [&](int member) { return bool{somewhere[member]}; });
}

template <class Real>
Equilibrium ResultBuilder<Real>::equilibrium(const equilibrium::AssessedEquilibrium<Real>& assessed) {
  Equilibrium result;
  summarise(assessed, result.summary);
  if (threshold_ == 0) name_those_above_threshold(result.summary);
  result.outputs.resize(equations_.outputs.size());
  for (int output = 0; output < count(result.outputs); ++output) {
    for (int patch = 0; patch < equations_.patches; ++patch)
      result.outputs[output].push_back(number(outputs_.in_patch(output, patch)));
  }
  const model::EntryNumbering numbering = equations_.numbering();
  result.densities.resize(numbering.members);
  for (int entry = 0; entry < count(densities_); ++entry) {
    const int member = numbering.member_of(entry);
    const Real& unknown = densities_[entry];
    result.densities[member].push_back(
        number(equations_.members[member].is_signed ? model::signed_value(unknown) : unknown));
  }
  const std::vector<model::Pattern>& absent = assessed.state.support->populations->absent;
  for (int i = 0; i < count(absent); ++i) {
    AbsentPopulation& population = result.absent.emplace_back(population_of(absent[i], numbering.members));
    population.growth_rate = rate(assessed.assessment.growth[i].value, assessed.assessment.growth[i].error);
  }
  return result;
}

template class ResultBuilder<double>;
template class ResultBuilder<BigFloat>;

}  // namespace metacoex::analysis

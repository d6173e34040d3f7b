#pragma once

#include <string>
#include <vector>

#include "equilibrium/stability/assessed_equilibrium.hpp"
#include "metacoex/analysis/solve.hpp"
#include "model/system/outputs.hpp"

namespace metacoex::analysis {

/// The names and parameter values that every result of this case carries.
Description describe_case(const model::Definition& definition, const model::Equations& equations);

/// The species present anywhere, joined by +.
std::string composition_of(const model::Equations& equations, const model::Support& support);

/// The same for the members that are marked.
std::string composition_of(const model::Equations& equations, const std::vector<char>& members);

/// An absent population's members and patches, without its growth rate. `members` is the number in each patch.
AbsentPopulation population_of(const model::Pattern& pattern, int members);

/// The row for a point where the search found no equilibrium that it could report.
Summary nothing_found(const Description& description);

/// The row that stands for the equilibria of a model with seasons, which has none.
Summary only_cycles(const Description& description);

/// By entry, the positive unknowns that the solvers use for a result's densities and signed variables.
std::vector<double> unknowns_of(const Description& description, const Equilibrium& state);

/// Turns assessed equilibria into public results, with names and measures, at the model's present parameters.
template <class Real>
class ResultBuilder {
 public:
  /// `digits` is how many a multiprecision number keeps.
  ResultBuilder(model::System<Real>& system, const model::Definition& definition, int digits = 0);

  /// Overwrites all of the summary.
  void summarise(const equilibrium::AssessedEquilibrium<Real>& assessed, Summary& summary);
  Equilibrium equilibrium(const equilibrium::AssessedEquilibrium<Real>& assessed);
  /// The composition, the means, the diversity and who is above the threshold, for densities by entry.
  Summary summary_of(const model::Support& support, const std::vector<Real>& densities, bool with_names);

 private:
  std::string advice_on_totals() const;
  void measure_densities(const model::Support& support, Summary& summary);
  void name_those_above_threshold(Summary& summary) const;
  Number number(const Real& value) const;
  Number rate(const Real& value, const Real& error) const;

  model::System<Real>& system_;
  const model::Equations& equations_;
  model::Outputs<Real> outputs_;
  Real threshold_;
  int digits_;
  std::vector<Real> densities_, by_species_;
};

}  // namespace metacoex::analysis

#pragma once

#include <string>
#include <vector>

#include "equilibrium/finding.hpp"
#include "metacoex/analysis/solve.hpp"
#include "model/outputs.hpp"

namespace metacoex::analysis {

Description describe_case(const model::Definition& definition, const model::Equations& equations);

/// The species present anywhere, joined by +.
std::string composition_of(const model::Equations& equations, const model::Support& support);

/// Without its growth rate.
AbsentPopulation population_of(const model::Pattern& pattern, int members);

/// The row for a point where the search found no equilibrium that it could report.
Summary nothing_found(const Description& description);

/// Turns findings into results, with names and measures, where the landscape is now.
template <class Real>
class Describer {
 public:
  /// `digits` is how many a multiprecision number keeps.
  Describer(model::System<Real>& system, const model::Definition& definition, int digits = 0);

  /// Overwrites all of the summary.
  void summarise(const equilibrium::Finding<Real>& finding, Summary& summary);
  Equilibrium equilibrium(const equilibrium::Finding<Real>& finding);

 private:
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

#pragma once

#include <vector>

#include "analysis/compiled_case.hpp"
#include "analysis/describer.hpp"
#include "equilibrium/search.hpp"
#include "proof/prover.hpp"

namespace metacoex::analysis {

struct StudyOptions {
  int digits = 0;
  bool prove = false;
  equilibrium::SolverOptions solver;
  equilibrium::SearchOptions search;
};

/// For many points that share what they find, so that each needs fewer starts.
StudyOptions grid_study_options();

/// What every analysis sets up: a case compiled for its axes, with a solver and a way to report what that finds.
class Study {
 public:
  Study(const Case& source, std::vector<model::Varied> axes, const StudyOptions& options);
  Study(std::shared_ptr<const CompiledCase> shared, const StudyOptions& options);

  // Results have the digits and the proofs that were asked for.

  /// If there are no findings, one row that says so.
  std::vector<Summary> summaries(const equilibrium::Findings& findings);
  /// The same into rows that are used again, which spares allocating them.
  void summarise(const equilibrium::Findings& findings, std::vector<Summary>& rows);
  Equilibrium equilibrium(const equilibrium::Finding<double>& finding);
  /// The row that says that none was found.
  Equilibrium no_equilibrium();
  /// Without a proof.
  Equilibrium equilibrium(const equilibrium::Finding<double>& finding, int digits);
  /// Gives a state its proof, where the landscape is now. One whose status is disproved becomes `undecided`.
  void prove(Equilibrium& state);
  const proof::Prover& prover();
  /// The answer of `solve`, where the landscape is now.
  Solution solution();
  /// Whether the landscape must be where a finding was found, for its summary.
  bool summaries_use_parameters() const {
    return digits_ > 0 || prove_ || !description.outputs.empty() || landscape.pools().any();
  }
  int members() const { return count(description.members); }

  const std::shared_ptr<const CompiledCase> compiled;
  const Case& source;
  const model::Definition& definition;
  const std::vector<model::Varied>& axes;
  model::Landscape landscape;
  const Description& description;
  equilibrium::Solver solver;
  equilibrium::Search search;

 private:
  int digits_;
  bool prove_;
  std::optional<proof::Prover> prover_;  // made when first needed
  Describer<double> describer_;
};

/// The arithmetic for results with this many digits. At a fold, half of them are lost.
constexpr int working_digits(int digits) { return 2 * digits + 40; }

}  // namespace metacoex::analysis

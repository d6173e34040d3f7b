#pragma once

#include <vector>

#include "analysis/context/compiled_case.hpp"
#include "analysis/context/result_builder.hpp"
#include "cycle/cycle_solver.hpp"
#include "equilibrium/search/search.hpp"
#include "proof/prover.hpp"

namespace metacoex::analysis {

struct ContextOptions {
  int digits = 0;
  bool prove = false;
  equilibrium::SolverOptions solver;
  equilibrium::SearchOptions search;

  /// With a budget in billions of interval operations.
  void ask_for_completeness(double budget) {
    constexpr double billion = 1e9;
    search.proof_work = budget * billion;
  }
};

/// For a grid of points. They pass the states that they find to their neighbours, so each needs fewer starts.
ContextOptions grid_context_options();

/// What every analysis sets up: a case compiled for its axes, a solver, and the conversion of the solver's states
/// into results. Those are computed at the parameter values that `model` has at the time.
class AnalysisContext {
 public:
  AnalysisContext(const Case& source, std::vector<model::Varied> axes, const ContextOptions& options);
  AnalysisContext(std::shared_ptr<const CompiledCase> shared, const ContextOptions& options);

  // Results have the digits and the proofs that were asked for.

  /// A row for each equilibrium, or one row that says that none was found.
  std::vector<Summary> summaries(const equilibrium::AssessedEquilibria& equilibria);
  /// The same, into rows that the caller reuses to save allocations.
  void summarise(const equilibrium::AssessedEquilibria& equilibria, std::vector<Summary>& rows);
  Equilibrium equilibrium(const equilibrium::AssessedEquilibrium<double>& assessed);
  /// The same for each, in a context without axes.
  std::vector<Equilibrium> equilibria(const equilibrium::AssessedEquilibria& assessed);
  /// The row that says that none was found.
  Equilibrium no_equilibrium();
  /// To this many digits instead, and without a proof.
  Equilibrium equilibrium(const equilibrium::AssessedEquilibrium<double>& assessed, int digits);
  /// Tries to prove a state. If its status is disproved, it becomes `undecided`.
  void prove(Equilibrium& state);
  const proof::Prover& prover();
  cycle::CycleSolver& cycle_solver();
  ResultBuilder<double>& result_builder() { return builder_; }
  // These two follow a search that had a `proof_work`, and otherwise give nothing.
  /// Adds the stable states that it has enclosed, and judges whether they are all.
  std::optional<Completeness> complete_stable_states(equilibrium::AssessedEquilibria& answers);
  /// For the result of an enumeration.
  std::optional<Completeness> completeness_of(const equilibrium::AssessedEquilibria& all);
  /// Searches for the stable equilibria, as `solve` does.
  Solution solution(equilibrium::AssessedEquilibria& answers);
  Solution solution() {
    equilibrium::AssessedEquilibria answers;
    return solution(answers);
  }
  /// Whether a summary depends on the parameters, so that `model` must first be moved to where the state was found.
  bool summaries_use_parameters() const {
    return digits_ > 0 || prove_ || !description.outputs.empty() || model.reduction().any();
  }
  /// As `parallel::for_each_part`, with make(part, context). That context is this one or a replica, whose model may be
  /// at any parameters.
  template <class Make, class Use>
  void for_each_part(int parts, const Make& make, const Use& use) {
    const auto make_part = [&](int part, parallel::Runner runner) {
      if (runner == parallel::Runner::owner) return make(part, *this);
      const parallel::Pool<AnalysisContext>::Loan replica(replicas_);
      return make(part, *replica);
    };
    parallel::for_each_part(parts, make_part, use);
  }
  int members() const { return count(description.members); }

  const std::shared_ptr<const CompiledCase> compiled;
  const Case& source;
  const model::Definition& definition;
  const std::vector<model::Varied>& axes;
  model::ModelAtParameters model;
  const Description& description;
  equilibrium::Solver solver;
  equilibrium::Search search;

 private:
  int digits_;
  bool prove_;
  std::optional<proof::Prover> prover_;               // made when first needed
  std::unique_ptr<cycle::CycleSolver> cycle_solver_;  // the same
  ResultBuilder<double> builder_;
  parallel::Pool<AnalysisContext> replicas_;
};

/// The precision of the arithmetic for results with this many digits. At a fold the root is double, so half of the
/// digits are lost.
constexpr int working_digits(int digits) {
  constexpr int guard_digits = 40;  // tuned
  return 2 * digits + guard_digits;
}

}  // namespace metacoex::analysis

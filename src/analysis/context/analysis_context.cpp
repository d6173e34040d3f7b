#include "analysis/context/analysis_context.hpp"

#include <fmt/format.h>

#include <utility>

#include "analysis/context/completeness.hpp"
#include "core/assert.hpp"
#include "core/input_limits.hpp"
#include "core/observation.hpp"
#include "equilibrium/search/enclosed_roots.hpp"
#include "model/constraints/conservation.hpp"

namespace metacoex::analysis {

ContextOptions grid_context_options() {
  ContextOptions options;          // all of these values are tuned
  options.solver.accuracy = 1e-6;  // is compared with an estimate of the error, which tends to be too large
  options.search.scattered_starts = 9;
  options.search.lone_starts = 24;
  options.search.pushes = 48;
  options.search.subsets = 0;
  options.search.further_starts = 120;
  options.search.patience = 15;
  options.search.structured_enclosure_work = 2e7;
  options.search.plain_enclosure_work = 3e5;
  options.search.work = 5e6;
  options.search.both_ways = false;
  options.search.repeats_in_multiprecision = 1;
  return options;
}

AnalysisContext::AnalysisContext(const Case& source, std::vector<model::Varied> axes, const ContextOptions& options)
    : AnalysisContext(std::make_shared<CompiledCase>(source, std::move(axes)), options) {
  model::check_totals(definition, model);
}

AnalysisContext::AnalysisContext(std::shared_ptr<const CompiledCase> shared, const ContextOptions& options)
    : compiled(std::move(shared)),
      source(compiled->source),
      definition(model::Definition::of(source)),
      axes(compiled->axes),
      model(compiled->equations),
      description(compiled->description),
      solver(model, options.solver),
      search(
          solver, [this](int patch) { return compiled->patch_alone(patch); }, options.search),
      digits_(options.digits),
      prove_(options.prove),
      builder_(solver.system, definition),
      replicas_([this, options] { return std::make_unique<AnalysisContext>(compiled, options); }) {
  METACOEX_ASSERT(digits_ >= 0 && digits_ <= input_limits::digits, "the table of commands has checked the range");
}

std::optional<Completeness> AnalysisContext::complete_stable_states(equilibrium::AssessedEquilibria& answers) {
  const std::optional<proof::EnclosedEquilibria>& enclosed = search.enclosed();
  if (search.options().proof_work == 0 || !enclosed) return std::nullopt;
  equilibrium::EnclosedRoots(enclosed->roots).join(search, answers);
  return judge_completeness(*this, *enclosed, answers);
}

std::optional<Completeness> AnalysisContext::completeness_of(const equilibrium::AssessedEquilibria& all) {
  const std::optional<proof::EnclosedEquilibria>& enclosed = search.enclosed();
  if (search.options().proof_work == 0 || !enclosed) return std::nullopt;
  return judge_completeness(*this, *enclosed, all);
}

Solution AnalysisContext::solution(equilibrium::AssessedEquilibria& answers) {
  const equilibrium::SearchRecord record = search.run(answers);
  Solution result;
  result.completeness = complete_stable_states(answers);
  equilibrium::sort_equilibria(answers, members());
  result.description = description;
  result.description.with_proofs = prove_;
  result.equilibria = equilibria(answers);
  if (answers.empty() || record.on_step) result.equilibria.push_back(no_equilibrium());
  if (record.on_step) result.equilibria.back().summary.note = explanation(equilibrium::UndecidedCause::on_step);
  const bool is_whole = result.completeness && result.completeness->complete;
  result.truncated = record.truncated && !is_whole;
  result.stopped_early = record.was_still_finding;
  if (record.is_enclosed) {
    result.searched = fmt::format("Searched all densities, by branch and prune in interval arithmetic.{}",
                                  result.truncated ? " There are more stable states than it could list." : "");
    return result;
  }
  if (record.stopped_at_first) {
    result.searched = record.is_unique ? "Assembled one community. There is no other stable state: these are "
                                         "Lotka-Volterra equations for which Volterra's Lyapunov function shows that."
                                       : "Assembled one community, and did not search for alternative states.";
    return result;
  }
  result.searched = fmt::format(
      "Searched by assembly from {} starts{}{}{}. {}", record.starts,
      record.failed > 0 ? fmt::format(" ({} reached no equilibrium)", record.failed) : "",
      record.given_up > 0 ? fmt::format(" ({} were given up where double precision was not enough)", record.given_up)
                          : "",
      record.subsets > 1 ? fmt::format(", and in each of {} subsets", record.subsets) : "",
      record.truncated ? "There may be more stable states than it could list."
      : record.was_still_finding
          ? "Its budget ended while new starts were still finding states; the option 'search' raises it."
          : "A numerical search can miss a state.");
  return result;
}

std::vector<Summary> AnalysisContext::summaries(const equilibrium::AssessedEquilibria& equilibria) {
  std::vector<Summary> rows;
  summarise(equilibria, rows);
  return rows;
}

void AnalysisContext::summarise(const equilibrium::AssessedEquilibria& equilibria, std::vector<Summary>& rows) {
  rows.resize(equilibria.size());
  for (int i = 0; i < count(equilibria); ++i) {
    if (digits_ == 0 && !prove_) {
      builder_.summarise(equilibria[i], rows[i]);
    } else {
      rows[i] = equilibrium(equilibria[i]).summary;
    }
  }
  if (equilibria.empty()) rows.push_back(no_equilibrium().summary);
}

Equilibrium AnalysisContext::equilibrium(const equilibrium::AssessedEquilibrium<double>& assessed) {
  check_cancelled();  // further digits and proofs take long
  Equilibrium state = equilibrium(assessed, digits_);
  if (prove_) prove(state);
  return state;
}

std::vector<Equilibrium> AnalysisContext::equilibria(const equilibrium::AssessedEquilibria& assessed) {
  METACOEX_ASSERT(axes.empty(), "all replicas have the same parameters");
  const bool is_slow = digits_ > 0 || prove_;
  if (is_slow) report_progress("states", 0, count(assessed));
  std::vector<Equilibrium> states;
  for_each_part(
      count(assessed), [&](int state, AnalysisContext& own) { return own.equilibrium(assessed[state]); },
      [&](int /*state*/, Equilibrium state) {
        states.push_back(std::move(state));
        if (is_slow) report_progress("states", count(states), count(assessed));
      });
  return states;
}

Equilibrium AnalysisContext::no_equilibrium() {
  Equilibrium state{nothing_found(description), {}, {}, {}};
  if (!model.equations().bounds.empty()) state.summary.note += "; or they may leave a declared range";
  if (model.equations().totals.size() > 1) state.summary.note += "; or the declared totals may contradict each other";
  if (!model.equations().steps.empty()) state.summary.note += "; or they may settle on a step of if()";
  if (prove_) prove(state);
  return state;
}

const proof::Prover& AnalysisContext::prover() {
  if (!prover_) prover_.emplace(model.equations(), digits_);
  return *prover_;
}

cycle::CycleSolver& AnalysisContext::cycle_solver() {
  if (!cycle_solver_) cycle_solver_ = std::make_unique<cycle::CycleSolver>(model);
  return *cycle_solver_;
}

void AnalysisContext::prove(Equilibrium& state) {
  Summary& summary = state.summary;
  proof::OfferedState offer{model.axes(), unknowns_of(description, state), summary.status};
  proof::StateOutcome outcome = prover().prove(offer);
  summary.proof = std::make_shared<StateProof>(std::move(outcome.proof));
  if (!outcome.contradicting) return;
  summary.note = fmt::format("the numerics found it {}, but an equilibrium there is proved to be {}",
                             to_string(summary.status), to_string(*outcome.contradicting));
  summary.status = Status::undecided;
}

Equilibrium AnalysisContext::equilibrium(const equilibrium::AssessedEquilibrium<double>& assessed, int digits) {
  if (digits == 0 || assessed.assessment.status == Status::undecided) return builder_.equilibrium(assessed);
  const Precision precision(std::max(working_digits(digits), assessed.digits));
  equilibrium::Assembly<BigFloat> precise(model);
  const auto on_invasion =
      assessed.assessment.is_invadable() ? equilibrium::OnInvasion::stay : equilibrium::OnInvasion::follow;
  const auto refined = equilibrium::refine(precise, assessed.state, on_invasion, true);
  // Near a fold two equilibria almost coincide, one of them unstable. Refinement may converge to the wrong one.
  const auto is_twin = [&](Status found) {
    const Status known = assessed.assessment.status;
    return known != Status::neutral && found != Status::neutral && found != Status::undecided &&
           (found == Status::unstable) != (known == Status::unstable);
  };
  if (!refined || refined->assessment.is_spurious() || is_twin(refined->assessment.status)) {
    METACOEX_TRACE("digits", "{}", refined ? "refinement reached another equilibrium" : "refinement failed");
    equilibrium::AssessedEquilibrium<double> lost = assessed;
    lost.assessment.status = Status::undecided;
    lost.assessment.cause = equilibrium::UndecidedCause::lost_at_high_precision;
    return builder_.equilibrium(lost);
  }
  Equilibrium result = ResultBuilder<BigFloat>(precise.system, definition, digits).equilibrium(*refined);
  const auto& assessment = refined->assessment;
  const BigFloat size = abs(assessment.leading.re) + assessment.leading.im;
  if (size > assessment.leading_error && assessment.leading_error > size * pow(BigFloat(10), BigFloat(-digits))) {
    result.summary.eigen_re = to_double(assessment.leading.re);
    result.summary.eigen_im = to_double(assessment.leading.im);
    if (result.summary.note.empty())
      result.summary.note = "the leading eigenvalue could not be found to all the digits";
  }
  return result;
}

}  // namespace metacoex::analysis

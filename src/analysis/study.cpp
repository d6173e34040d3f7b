#include "analysis/study.hpp"

#include <fmt/format.h>

#include <utility>

#include "model/limits.hpp"

namespace metacoex::analysis {

StudyOptions grid_study_options() {
  StudyOptions options;
  options.solver.accuracy = 1e-6;  // an estimate, which errs high
  options.search.scattered_starts = 9;
  options.search.lone_starts = 24;
  options.search.pushes = 48;
  options.search.subsets = 0;
  options.search.recombinations = 120;
  options.search.work = 5e6;
  options.search.both_ways = false;
  return options;
}

Study::Study(const Case& source, std::vector<model::Varied> axes, const StudyOptions& options)
    : Study(std::make_shared<CompiledCase>(source, std::move(axes)), options) {}

Study::Study(std::shared_ptr<const CompiledCase> shared, const StudyOptions& options)
    : compiled(std::move(shared)),
      source(compiled->source),
      definition(model::Definition::of(source)),
      axes(compiled->axes),
      landscape(compiled->equations),
      description(compiled->description),
      solver(landscape, options.solver),
      search(
          solver, [this](int patch) { return compiled->patch_alone(patch); }, options.search),
      digits_(options.digits),
      prove_(options.prove),
      describer_(solver.system, definition) {
  if (digits_ < 0 || digits_ > model::limits::digits) {
    model::refuse({"--digits"}, fmt::format("give from 1 to {} digits", model::limits::digits));
  }
}

Solution Study::solution() {
  equilibrium::Findings answers;
  const equilibrium::SearchRecord record = search.run(answers);
  equilibrium::sort_findings(answers, members());
  Solution result;
  result.description = description;
  result.description.with_proofs = prove_;
  for (const auto& finding : answers) result.equilibria.push_back(equilibrium(finding));
  if (answers.empty()) result.equilibria.push_back(no_equilibrium());
  result.truncated = record.truncated;
  result.searched = fmt::format(
      "Searched by assembly from {} starts{}{}. {}", record.starts,
      record.failed > 0 ? fmt::format(" ({} reached no equilibrium)", record.failed) : "",
      record.subsets > 1 ? fmt::format(", and in each of {} subsets", record.subsets) : "",
      record.truncated ? "There are more stable states than it could list." : "A numerical search can miss a state.");
  return result;
}

std::vector<Summary> Study::summaries(const equilibrium::Findings& findings) {
  std::vector<Summary> rows;
  summarise(findings, rows);
  return rows;
}

void Study::summarise(const equilibrium::Findings& findings, std::vector<Summary>& rows) {
  rows.resize(findings.size());
  for (int i = 0; i < count(findings); ++i) {
    if (digits_ == 0 && !prove_) {
      describer_.summarise(findings[i], rows[i]);
    } else {
      rows[i] = equilibrium(findings[i]).summary;
    }
  }
  if (findings.empty()) rows.push_back(no_equilibrium().summary);
}

Equilibrium Study::equilibrium(const equilibrium::Finding<double>& finding) {
  Equilibrium state = equilibrium(finding, digits_);
  if (prove_) prove(state);
  return state;
}

Equilibrium Study::no_equilibrium() {
  Equilibrium state{nothing_found(description), {}, {}, {}};
  if (prove_) prove(state);
  return state;
}

const proof::Prover& Study::prover() {
  if (!prover_) prover_.emplace(landscape.equations(), digits_);
  return *prover_;
}

void Study::prove(Equilibrium& state) {
  Summary& summary = state.summary;
  proof::OfferedState offer{landscape.axes(), {}, summary.status};
  for (int patch = 0; patch < count(description.patches); ++patch) {
    for (const std::vector<Number>& member : state.densities) offer.densities.push_back(member[patch]);
  }
  proof::StateOutcome outcome = prover().prove(offer);
  summary.proof = std::make_shared<StateProof>(std::move(outcome.proof));
  if (!outcome.contradicting) return;
  summary.note = fmt::format("the numerics found it {}, but an equilibrium there is proved to be {}",
                             to_string(summary.status), to_string(*outcome.contradicting));
  summary.status = Status::undecided;
}

Equilibrium Study::equilibrium(const equilibrium::Finding<double>& finding, int digits) {
  if (digits == 0 || finding.assessment.status == Status::undecided) return describer_.equilibrium(finding);
  const expr::Precision precision(std::max(working_digits(digits), finding.digits));
  equilibrium::Assembly<Wide> wide(landscape);
  const auto on_invasion =
      finding.assessment.is_invadable() ? equilibrium::OnInvasion::stay : equilibrium::OnInvasion::follow;
  const auto refined = equilibrium::refine(wide, finding.state, on_invasion, true);
  // Beside a fold, the densities in double may lie nearer to the equilibrium on its other side.
  const auto is_twin = [&](Status found) {
    const Status known = finding.assessment.status;
    return known != Status::neutral && found != Status::neutral && found != Status::undecided &&
           (found == Status::unstable) != (known == Status::unstable);
  };
  if (!refined || is_twin(refined->assessment.status)) {
    equilibrium::Finding<double> lost = finding;
    lost.assessment.status = Status::undecided;
    lost.assessment.doubt = equilibrium::Doubt::lost_at_high_precision;
    return describer_.equilibrium(lost);
  }
  Equilibrium result = Describer<Wide>(wide.system, definition, digits).equilibrium(*refined);
  const auto& assessment = refined->assessment;
  const Wide size = abs(assessment.leading.re) + assessment.leading.im;
  if (size > assessment.leading_error && assessment.leading_error > size * pow(Wide(10), Wide(-digits))) {
    result.summary.eigen_re = to_double(assessment.leading.re);
    result.summary.eigen_im = to_double(assessment.leading.im);
    if (result.summary.note.empty())
      result.summary.note = "the leading eigenvalue could not be found to all the digits";
  }
  return result;
}

}  // namespace metacoex::analysis

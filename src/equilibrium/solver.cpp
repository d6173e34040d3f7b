#include "equilibrium/solver.hpp"

namespace metacoex::equilibrium {
namespace {

Assessment<double> narrow(const Assessment<Wide>& wide) {
  const auto rounded = [](const Estimate<Wide>& rate) {
    return Estimate<double>{rate.counts_as_zero() ? 0 : to_double(rate.value), to_double(rate.error)};
  };
  Assessment<double> assessment;
  assessment.status = wide.status;
  assessment.doubt = wide.doubt;
  for (const Estimate<Wide>& rate : wide.growth) assessment.growth.push_back(rounded(rate));
  assessment.residents = rounded(wide.residents);
  assessment.leading = {rounded({wide.leading.re, wide.leading_error}).value,
                        rounded({wide.leading.im, wide.leading_error}).value};
  assessment.leading_error = to_double(wide.leading_error);
  assessment.leading_is_rough = wide.leading_is_rough;
  assessment.residual = to_double(wide.residual);
  assessment.state_error = to_double(wide.state_error);
  return assessment;
}

}  // namespace

Solver::Solver(model::Landscape& landscape, SolverOptions options) : Assembly<double>(landscape), options_(options) {}

bool Solver::settle(State<double>& state) {
  before_ = state;
  return newton.correct(state) || relax_patiently(state = before_);
}

bool Solver::reassess(Finding<double>& finding) {
  const bool at_rest = newton.evaluate(finding.state) && newton.is_converged(finding.state);
  if (!at_rest && !newton.correct(finding.state)) return false;
  stability.assess_invasion(finding.state, finding.assessment);
  return true;
}

bool Solver::invade(Finding<double>& finding, int population) {
  if (!reassess(finding)) return false;
  Mask allowed = finding.state.support->present;
  for (const int pool : finding.state.support->populations->absent[population].pools) allowed[pool] = 1;
  allowed = system.structure().closure(allowed)->present;
  return assemble_within(allowed, finding.state, finding.assessment) == AssemblyOutcome::uninvadable;
}

bool Solver::judge(Finding<double>& finding) {
  Assessment<double>& assessment = finding.assessment;
  stability.assess_residents(finding.state, assessment);
  finding.digits = 0;
  finding.ill_posed = !(assessment.state_error < ill_posed_error);
  const bool blurred =
      assessment.leading_is_sensitive && assessment.leading_error > 1e-6 * std::abs(assessment.leading.re);
  if (assessment.doubt == Doubt::none) return assessment.state_error <= options_.accuracy && !blurred;
  return assessment.doubt != Doubt::too_close && assessment.doubt != Doubt::no_eigenvalue;
}

void Solver::decide(Finding<double>& finding, OnInvasion on_invasion) {
  const expr::Precision precision(options_.deciding_digits);
  Assembly<Wide> wide(system.landscape());
  finding.digits = options_.deciding_digits;
  if (const std::optional<Finding<Wide>> refined = refine(wide, finding.state, on_invasion, false)) {
    const Assessment<Wide>& verdict = refined->assessment;
    const bool singular = verdict.residents.counts_as_zero() &&
                          Estimate<Wide>{verdict.leading.im, verdict.leading_error}.counts_as_zero();
    finding.ill_posed =
        singular || (finding.ill_posed && same_support(*refined->state.support, *finding.state.support));
    finding.state = convert<double>(refined->state);
    finding.assessment = narrow(refined->assessment);
  } else {
    finding.assessment.status = Status::undecided;
    finding.assessment.doubt = Doubt::lost_at_high_precision;
  }
}

std::optional<Status> Solver::offer(Finding<double>& finding, Findings& answers) {
  if (contains(answers, finding.state)) return std::nullopt;
  if (!judge(finding)) {
    if (is_part_of_known_tie(answers, finding)) return std::nullopt;
    decide(finding, OnInvasion::follow);
  }
  add_answer(answers, finding);
  return finding.assessment.status;
}

std::optional<Finding<Wide>> refine(Assembly<Wide>& assembly, const State<double>& state, OnInvasion on_invasion,
                                    bool all_digits) {
  Finding<Wide> finding{convert<Wide>(state), {}};
  if (!assembly.newton.correct(finding.state)) {
    finding.state = convert<Wide>(state);
    RelaxOptions options;
    options.avoid_saddles = false;
    options.max_steps = 400;
    if (!assembly.relaxation.relax(finding.state, options)) return std::nullopt;
  }
  if (on_invasion == OnInvasion::stay) {
    assembly.stability.assess_invasion(finding.state, finding.assessment);
  } else if (assembly.assemble(finding.state, finding.assessment) != AssemblyOutcome::uninvadable) {
    return std::nullopt;
  }
  assembly.stability.assess_residents(finding.state, finding.assessment, all_digits);
  if (!(finding.assessment.state_error < 1e-12)) return std::nullopt;
  return finding;
}

}  // namespace metacoex::equilibrium

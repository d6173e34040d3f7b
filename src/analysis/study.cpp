#include "analysis/study.hpp"

#include <fmt/format.h>

#include <utility>

#include "model/limits.hpp"

namespace metacoex::analysis {

Study::Study(const Case& source, std::vector<model::Varied> axes, const StudyOptions& options)
    : source(source),
      definition(model::Definition::of(this->source)),
      axes(std::move(axes)),
      landscape(std::make_shared<model::Equations>(model::compile(definition, this->axes))),
      description(describe_case(definition, landscape.equations())),
      solver(landscape, options.solver),
      search(
          solver,
          [this](int patch) {
            return std::make_shared<model::Equations>(model::compile(definition, this->axes, patch));
          },
          options.search),
      digits_(options.digits),
      describer_(solver.system, definition) {
  if (digits_ < 0 || digits_ > model::limits::digits) {
    model::refuse({"--digits"}, fmt::format("give from 1 to {} digits", model::limits::digits));
  }
}

Summary Study::summary(const equilibrium::Finding<double>& finding) {
  return digits_ == 0 ? describer_.summary(finding) : equilibrium(finding).summary;
}

Equilibrium Study::equilibrium(const equilibrium::Finding<double>& finding) {
  if (digits_ == 0 || finding.assessment.status == Status::undecided) return describer_.equilibrium(finding);
  const expr::Precision precision(std::max(working_digits(digits_), finding.digits));
  equilibrium::Assembly<Wide> wide(landscape);
  const auto on_invasion =
      finding.assessment.is_invadable() ? equilibrium::OnInvasion::stay : equilibrium::OnInvasion::follow;
  const auto refined = equilibrium::refine(wide, finding.state, on_invasion, true);
  if (!refined) {
    equilibrium::Finding<double> lost = finding;
    lost.assessment.status = Status::undecided;
    lost.assessment.doubt = equilibrium::Doubt::lost_at_high_precision;
    return describer_.equilibrium(lost);
  }
  Equilibrium result = Describer<Wide>(wide.system, definition, digits_).equilibrium(*refined);
  const auto& assessment = refined->assessment;
  const Wide size = abs(assessment.leading.re) + assessment.leading.im;
  if (size > assessment.leading_error && assessment.leading_error > size * pow(Wide(10), Wide(-digits_))) {
    result.summary.eigen_re = to_double(assessment.leading.re);
    result.summary.eigen_im = to_double(assessment.leading.im);
    if (result.summary.note.empty())
      result.summary.note = "the leading eigenvalue could not be found to all the digits";
  }
  return result;
}

}  // namespace metacoex::analysis

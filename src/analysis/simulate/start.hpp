#pragma once

#include <string>
#include <vector>

#include "analysis/context/analysis_context.hpp"

namespace metacoex::analysis {

/// A model's declared ranges and conserved totals, at any densities.
class DeclaredConstraints {
 public:
  explicit DeclaredConstraints(const model::ModelAtParameters& model);

  /// Scales the densities that are not `given` until each total has its value, if that can be done.
  void meet_totals(std::vector<double>& unknowns, const std::vector<bool>& given);
  /// In words, a range or total that these positive unknowns break at this phase of the seasons; empty if none.
  std::string breach(const std::vector<double>& unknowns, double phase);

 private:
  void evaluate(const std::vector<double>& unknowns);
  double value(expr::Node node, int patch) const {
    return evaluator_[program_->tape.register_of(node) * equations_.patches + patch];
  }

  const model::Equations& equations_;
  model::Inputs<double> inputs_;
  std::shared_ptr<const model::Program> program_;
  model::Evaluator<double> evaluator_;
};

/// The start of a simulation as positive unknowns by entry, from its NAME=VALUE texts. Throws `InputError`.
std::vector<double> read_start(const AnalysisContext& context, const std::vector<std::string>& texts,
                               DeclaredConstraints& constraints);

}  // namespace metacoex::analysis

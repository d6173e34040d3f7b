#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "metacoex/equilibrium/status.hpp"
#include "metacoex/model/case.hpp"
#include "metacoex/model/number.hpp"
#include "metacoex/proof/proof.hpp"

namespace metacoex {

/// The case that a result belongs to. Results refer to its patches, members and outputs by position.
struct Description {
  /// A species or variable, or one member of an indexed one.
  struct Member {
    std::string variable;  ///< N
    std::string member;    ///< S1, or empty without an index
    std::string label;     ///< How it is shown: S1, or N[S1] where that would be ambiguous
    bool is_species = false;
    bool is_signed = false;  ///< Whether it may be negative; then it is never absent
  };

  struct Parameter {
    std::string name, member;
    std::vector<double> values;  ///< By patch, or one for all; NaN if an axis changes it
  };

  std::string title, file, model;
  std::vector<std::string> settings;  ///< Each `Case::set`, as NAME=VALUE
  std::vector<std::string> patches;
  std::vector<Member> members;
  std::vector<std::string> outputs;
  double threshold = 0;
  std::vector<Parameter> parameters;
  std::optional<int> seed;  ///< If any parameter is drawn at random
  std::optional<Case> source{};
  std::string command{};              ///< The command line that asks the same question
  bool with_proofs = false;           ///< Whether proofs were asked for
  std::vector<std::string> totals{};  ///< The conserved sums. Eigenvalues are those of disturbances that keep them.
  bool with_cycles = false;           ///< Whether cycles were asked for, which seasons imply
  /// Then every state is a cycle, and a list of equilibria holds only one `unstable` row with no composition.
  bool has_seasons = false;
};

/// One row of the summary columns, which docs/commands.md defines. If no equilibrium was found, the status is
/// `undecided`, the composition is empty and the numbers are NaN.
struct Summary {
  Status status = Status::undecided;
  std::string composition;  ///< "S2+G", or "none"
  std::string note;         ///< Why it is undecided, or what else there is to know
  Number eigen_re, eigen_im, residual;
  Number richness_local, richness_regional, shannon_local, shannon_regional;
  Number diversity_alpha, diversity_beta, diversity_gamma;
  std::vector<Number> mean_densities;  ///< By species, in the order of `Description::members`
  std::vector<Number> outputs;         ///< Means over patches
  /// The species above the threshold in some patch, and in each. A map gives them only if the threshold is not 0.
  std::string above_threshold;
  std::vector<std::string> above_threshold_by_patch;
  std::shared_ptr<const StateProof> proof{};  ///< Null unless proofs were asked for
};

}  // namespace metacoex

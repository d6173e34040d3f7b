#pragma once

#include <vector>

#include "claims/claim.hpp"
#include "claims/claim_terms.hpp"
#include "claims/tolerances.hpp"
#include "metacoex/analysis/verify.hpp"

namespace metacoex::claims {

/// The conditions that a claim puts on a single equilibrium.
class StateChecks {
 public:
  /// Reads the claim's expressions and names, and refuses faulty ones.
  StateChecks(const Claim& claim, const model::Definition& definition, const Description& description);

  /// A check for each condition, in a fixed order. Sets `too_close` if a comparison needs more digits than the state
  /// may have; the caller should then refine the state and check it again.
  std::vector<ClaimCheck> check(const ClaimedState& equilibrium, double axis, bool& too_close) const;
  /// Whether the conditions look at the densities, and not only at who is present.
  bool uses_numbers() const {
    return !sides_.empty() || !measures_.empty() || !claim_.above_threshold.empty() || !claim_.rank_abundance.empty();
  }
  /// The value of each of the claim's trends.
  std::vector<double> measures(const ClaimedState& equilibrium, double axis) const;
  /// A composition with its species in declared order.
  std::string in_order(const std::string& composition) const;

 private:
  struct Sides {
    std::vector<expr::Node> left, right;  // by patch, or one for all
    std::string relation;
  };

  ClaimCheck compare(const Comparison& comparison, const Sides& sides, const std::vector<BigFloat>& inputs,
                     bool& too_close) const;
  void check_names(const Equilibrium& equilibrium, std::vector<ClaimCheck>& checks) const;

  const Claim& claim_;
  const Description& description_;
  expr::Graph graph_;
  ClaimTerms terms_;
  std::vector<Sides> sides_;
  std::vector<expr::Node> measures_;
};

/// A check that holds if `found` is among the `allowed` texts.
ClaimCheck one_of(std::string subject, const std::vector<std::string>& allowed, std::string found);

/// Replaces `kept` by `other` if that fares worse. False is worse than undecided, which is worse than true; with equal
/// verdicts, the larger error is worse.
void keep_worse(ClaimCheck& kept, const ClaimCheck& other);

}  // namespace metacoex::claims

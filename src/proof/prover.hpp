#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "metacoex/continuation/event_kind.hpp"
#include "metacoex/equilibrium/status.hpp"
#include "metacoex/proof/proof.hpp"
#include "model/language/equations.hpp"
#include "proof/enumeration/enclosed_equilibria.hpp"

namespace metacoex::proof {

struct Unrolled;
struct SmoothExpressions;

/// A state as the solver reports it. A proof uses it only as a first guess, and as the statement to prove.
struct OfferedState {
  std::vector<double> axes;       // each stands for the shortest decimal that rounds to it
  std::vector<double> densities;  // by entry, and 0 where absent
  Status status = Status::undecided;
};

/// An event of a sweep, as the solver reports it. `x` is the value of the sweep's axis.
struct OfferedEvent {
  EventKind kind = EventKind::invasion;  // not `swap`, which is two invasions
  double x = 0;
  double x_scale = 0;             // the interval's width is measured against this, if it is larger than x
  std::vector<double> densities;  // by entry; for an invasion, without the invader
  std::vector<int> invader{};     // the invader's entries
  double frequency = 0;           // at a Hopf point
};

struct StateOutcome {
  StateProof proof;
  std::optional<Status> contradicting;  // if a status other than the offered one was proved
};

/// Turns numerical results about one case into proofs.
class Prover {
 public:
  /// Boxes have at least `digits` digits.
  explicit Prover(const model::Equations& equations, int digits = 0);

  StateOutcome prove(const OfferedState& state) const;
  EventProof prove(const OfferedEvent& event) const;
  /// Whether every equilibrium in a narrow box is proved to be unstable or invadable.
  bool rules_out_stability(const std::vector<double>& axes, const DensityBox& box) const;

 private:
  int digits_;
  std::shared_ptr<const Unrolled> model_;
  std::shared_ptr<const SmoothExpressions> rates_;  // the rates, their Jacobian and the densities
};

}  // namespace metacoex::proof

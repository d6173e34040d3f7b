#include "proof/prover.hpp"

#include "core/observation.hpp"
#include "proof/arithmetic/enclosures.hpp"
#include "proof/equations/vanishing_powers.hpp"
#include "proof/event_proof.hpp"
#include "proof/state_proof.hpp"

namespace metacoex::proof {
namespace {

std::shared_ptr<const SmoothExpressions> rates_and_jacobian(Unrolled& model) {
  std::vector<expr::Node> roots = model.values;
  for (const auto& [margin, is_closed] : model.margins) roots.push_back(margin);
  roots.insert(roots.end(), model.finite.begin(), model.finite.end());
  for (const Unrolled::Unknown& unknown : model.unknowns) {
    roots.push_back(unknown.rate);
    for (const Unrolled::Derivative& derivative : unknown.derivatives) roots.push_back(derivative.node);
  }
  return std::make_shared<SmoothExpressions>(model.graph, roots, model.positive, bit(density_input));
}

template <class Result>
Result refused(Obstacle obstacle) {
  Result result;
  result.reason = reason_for(obstacle);
  METACOEX_TRACE("proof", "not attempted: {}", result.reason);
  return result;
}

}  // namespace

Prover::Prover(const model::Equations& equations, int digits) : digits_(digits) {
  auto model = std::make_shared<Unrolled>(equations);
  try {
    if (model->obstacle == Obstacle::none) rates_ = rates_and_jacobian(*model);
  } catch (const expr::GraphTooLarge&) {
    model->obstacle = Obstacle::too_large;
  }
  model_ = std::move(model);
}

StateOutcome Prover::prove(const OfferedState& state) const {
  const Obstacle obstacle = state.status == Status::neutral     ? Obstacle::neutral
                            : state.status == Status::undecided ? Obstacle::undecided
                                                                : model_->obstacle;
  if (obstacle != Obstacle::none) return {refused<StateProof>(obstacle), std::nullopt};
  try {
    std::optional<Unrolled> simplified = without_vanishing_powers(*model_, state.densities);
    return prove_state(simplified ? *simplified : *model_, *(simplified ? rates_and_jacobian(*simplified) : rates_),
                       state, digits_);
  } catch (const expr::GraphTooLarge&) {
    return {refused<StateProof>(Obstacle::too_large), std::nullopt};
  }
}

bool Prover::rules_out_stability(const std::vector<double>& axes, const DensityBox& box) const {
  if (model_->obstacle != Obstacle::none) return false;
  try {
    std::optional<Unrolled> simplified = without_vanishing_powers(*model_, middle_of(box));
    return is_unstable_in(simplified ? *simplified : *model_, *(simplified ? rates_and_jacobian(*simplified) : rates_),
                          axes, box);
  } catch (const expr::GraphTooLarge&) {
    return false;
  }
}

EventProof Prover::prove(const OfferedEvent& event) const {
  if (event.kind != EventKind::invasion && event.kind != EventKind::fold && event.kind != EventKind::hopf)
    return refused<EventProof>(Obstacle::other_event);
  if (model_->obstacle != Obstacle::none) return refused<EventProof>(model_->obstacle);
  try {
    std::optional<Unrolled> simplified = without_vanishing_powers(*model_, event.densities);
    return prove_event(simplified ? *simplified : *model_, *(simplified ? rates_and_jacobian(*simplified) : rates_),
                       event, digits_);
  } catch (const expr::GraphTooLarge&) {
    return refused<EventProof>(Obstacle::too_large);
  }
}

}  // namespace metacoex::proof

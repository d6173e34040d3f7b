#include "equilibrium/newton/relaxation.hpp"

#include <algorithm>

#include "core/observation.hpp"
#include "equilibrium/newton/descriptions.hpp"

namespace metacoex::equilibrium {

namespace {

// The step controls of pseudo-transient continuation. All are tuned. Lengths are in log density.
constexpr double length_worth_testing = 1e-4;   // convergence is tested once a step is shorter
constexpr double aimed_share_of_step = 0.7;     // the next time step aims at this share of the longest step allowed,
constexpr double time_step_growth = 10;         // but grows by at most this factor,
constexpr double final_time_step_growth = 1e4;  // or by this one
constexpr double final_length = 1e-3;           // once the steps are shorter than this
constexpr double longest_time_step = 1e150;
constexpr int max_time_step_tries = 40;
constexpr int mild_overshoot = 4;               // a step that is too long by less than this factor
constexpr double retry_share_of_step = 0.6;     // is tried again, aiming at this share of the longest step allowed;
constexpr double time_step_cut = 0.2;           // after any other rejected step the time step is multiplied by this
constexpr int cut_outside_domain = 4;           // divides the time step after a step to where the rates are undefined
constexpr double least_iterated_length = 0.01;  // after a shorter step, the next is not found by iteration
constexpr double newton_finishes_below = 0.03;  // in a system that is costly to factor, after a step this short
constexpr int newton_contraction = 3;           // that is also this many times shorter than the one before

// Both sides of a step of `if` push the state onto it. That is taken to be so if it is crossed this many times, while
// the steps between two crossings stay fewer than this. Tuned.
constexpr int crossings_on_step = 60;
constexpr int most_steps_between_crossings = 6;

// The step controls of the direct way. All are tuned. Its steps are relative changes of the densities.
constexpr int max_direct_steps = 150;
constexpr double direct_drop_depth = 30;              // each step toward zero gains decades, so depth is cheap
constexpr double direct_damping = 1e-8;               // relative to the largest per-capita rate
constexpr double newton_takes_over = 1e-3;            // at steps no longer than this
constexpr double least_iterated_direct_length = 0.1;  // after a shorter step, the Jacobian is factored
constexpr int largest_direct_rise = 30;               // of a density in one step, relative to itself
constexpr double first_share_left = 0.1;              // a step leaves at least this share of each density,
constexpr int share_left_cut = 10;                    // divided by this for each shortened step in a row,
constexpr double least_share_left = 1e-4;             // down to this
constexpr int max_direct_halvings = 8;                // of a step to where the rates are undefined

}  // namespace

std::string_view explanation(RelaxOutcome outcome) {
  switch (outcome) {
    case RelaxOutcome::converged: return "reached an equilibrium";
    case RelaxOutcome::undefined_rates: return "failed, since a rate is infinite or not a number";
    case RelaxOutcome::no_acceptable_step: return "failed, since no time step gives a usable step";
    case RelaxOutcome::population_collapsed: return "failed, since a population that had to stay is dying out";
    case RelaxOutcome::on_step: return "failed, since the densities go back and forth across a step of if()";
    case RelaxOutcome::newton_failed: return "failed, since Newton's method could not finish";
    case RelaxOutcome::too_many_steps: break;
  }
  return "failed, since it ran out of steps (the densities may cycle or grow without bound)";
}

template <class Real>
RelaxOutcome Relaxation<Real>::relax(State<Real>& state, const RelaxOptions& options) {
  METACOEX_TRACE("relaxation", "{} from {}",
                 options.direct ? "heading straight for an equilibrium" : "following the dynamics",
                 describe_state(newton_.system(), state));
  may_iterate_ = options.may_iterate;
  is_far_ = true;
  RelaxOutcome outcome = RelaxOutcome::undefined_rates;
  if (newton_.evaluate(state)) outcome = options.direct ? go_directly(state, options) : follow_dynamics(state, options);
  METACOEX_TRACE("relaxation", "{}, at {}", explanation(outcome), describe_state(newton_.system(), state));
  return outcome;
}

/// Since it was last asked, at the state last evaluated.
template <class Real>
bool Relaxation<Real>::has_crossed_step() {
  if (newton_.system().equations().steps.empty()) return false;
  std::swap(sides_, earlier_sides_);
  newton_.system().step_sides(sides_);
  return sides_ != earlier_sides_;
}

template <class Real>
RelaxOutcome Relaxation<Real>::follow_dynamics(State<Real>& state, const RelaxOptions& options) {
  // tau = 1/max |g|, so that an explicit first step would change a log density by 1.
  time_step_ = options.first_time_step > 0 ? Real(options.first_time_step) : 1 / linalg::max_norm(newton_.growth());
  length_ = 0;
  peaks_ = state.totals;
  sides_.clear();
  bool may_finish_by_newton = options.may_iterate;
  int crossings = 0;
  for (int steps = 0, last_crossing = 0; steps < options.max_steps; ++steps) {
    check_cancelled();
    if (has_crossed_step()) {
      crossings = steps - std::exchange(last_crossing, steps) < most_steps_between_crossings ? crossings + 1 : 0;
      if (crossings == crossings_on_step) {
        ++ends_on_step_;
        return RelaxOutcome::on_step;
      }
    }
    if (length_ < length_worth_testing && newton_.is_converged(state)) return RelaxOutcome::converged;
    newton_.linearise(state);  // G = dg/du
    const Real last_length = length_;
    if (!find_step(options))  // (I/tau - G) du = g
      return newton_.is_converged(state) ? RelaxOutcome::converged : RelaxOutcome::no_acceptable_step;
    METACOEX_TRACE("relaxation", "step {} over a time of {:.3g} changes a log density by {:.3g}", steps + 1,
                   to_double(time_step_), to_double(length_));
    is_far_ = length_ > least_iterated_length;
    const bool is_closing_in = may_finish_by_newton && length_ < newton_finishes_below &&
                               length_ * newton_contraction < last_length && newton_.is_costly_to_factor();
    previous_ = state.totals;
    newton_.take_step(state);  // u <- u + du
    const model::Support* support = state.support.get();
    if (drop_collapsed(state, options)) {
      if (options.keep_support) return RelaxOutcome::population_collapsed;
      length_ = 0;
    } else if (is_closing_in) {
      if (finish_by_newton(state, options)) return RelaxOutcome::converged;
      may_finish_by_newton = false;
    }
    if (newton_.evaluate(state)) {
      // tau <- tau * (aimed length)/|du|, since du is proportional to a small tau. Here it never shrinks.
      time_step_ *= std::clamp<Real>(aimed_share_of_step * options.max_step / length_, 1,
                                     length_ > 0 && length_ < final_length ? final_time_step_growth : time_step_growth);
      continue;
    }
    // The step left the range in which the equations are defined, so it is taken back.
    if (state.support.get() != support) return RelaxOutcome::undefined_rates;
    METACOEX_TRACE("relaxation", "step {} is taken back, since the rates are undefined there", steps + 1);
    state.totals = previous_;
    newton_.evaluate(state);
    time_step_ = std::min<Real>(time_step_, length_ / linalg::max_norm(newton_.growth())) / cut_outside_domain;
  }
  return RelaxOutcome::too_many_steps;
}

template <class Real>
RelaxOutcome Relaxation<Real>::go_directly(State<Real>& state, const RelaxOptions& options) {
  RelaxOptions deep = options;
  deep.drop_depth = std::max(options.drop_depth, direct_drop_depth);
  peaks_ = state.totals;
  double share_left = first_share_left;
  const double work_before = newton_.work();
  for (int steps = 0; steps < max_direct_steps && newton_.work() - work_before < options.max_direct_work; ++steps) {
    check_cancelled();
    if (state.totals.empty())
      return newton_.is_converged(state) ? RelaxOutcome::converged : RelaxOutcome::newton_failed;
    newton_.linearise(state);  // G = dg/du
    // (damping I - G) s = g. Where G is singular, as when one species replaces another, the slight damping gives a long
    // step in the direction in which the dynamics drift.
    const Real damping = direct_damping * linalg::max_norm(newton_.growth());
    const bool is_iterated = newton_.has_links() && iterate_step(damping) == linalg::IterationOutcome::solved;
    const int sign = is_iterated ? 1 : newton_.factor(damping);
    const Real length = is_iterated ? linalg::max_norm(newton_.step()) : sign == 0 ? Real(0) : newton_.find_step();
    if (!(length > newton_takes_over))
      return newton_.correct(state) ? RelaxOutcome::converged : RelaxOutcome::newton_failed;
    is_far_ = length > least_iterated_direct_length;
    // Going against a step that heads for a saddle keeps to the same curve through a singularity (Branin's method).
    const int direction = options.avoid_saddles ? sign : 1;
    // The step is shortened so that share_left <= 1 + fraction * s <= 1 + largest_direct_rise for every density.
    Real shortening = 1;
    for (const Real& u : newton_.step())
      update_max<Real>(shortening, direction * u < 0 ? abs(u) / (1 - share_left) : abs(u) / largest_direct_rise);
    share_left = shortening > 1 ? std::max(share_left / share_left_cut, least_share_left) : first_share_left;
    Real fraction = direction / shortening;
    METACOEX_TRACE("relaxation", "step {} takes {:.3g} times Newton's step", steps + 1, to_double(fraction));
    previous_ = state.totals;
    for (int halvings = 0; halvings == 0 || !newton_.evaluate(state); ++halvings, fraction /= 2) {
      if (halvings == max_direct_halvings) return RelaxOutcome::undefined_rates;
      // y <- y (1 + fraction * s)
      for (int i = 0; i < count(previous_); ++i) state.totals[i] = previous_[i] * (1 + fraction * newton_.step()[i]);
    }
    if (!drop_collapsed(state, deep)) continue;
    if (options.keep_support) return RelaxOutcome::population_collapsed;
    if (!newton_.evaluate(state)) return RelaxOutcome::undefined_rates;
    share_left = first_share_left;
  }
  return RelaxOutcome::too_many_steps;
}

template <class Real>
bool Relaxation<Real>::finish_by_newton(State<Real>& state, const RelaxOptions& options) {
  const std::vector<Real> start = state.totals;
  if (newton_.correct(state) && (newton_.last_sign() > 0 || !options.avoid_saddles)) return true;
  state.totals = start;
  may_iterate_ = false;
  return false;
}

template <class Real>
linalg::IterationOutcome Relaxation<Real>::iterate_step(const Real& damping) {
  if (!may_iterate_ || !is_far_ || !newton_.is_costly_to_factor()) return linalg::IterationOutcome::too_slow;
  const linalg::IterationOutcome outcome = newton_.iterate_step(damping);
  if (outcome == linalg::IterationOutcome::too_slow) {
    METACOEX_TRACE("relaxation", "iteration is too slow from here on, so the Jacobian is factored");
    may_iterate_ = false;
  }
  return outcome;
}

// det(I/tau - G) < 0 means that G has a real eigenvalue above 1/tau. An implicit step moves against such an unstable
// mode, and so would head for a saddle.
template <class Real>
Real Relaxation<Real>::try_time_step(const RelaxOptions& options) {
  const linalg::IterationOutcome outcome = iterate_step(1 / time_step_);
  if (outcome == linalg::IterationOutcome::solved) return linalg::max_norm(newton_.step());
  if (outcome == linalg::IterationOutcome::negative_block && options.avoid_saddles) return infinity;
  const int sign = newton_.factor(1 / time_step_);
  return sign == 0 || (sign < 0 && options.avoid_saddles) ? Real(infinity) : newton_.find_step();
}

template <class Real>
bool Relaxation<Real>::find_step(const RelaxOptions& options) {
  // The time step at which an explicit step, du = tau g, would have the longest length allowed.
  const Real explicit_step = options.max_step / linalg::max_norm(newton_.growth());
  time_step_ = std::min<Real>(time_step_, longest_time_step);
  for (int tries = 0; tries < max_time_step_tries; ++tries) {
    length_ = try_time_step(options);
    if (length_ <= options.max_step) return true;
    const Real shorter =
        time_step_ * (length_ < mild_overshoot * options.max_step ? retry_share_of_step * options.max_step / length_
                                                                  : Real(time_step_cut));
    // From the second rejection on, log tau goes at least halfway to that of the explicit step.
    time_step_ = tries == 0 ? shorter : std::min<Real>(shorter, sqrt(time_step_ * explicit_step));
  }
  return false;
}

template <class Real>
bool Relaxation<Real>::drop_collapsed(State<Real>& state, const RelaxOptions& options) {
  const double floor = std::exp(-options.drop_depth);
  const auto collapsed = [&](int i) { return newton_.step()[i] < 0 && state.totals[i] < floor * peaks_[i]; };
  bool any = false;
  for (int i = 0; i < count(peaks_); ++i) {
    update_max(peaks_[i], state.totals[i]);
    any = any || collapsed(i);
  }
  if (!any) return false;

  kept_ = state.support->present;
  for (const Pattern::Site& site : state.support->residents.sites) {
    if (site.unknown >= 0 && collapsed(site.unknown)) kept_[site.entry] = 0;
  }
  System<Real>& system = newton_.system();
  auto smaller = system.structure().closure(kept_);
  if (same_support(*smaller, *state.support)) return false;
  for (std::vector<Real>* values : {&peaks_, &state.totals}) {
    const std::vector<int>& aggregates = state.support->residents.aggregates;
    densities_.assign(kept_.size(), Real(0));
    for (int i = 0; i < count(aggregates); ++i) densities_[aggregates[i]] = (*values)[i];
    system.to_totals(smaller->residents, densities_, *values);
  }
  state.support = std::move(smaller);
  METACOEX_TRACE("relaxation", "a collapsing population is taken out on trial, which leaves {}",
                 describe_support(system.equations(), *state.support));
  return true;
}

template class Relaxation<double>;
template class Relaxation<BigFloat>;

}  // namespace metacoex::equilibrium

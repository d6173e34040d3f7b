#include "continuation/cycles/cycle_sweeper.hpp"

#include <algorithm>

#include "core/observation.hpp"

namespace metacoex::continuation {
namespace {

// All of these are tuned.
namespace cycle_sweep_control {
constexpr double hopf_amplitude = 0.02, branching_amplitude = 0.01, invader_effect = 5e-3;
constexpr int amplitudes = 3;
constexpr double amplitude_ratio = 5;
constexpr int choices = 3;               // of a direction, where the critical eigenvalue may be multiple
constexpr double farthest_start = 0.02;  // from its event, in the window
constexpr double same_event = 1e-6, same_period = 1e-3;
constexpr double same_branch = 1e-4;  // relative, in the period and the means
constexpr double period_slack = 0.05;
constexpr int unstable_steps_if_doubled = 25;
}  // namespace cycle_sweep_control

bool has_same_members(const cycle::Orbit& a, const cycle::Orbit& b) {
  return a.size() == b.size() && a.field->support->has_member == b.field->support->has_member;
}

}  // namespace

std::optional<CyclePoint> CycleSweeper::correct_on_line(std::optional<CyclePoint> guess) {
  if (!guess) return std::nullopt;
  if (stepper_.window.scales.size() > 1) guess->across = {{}, {}, {-line_.heading().y, line_.heading().x}};
  return stepper_.correct(std::move(*guess), CycleStepper::Mesh::adapt);
}

void CycleSweeper::add_cycle(const cycle::Orbit& orbit) {
  if (is_truncated() || branch_with(orbit) != nullptr) return;
  queue_cycle(orbit, 0);
  follow_all();
}

void CycleSweeper::queue_cycle(cycle::Orbit guess, int doublings) {
  std::optional<cycle::Solved> solved = stepper_.solver.settle(std::move(guess));
  if (!solved) return;
  doublings = std::max(doublings, evident_doublings(solved->orbit));
  if (doublings > options_.most_doublings) return;
  const cycle::Variation along{{}, {}, {line_.heading().x, line_.heading().y}};
  if (std::optional<CyclePoint> point = correct_on_line(CyclePoint{std::move(*solved), along}))
    starts_.push_back({std::move(*point), doublings});
}

template <class Guess>
CycleSweeper::Start* CycleSweeper::queue_first(double amplitude, int doublings, const Guess& guess) {
  using namespace cycle_sweep_control;
  for (int i = 0; i < amplitudes; ++i, amplitude /= amplitude_ratio) {
    std::optional<CyclePoint> point = guess(amplitude);
    const double origin = point ? place(point->orbit()) : 0;
    point = correct_on_line(std::move(point));
    if (!point || runs_round_twice(point->orbit())) continue;
    const double reached = place(point->orbit());
    if (reached < 0 || reached > line_.extent() || std::abs(reached - origin) > farthest_start) continue;
    starts_.push_back({std::move(*point), doublings});
    return &starts_.back();
  }
  return nullptr;
}

void CycleSweeper::add_hopf(const HopfPoint& hopf) {
  using namespace cycle_sweep_control;
  for (int choice = 0; choice < (stepper_.solver.equations().patches > 2 ? choices : 1); ++choice) {
    const auto guess = [&](double amplitude) { return guess_at_hopf(stepper_, hopf, choice, amplitude); };
    if (queue_first(cycle_sweep_control::hopf_amplitude, 0, guess) == nullptr)
      METACOEX_TRACE("cycles", "no cycle was found beside the Hopf point: {}", to_string(stepper_.last_outcome));
  }
  follow_all();
}

void CycleSweeper::follow_all() {
  ++families_;
  for (; !starts_.empty(); starts_.pop_front()) {
    if (is_truncated()) continue;
    Start start = starts_.front();
    const auto note_successor = [&](const OrbitBranch& first) {
      if (start.event >= 0 && first.stable) events_[start.event].has_stable_successor = true;
    };
    if (const OrbitBranch* known = branch_with(start.point.orbit())) {
      note_successor(*known);
      continue;
    }
    METACOEX_TRACE("cycles", "follows a cycle of period {:.6g} from {:.6g} along the line",
                   start.point.orbit().duration(), place(start.point.orbit()));
    // Where a doubled cycle becomes stable again, the simpler one or the search leads to it.
    CycleTraceOptions options = options_.trace;
    if (start.doublings > 0 && !options.all_events)
      options.most_unstable_steps = cycle_sweep_control::unstable_steps_if_doubled;
    CycleTrace forward = trace_cycle(stepper_, line_, start.point, options);
    if (!forward.branches.empty()) note_successor(forward.branches[0]);
    start.point.tangent.scale(-1);
    CycleTrace backward =
        forward.is_closed ? CycleTrace() : trace_cycle(stepper_, line_, std::move(start.point), options);
    double stable_length = 0;
    for (const CycleTrace* trace : {&forward, &backward}) {
      for (const OrbitBranch& branch : trace->branches)
        stable_length += branch.stable ? std::abs(branch.places.back() - branch.places[0]) : 0;
    }
    take_in(std::move(forward), start.doublings, stable_length);
    take_in(std::move(backward), start.doublings, stable_length);
  }
}

void CycleSweeper::take_in(CycleTrace trace, int doublings, double stable_length) {
  using namespace cycle_sweep_control;
  if (!trace.failure.empty() && !trace.branches.empty())
    failures_.push_back({line_.at(trace.branches.back().places.back()), trace.failure});
  for (OrbitBranch& branch : trace.branches) {
    branch.family = families_;
    branches_.push_back(std::move(branch));
  }
  for (CycleEvent& event : trace.events) {
    const auto is_same = [&](const CycleEvent& known) {
      return known.kind == event.kind && std::abs(known.place - event.place) < same_event &&
             has_same_members(known.point.orbit(), event.point.orbit()) &&
             (event.kind == EventKind::homoclinic ||
              std::abs(known.point.orbit().duration() / event.point.orbit().duration() - 1) < same_period);
    };
    if (std::any_of(events_.begin(), events_.end(), is_same)) continue;
    event.family = families_;
    switch_branches(event, doublings, stable_length);
    events_.push_back(std::move(event));
  }
  if (!trace.successor) return;
  auto& [guess, at] = *trace.successor;
  stepper_.move(guess, line_.at(at));
  if (guess.size() > 1 || guess.field->has_seasons) queue_cycle(std::move(guess), 0);
}

void CycleSweeper::switch_branches(CycleEvent& event, int doublings, double stable_length) {
  using namespace cycle_sweep_control;
  const auto note = [&](Start* start) {
    if (start != nullptr) start->event = count(events_);
    return start;
  };
  // A cycle that branches off an unstable one is unstable there too. It may become stable elsewhere, and the search is
  // left to find that.
  if (!event.of_stable && !options_.trace.all_events) return;
  if (event.kind == EventKind::cycle_invasion) {
    const auto guess = [&](double effect) { return guess_with_invader(stepper_, event, effect); };
    if (const Start* start = note(queue_first(invader_effect, doublings, guess)))
      event.enlarged = start->point.orbit().field->support;
  }
  if (event.kind != EventKind::doubling && event.kind != EventKind::cycle_branch) return;
  doublings += event.kind == EventKind::doubling ? 1 : 0;
  event.is_last = event.kind == EventKind::doubling &&
                  (doublings > options_.most_doublings || stable_length < options_.least_doubled_extent);
  const std::vector<linalg::LogEigenvalue>& multipliers = event.point.solved.floquet.multipliers;
  const bool is_multiple = std::count_if(multipliers.begin(), multipliers.end(), [](const auto& multiplier) {
                             return std::abs(multiplier.log_modulus) < same_branch;
                           }) > 1;
  for (int choice = 0; choice < (is_multiple ? choices : 1) && !event.is_last; ++choice) {
    const auto guess = [&](double amplitude) { return guess_at_branching(stepper_, event, choice, amplitude); };
    note(queue_first(branching_amplitude, doublings, guess));
    if (event.kind == EventKind::cycle_branch) note(queue_first(-branching_amplitude, doublings, guess));
  }
}

// Near a fold or a Hopf point the cycle changes fast with the parameter, so it is first approached along the branch.
std::optional<cycle::Solved> CycleSweeper::cycle_within(const OrbitBranch& branch, int step, double at) {
  constexpr double near_share = 0.02;  // of the step in the parameter; tuned
  const double tolerance = near_share * std::abs(branch.places[step + 1] - branch.places[step]);
  const auto offset = [&](const cycle::Solved& cycle) { return place(cycle.orbit) - at; };
  const bool is_nearer_next = std::abs(branch.places[step + 1] - at) < std::abs(branch.places[step] - at);
  CyclePoint near = branch.points[step + (is_nearer_next ? 1 : 0)];
  if (offset(near.solved) != 0) {
    std::optional<CycleStepper::Zero> zero =
        stepper_.find_zero(branch.points[step], branch.steps[step], branch.places[step + 1] - at, offset, tolerance);
    if (zero && std::abs(zero->value) < std::abs(offset(near.solved))) near = std::move(zero->point);
    const double length = -offset(near.solved) / dot(parameter_part(near.tangent), line_.heading());
    if (std::abs(length) < std::abs(branch.steps[step])) advance(near.solved.orbit, near.tangent, length, {});
  }
  near.solved.orbit.axes = stepper_.window.values(line_.at(at));
  return stepper_.solver.settle(std::move(near.solved.orbit));
}

std::vector<cycle::Solved> CycleSweeper::cycles_at(double at, bool all) {
  constexpr double rounding = 1e-12;
  std::vector<cycle::Solved> found;
  for (const OrbitBranch& branch : branches_) {
    for (int step = 0; step < count(branch.steps) && (all || branch.stable); ++step) {
      const auto [low, high] = std::minmax(branch.places[step], branch.places[step + 1]);
      if (at < low - rounding || at > high + rounding) continue;
      if (std::optional<cycle::Solved> cycle = cycle_within(branch, step, at)) found.push_back(std::move(*cycle));
      if (branch.stable) break;  // it has no fold
    }
  }
  return found;
}

double CycleSweeper::stable_extent(const CycleEvent& event) const {
  constexpr double gap = 1e-4;  // between branches that meet at a bifurcation; tuned
  double low = event.place, high = event.place;
  for (double before = -1; std::exchange(before, high - low) < high - low;) {
    for (const OrbitBranch& branch : branches_) {
      const auto [from, to] = std::minmax(branch.places[0], branch.places.back());
      if (!branch.stable || branch.family != event.family || from > high + gap || to < low - gap) continue;
      low = std::min(low, from);
      high = std::max(high, to);
    }
  }
  return high - low;
}

const OrbitBranch* CycleSweeper::branch_with(const cycle::Orbit& orbit) {
  using namespace cycle_sweep_control;
  constexpr double rounding = 1e-12;
  const model::Equations& equations = stepper_.solver.equations();
  const double at = place(orbit);
  const cycle::Measures measures = measure(equations, stepper_.solver.values, orbit);
  for (const OrbitBranch& branch : branches_) {
    for (int step = 0; step < count(branch.steps) && has_same_members(branch.points[0].orbit(), orbit); ++step) {
      const auto [low, high] = std::minmax(branch.places[step], branch.places[step + 1]);
      const auto [shorter, longer] =
          std::minmax({branch.points[step].orbit().duration(), branch.points[step + 1].orbit().duration()});
      if (at < low - rounding || at > high + rounding || orbit.duration() < shorter * (1 - period_slack) ||
          orbit.duration() > longer * (1 + period_slack))
        continue;
      const std::optional<cycle::Solved> there = cycle_within(branch, step, at);
      if (there &&
          difference(equations, measure(equations, stepper_.solver.values, there->orbit), measures) < same_branch)
        return &branch;
    }
  }
  return nullptr;
}

}  // namespace metacoex::continuation

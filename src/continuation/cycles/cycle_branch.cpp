#include "continuation/cycles/cycle_branch.hpp"

#include <algorithm>

#include "continuation/cycles/branch_ends.hpp"
#include "core/observation.hpp"

namespace metacoex::continuation {
namespace {

// All of these are tuned. Distances in the parameters are shares of the window.
namespace cycle_trace_control {
constexpr double first_step = 1e-3, shortest_step = 1e-7, step_growth = 2;
constexpr double least_cosine = 0.9, easy_cosine = 0.985;  // of the tangent's turn in a step
constexpr double sharp_corner =
    1e-4;  // a step this short may turn by any angle, as where an orbit first touches a kink
constexpr int most_steps = 2000;
/// In chaos an unstable cycle turns back and forth without end, with a tiny stable stretch at each turn.
constexpr int most_turns = 3;
constexpr double hopeless = 15;  // a log multiplier beyond which an unstable cycle is not followed
constexpr double at_edge = 1e-9, near_edge = 1e-5;
constexpr double bracket_tolerance = 1e-7, event_tolerance = 1e-10;  // of a test
constexpr double same_zero = 1e-4;                                   // tests this small vanish together
constexpr double event_agreement = 3e-8;                             // of its place on two meshes
constexpr int most_bisections = 3;
constexpr double near_one = 1, touching_one = 5e-4;  // logarithms of a multiplier
constexpr double least_merging_power = 1.5, most_merging_power = 3;
constexpr double beyond_end = 5e-4;  // where the successor of a merging cycle is sought
constexpr double converged_drift = 2e-6, stuck_drift = 1e-3, slow_drift = 1e-2, longest_period_ratio = 300;
constexpr double small_drift = 3e-3;  // below which the mesh is made finer
constexpr double least_drift_decay = 0.3;
constexpr double closing = 1e-3;  // relative, in the period and the means
}  // namespace cycle_trace_control

class CycleTracer {
 public:
  CycleTracer(CycleStepper& stepper, const Line& line, const CycleTraceOptions& options)
      : stepper_(stepper), line_(line), options_(options) {}

  CycleTrace run(CyclePoint start) {
    using namespace cycle_trace_control;
    least_period_ = start.orbit().duration();
    begin_branch(std::move(start));
    double length = first_step;
    for (int steps = 0; !has_ended_ && !stepper_.is_exhausted() && !is_at_end(); ++steps) {
      check_cancelled();
      const Turn turn = turn_ahead();
      if (turn.is_merger) {
        merge(turn.distance);
        break;
      }
      length = std::min({length, turn.distance / 2, longest_step(last()), options_.max_step / std::abs(speed(last()))});
      if (steps > most_steps || length < shortest_step) {
        const bool has_cause = steps <= most_steps && stepper_.last_outcome != cycle::Correction::converged;
        give_up(has_cause ? to_string(stepper_.last_outcome) : "its steps became too short");
        break;
      }
      length = try_step(length);
    }
    end_branch();
    return std::move(trace_);
  }

 private:
  OrbitBranch& branch() { return trace_.branches.back(); }
  const CyclePoint& last() { return branch().points.back(); }
  double place(const CyclePoint& point) const { return line_.place_of(stepper_.position(point.orbit())); }
  double speed(const CyclePoint& point) const { return dot(parameter_part(point.tangent), line_.heading()); }
  /// To the end of the line that a point heads for.
  double room(const CyclePoint& point) const { return speed(point) > 0 ? line_.extent() - place(point) : place(point); }
  static bool is_stable(const CyclePoint& point) { return instability(point.solved) < 0; }

  void begin_branch(CyclePoint point) {
    trace_.branches.emplace_back().places.push_back(place(point));
    branch().points.push_back(std::move(point));
  }

  void append(CyclePoint point, double length) {
    branch().steps.push_back(length);
    branch().places.push_back(place(point));
    branch().points.push_back(std::move(point));
  }

  // The points at its ends lie on events, so the one that is furthest from them decides.
  void end_branch() {
    double clearest = 0;
    for (const CyclePoint& point : branch().points) {
      if (const double own = instability(point.solved); !(std::abs(own) < std::abs(clearest))) clearest = own;
    }
    branch().stable = clearest < -unclear_cycle_test;
    if (branch().points.size() < 2) trace_.branches.pop_back();
  }

  /// Returns the length for the next try.
  double try_step(double length) {
    using namespace cycle_trace_control;
    std::optional<CyclePoint> next;
    const double to_edge = room(last()) / std::abs(speed(last()));
    if (length < to_edge) next = stepper_.step(last(), length, CycleStepper::Mesh::adapt);
    if (length >= to_edge || (next && (place(*next) < 0 || place(*next) > line_.extent()))) {
      length = std::min(length, to_edge);
      next = step_to_edge(length);
    }
    if (!next || runs_round_twice(next->orbit())) return length / 3;
    if (stepper_.last_turn < least_cosine && length > sharp_corner) return length / 2;
    METACOEX_TRACE("cycles", "at {:.10f}, speed {:.1e}: period {:.6g}, {} intervals, largest log multiplier {:.3g}",
                   place(*next), speed(*next), next->orbit().duration(), next->orbit().intervals(),
                   next->solved.floquet.largest());
    const bool was_easy = stepper_.last_turn > easy_cosine;
    const std::vector<CycleTest> crossing = tests_that_cross(last().solved, next->solved);
    if (speed(last()) * speed(*next) < 0) ++turns_;
    if (!needs_event(crossing, *next)) {
      append(std::move(*next), length);
    } else if (!add_event(crossing, std::move(*next), length)) {
      return length / 3;
    }
    unstable_steps_ = is_stable(last()) ? 0 : unstable_steps_ + 1;
    least_period_ = std::min(least_period_, last().orbit().duration());
    if (double& fineness = branch().points.back().solved.orbit.fineness;
        homoclinic_drift(last()) < small_drift || nearly_repeats(last().orbit()))
      fineness = std::max(fineness, fineness_near_ends);
    check_for_loop();
    return was_easy ? length * step_growth : length;
  }

  std::optional<CyclePoint> step_to_edge(double length) {
    CyclePoint guess = last();
    const double sign = speed(guess) > 0 ? 1 : -1;
    advance(guess.solved.orbit, guess.tangent, length, stepper_.window.scales);
    guess.solved.orbit.axes = stepper_.window.values(sign > 0 ? line_.to : line_.from);
    guess.tangent = {{}, {}, {sign * line_.heading().x, sign * line_.heading().y}};
    std::optional<CyclePoint> reached = stepper_.correct(std::move(guess), CycleStepper::Mesh::adapt);
    // The two tangents may be on different meshes, so only their speeds along the line are compared.
    if (reached)
      stepper_.last_turn = std::sqrt(std::min(speed(*reached) / speed(last()), speed(last()) / speed(*reached)));
    return reached;
  }

  bool needs_event(const std::vector<CycleTest>& crossing, const CyclePoint& next) {
    const auto falls = [&](const CycleTest& test) { return test.value(next.solved) < 0; };
    const bool may_hide_stable =
        std::any_of(crossing.begin(), crossing.end(), falls) && !std::all_of(crossing.begin(), crossing.end(), falls);
    return !crossing.empty() && (options_.all_events || is_stable(last()) || is_stable(next) || may_hide_stable);
  }

  /// False if the step must be shorter, as when it holds two different events.
  bool add_event(const std::vector<CycleTest>& crossing, CyclePoint next, double length) {
    using namespace cycle_trace_control;
    const CycleTest test = crossing[0];
    const auto value = [&](const cycle::Solved& cycle) { return test.value(cycle); };
    std::optional<CycleStepper::Zero> zero =
        stepper_.find_zero(last(), length, value(next.solved), value, bracket_tolerance);
    if (!zero) return false;
    const bool jumps = std::abs(zero->value) > same_zero;
    const auto is_elsewhere = [&](const CycleTest& other) {
      return std::abs(other.value(zero->point.solved)) > same_zero;
    };
    if ((jumps || std::any_of(crossing.begin(), crossing.end(), is_elsewhere)) && length > sharp_corner) return false;

    CycleEvent event{EventKind::kink, place(zero->point), zero->point, test};
    const bool turns = speed(last()) * speed(next) < 0;
    if (!jumps) classify(event, turns);
    if (event.test.kind == CycleTest::Kind::near_one && nearly_repeats(event.point.orbit())) {
      merge(zero->length);  // the error of the mesh has turned the merger into a fold
      return true;
    }
    event.of_stable = is_stable(last()) || is_stable(next);
    event.stable_below = is_stable(last()) ? speed(last()) > 0 : speed(next) < 0;
    if (!jumps) refine(event, zero->slope);
    METACOEX_TRACE("cycles", "{} at {:.10g} along the line", to_string(event.kind), event.place);
    trace_.events.push_back(std::move(event));
    // At a branch point the tangent is not determined, so the next branch begins with the step that led over it.
    CyclePoint joint = zero->point;
    if (joint.tangent.u.size() == last().tangent.u.size() && trace_.events.back().kind == EventKind::cycle_branch)
      joint.tangent = last().tangent;
    append(joint, zero->length);
    end_branch();
    begin_branch(std::move(joint));
    append(std::move(next), length - zero->length);
    return true;
  }

  static void classify(CycleEvent& event, bool turns) {
    if (event.test.kind != CycleTest::Kind::ranked) {
      event.kind = event.test.kind == CycleTest::Kind::growth ? EventKind::cycle_invasion : EventKind::range;
      return;
    }
    event.test = test_following(event.point.solved.floquet.multipliers[event.test.index]);
    event.kind = event.test.kind == CycleTest::Kind::complex_pair     ? EventKind::torus
                 : event.test.kind == CycleTest::Kind::near_minus_one ? EventKind::doubling
                 : turns                                              ? EventKind::cycle_fold
                                                                      : EventKind::cycle_branch;
  }

  /// Locates the event again on finer meshes, until its place stays the same.
  void refine(CycleEvent& event, double slope) {
    using namespace cycle_trace_control;
    const auto value = [&](const cycle::Solved& cycle) { return event.test.value(cycle); };
    std::optional<CyclePoint> point = event.point;
    for (int i = 0; i < most_bisections && 2 * point->orbit().intervals() <= most_intervals(point->orbit()); ++i) {
      bisect(point->solved.orbit, {&point->tangent, 1});
      point = stepper_.correct(std::move(*point), CycleStepper::Mesh::keep);
      std::optional<CycleStepper::Zero> zero =
          point ? stepper_.find_zero_nearby(std::move(*point), slope, value, event_tolerance) : std::nullopt;
      if (!zero) return;
      point = std::move(zero->point);
      if (std::abs(std::exchange(event.place, place(*point)) - place(*point)) < event_agreement) return;
    }
  }

  // Where a doubled or asymmetric cycle merges with the simpler one from which it arose, the parameter turns as at a
  // fold. But the multiplier only touches 1: its logarithm falls as the square of the speed, and at a fold in
  // proportion to it. Steps approach each turn by halves until they can tell which it is, since one across a merger
  // could land on the simpler cycle.
  struct Turn {
    double distance = infinity;  // along the tangent
    bool is_merger = false;
  };

  Turn turn_ahead() {
    using namespace cycle_trace_control;
    const std::vector<CyclePoint>& points = branch().points;
    if (points.size() < 2) return {};
    const CyclePoint& before = points[points.size() - 2];
    const CycleTest test{CycleTest::Kind::near_one};
    const double value = test.value(last().solved);
    const double slowing = speed(last()) / speed(before);
    const double shrinking = value / test.value(before.solved);
    if (!(slowing > 0 && slowing < 1 && shrinking > 0 && shrinking < 1 && std::abs(value) < near_one)) return {};
    const double power = std::log(shrinking) / std::log(slowing);
    const bool is_square = power > least_merging_power && power < most_merging_power;
    if (std::abs(value) < touching_one && !is_square) return {};
    return {branch().steps.back() * slowing / (1 - slowing), is_square && std::abs(value) < touching_one};
  }

  /// The parameter is near its turn, so it has half as far to go as its present speed would take it.
  void merge(double distance) {
    cycle::Orbit simpler = last().orbit();
    advance(simpler, last().tangent, distance, {});
    end_with(std::move(simpler), std::abs(speed(last())) * distance / 2);
  }

  void end_with(cycle::Orbit successor, double remaining = 0) {
    const double beyond =
        place(last()) + std::copysign(2 * remaining + cycle_trace_control::beyond_end * line_.extent(), speed(last()));
    trace_.successor = {std::move(successor), std::clamp(beyond, 0.0, line_.extent())};
    has_ended_ = true;
  }

  bool is_at_end() {
    using namespace cycle_trace_control;
    const CyclePoint& point = last();
    const bool is_hopeless =
        unstable_steps_ > options_.most_unstable_steps ||
        (!options_.all_events && (turns_ > most_turns || point.solved.floquet.of_residents() > hopeless));
    if (room(point) < at_edge || (is_hopeless && !is_stable(point))) return true;
    if (const Amplitude amplitude(point);
        !point.orbit().field->has_seasons && amplitude.value < hopf_amplitude && amplitude.slope < 0)
      return true;
    if (std::optional<cycle::Orbit> rest = orbit_without_leavers(stepper_, point)) {
      end_with(std::move(*rest));
      return true;
    }
    const bool is_long = point.orbit().duration() > longest_period_ratio * least_period_;
    return ends_on_saddles(is_long ? slow_drift : converged_drift);
  }

  // The drift falls like a power of the period, or faster. If it falls as T^-k, what remains of the way is drift/k.
  bool ends_on_saddles(double largest_drift) {
    using namespace cycle_trace_control;
    const std::vector<CyclePoint>& points = branch().points;
    const double drift = homoclinic_drift(last());
    if (points.size() < 2 || !(drift < largest_drift)) return false;
    const CyclePoint& before = points[points.size() - 2];
    const double decay =
        std::log(homoclinic_drift(before) / drift) / std::log(last().orbit().duration() / before.orbit().duration());
    if (drift > converged_drift && !(decay > least_drift_decay)) return false;
    const double remaining = decay > least_drift_decay ? drift / decay : 0;
    if (remaining + near_edge > room(last()) || !(is_stable(last()) || options_.all_events)) return true;
    const CycleTest test{CycleTest::Kind::period, 0, std::log(last().orbit().duration())};
    // Where the drift is at the level of rounding, an earlier point tells from which side the end is approached.
    const bool rises = branch().places.back() == branch().places[0] ? speed(last()) > 0 : last_clear_move() > 0;
    trace_.events.push_back({EventKind::homoclinic, place(last()) + (rises ? remaining : -remaining), last(), test,
                             is_stable(last()), rises});
    return true;
  }

  double last_clear_move() {
    const std::vector<double>& places = branch().places;
    for (auto earlier = places.rbegin(); earlier != places.rend(); ++earlier) {
      if (std::abs(places.back() - *earlier) > cycle_trace_control::near_edge) return places.back() - *earlier;
    }
    return places.back() - places[0];
  }

  void give_up(std::string_view cause) {
    using namespace cycle_trace_control;
    METACOEX_TRACE("cycles", "the branch stops at {:.10g} along the line: {}", place(last()), cause);
    if (ends_on_saddles(stuck_drift) || room(last()) < near_edge || !(instability(last().solved) < -unclear_cycle_test))
      return;
    trace_.failure = "a stable cycle could not be followed further, since " + std::string(cause);
  }

  void check_for_loop() {
    const OrbitBranch& first = trace_.branches[0];
    const std::vector<double>& places = branch().places;
    const double before = places[places.size() - 2] - first.places[0];
    const double after = places.back() - first.places[0];
    const double direction = speed(first.points[0]);
    if (!(before * direction < 0 && after * direction >= 0)) return;
    const auto offset = [&](const cycle::Solved& cycle) {
      return line_.place_of(stepper_.position(cycle.orbit)) - first.places[0];
    };
    const std::optional<CycleStepper::Zero> zero =
        stepper_.find_zero(branch().points[places.size() - 2], branch().steps.back(), after, offset,
                           cycle_trace_control::bracket_tolerance);
    const model::Equations& equations = stepper_.solver.equations();
    const auto measures = [&](const CyclePoint& point) {
      return measure(equations, stepper_.solver.values, point.orbit());
    };
    if (zero && difference(equations, measures(zero->point), measures(first.points[0])) < cycle_trace_control::closing)
      has_ended_ = trace_.is_closed = true;
  }

  CycleStepper& stepper_;
  const Line& line_;
  const CycleTraceOptions& options_;
  CycleTrace trace_;
  double least_period_ = 0;
  int unstable_steps_ = 0;
  int turns_ = 0;
  bool has_ended_ = false;
};

}  // namespace

CycleTrace trace_cycle(CycleStepper& stepper, const Line& line, CyclePoint start, const CycleTraceOptions& options) {
  return CycleTracer(stepper, line, options).run(std::move(start));
}

}  // namespace metacoex::continuation

#include "continuation/tracer.hpp"

#include <algorithm>
#include <utility>

#include "continuation/departure.hpp"
#include "continuation/mirror.hpp"
#include "continuation/root.hpp"

namespace metacoex::continuation {
namespace {

using Kind = Test::Kind;
using End = Trace::End;
using Place = Point<double>;

constexpr double least_step = 1e-11;
constexpr double corner_step = 1e-8;  // below which a bend or a near miss is stepped over
constexpr double blur = 1e-6;         // how far rounding may move a point along a nearly neutral line

Spot in_window(const Place& point, const Move<double>& move) {
  return {move[point.unknowns()], move[point.unknowns() + 1]};
}

/// Linear, but in logarithms for a far sink, which can change by decades in a step.
Place predict(const Place& from, double step) {
  Place point = from;
  point.slack = 0;
  point.advance(from.tangent, step);
  for (int i = 0; i < from.unknowns(); ++i) {
    const double change = step * from.tangent[i] / from.state.totals[i];
    if (change < -0.85) point.state.totals[i] = from.state.totals[i] * std::exp(change);
  }
  return point;
}

}  // namespace

/// One trace in the making.
class Tracer::Walk {
 public:
  Walk(Tracer& tracer, Place start, const TraceOptions& options)
      : tracer_(tracer),
        gauges_(tracer.gauges_),
        options_(options),
        watch_(gauges_, start, options.watch),
        step_(std::min(options.first_step, gauges_.frame.length() / 50)) {
    trace_.points.push_back(std::move(start));
  }

  Trace run() {
    if (!watch_.read(last(), readings_)) return trace_;
    for (const Watch::Reading& reading : readings_) signs_.push_back(reading.sign);
    std::optional<End> end = is_ruled_out(readings_) ? std::optional(End::ruled_out) : std::nullopt;
    while (!end) {
      end = count(trace_.points) >= options_.max_points ? End::too_long : step_ < least_step ? End::stuck : try_step();
    }
    trace_.end = *end == End::stuck && is_all_but_at_edge() ? End::edge : *end;
    trace_.stable = true;
    for (int i = 0; i < count(signs_); ++i)
      trace_.stable = trace_.stable && (signs_[i] <= 0 || test(i).kind == Kind::level);
    return std::move(trace_);
  }

 private:
  Place& last() { return trace_.points.back(); }
  Test test(int i) const { return watch_.tests()[i]; }
  const std::optional<Test>& condition() const { return options_.watch.condition; }
  int dimension() const { return gauges_.frame.dimension(); }
  CorrectorOptions usual() const { return {true, options_.on_branch_points, false}; }

  std::optional<End> shorten(double factor = 0.4) {
    step_ *= factor;
    return std::nullopt;
  }

  /// On the line of a swap every equilibrium is neutral, and only its far end matters.
  bool is_swapping(const Place& point) const {
    return options_.entered_at && std::abs(point.t[0] - *options_.entered_at) < gauges_.frame.resolution();
  }

  bool is_ruled_out(const Watch::Readings& readings) {
    for (int i = 0; i < count(readings); ++i) {
      if (test(i).kind == Kind::eigenvalue && is_swapping(last())) continue;
      if (readings[i].sign > 0 && signs_[i] >= 0 && watch_.forbids(test(i))) return true;
    }
    return false;
  }

  std::optional<End> try_step() {
    const double reach = length_to_edge();
    if (reach < least_step) return End::edge;
    step_ = std::min(
        {step_, options_.max_step * (gauges_.frame.is_circle() ? 2 : 1) * gauges_.frame.length() / speed(), 0.1});
    const Departure departure =
        find_departure(gauges_.system.structure(), last(), 1.3 * std::min(std::max(step_, earlier_step_), reach));
    if (departure.rest && departure.distance < reach) {
      if (leave(departure)) return End::exit;
      step_ = std::min(step_, 0.75 * departure.distance);
    }

    if (meet_mirror_image(std::min(2 * step_, reach))) return End::turn;

    const double step = std::min(step_, reach);
    const bool to_edge = reach <= step_;
    const Place predicted = predict(last(), step);
    Place next = predicted;
    const bool found = to_edge ? correct_on_edge(next) : tracer_.corrector.correct(next, as_span(condition()), usual());
    if (found && outside(next) && !correct_on_edge(next)) return shorten();
    step_ = step;
    const double strain = found ? strain_of(predicted, next) : infinity;
    if (strain > 1 || !watch_.read(next, next_readings_)) return shorten(std::clamp(0.8 / strain, 0.25, 0.7));
    if (is_ruled_out(next_readings_)) {
      // From an event, the first step may have passed over a short stretch that is stable.
      return trace_.points.size() == 1 && ++retries_ <= 2 ? shorten(0.02) : End::ruled_out;
    }
    const bool turned = dimension() == 1 && has_turned(next);
    if (const int crossed = first_crossed(next); crossed >= 0) return cross(std::move(next), crossed, turned);
    if (turned) return turn(next);
    if (step_ > 4e-3 && passes_cusp(next)) return shorten();
    if (step_ > corner_step && may_have_touched_zero(last().norm(last().move_to(next)))) return shorten(0.5);
    if (dimension() == 2 && closes(next)) return End::closed;
    const bool on_edge = is_on_edge(next);
    accept(std::move(next));
    step_ *= std::clamp(0.8 / strain, 0.8, 2.5);
    return on_edge && length_to_edge() < least_step ? std::optional(End::edge) : std::nullopt;
  }

  double speed() { return std::max(length(in_window(last(), last().tangent)), 1e-9); }

  double length_to_edge() {
    double reach = infinity;
    for (int d = 0; d < dimension(); ++d) {
      const double rate = last().tangent[last().unknowns() + d];
      if (std::abs(rate) > 1e-7)
        reach = std::min(reach, ((rate > 0 ? gauges_.frame.length() : 0) - last().t[d]) / rate);
    }
    return reach;
  }

  double margin(const Place& point, int d) const { return std::min(point.t[d], gauges_.frame.length() - point.t[d]); }
  int nearest_edge(const Place& point) const { return dimension() == 2 && margin(point, 1) < margin(point, 0) ? 1 : 0; }
  bool outside(const Place& point) const { return margin(point, nearest_edge(point)) < -1e-13; }
  bool is_on_edge(const Place& point) const { return margin(point, nearest_edge(point)) < 1e-13; }

  bool is_all_but_at_edge() {
    if (gauges_.window.room(gauges_.frame.spot(last().t)) < edge_zone / 8) return true;
    return margin(last(), nearest_edge(last())) < 1e-9 && trace_.points.size() > 1;
  }

  bool correct_on_edge(Place& point) {
    const int d = nearest_edge(point);
    const double edge = point.t[d] < gauges_.frame.length() / 2 ? 0 : gauges_.frame.length();
    point.t[d] = edge;
    point.tangent.assign(point.tangent.size(), 0);
    point.tangent[point.unknowns() + d] = edge == 0 ? -1 : 1;
    if (!tracer_.corrector.correct(point, as_span(condition()), usual())) return false;
    point.t[d] = edge;
    return !outside(point);
  }

  /// Above 1 if the step was too long; it grows in proportion to the step.
  double strain_of(const Place& predicted, const Place& next) {
    const Place& from = last();
    const double turn =
        std::acos(std::clamp(from.dot(from.tangent, next.tangent) / from.norm(next.tangent), -1.0, 1.0));
    const double missed = std::max(0.0, from.norm(predicted.move_to(next)) - blur) / (step_ + corner_step);
    if (step_ < corner_step) return missed > 10 ? infinity : 0;
    double strain = std::max(turn, 2 * missed) / (options_.max_turn * (gauges_.frame.is_circle() ? 2 : 1));
    if (dimension() == 2) {
      const Spot chord = in_window(from, from.move_to(next));
      for (const Move<double>* tangent : {&from.tangent, &next.tangent}) {
        const double sag =
            std::abs(continuation::cross(chord, in_window(from, *tangent))) / (length(chord) + 1e-300) * step_ / 4;
        raise(strain, std::sqrt(sag / options_.max_sag));
      }
    }
    return std::isnan(strain) ? infinity : strain;
  }

  bool has_turned(const Place& next) {
    return !is_swapping(next) && last().tangent[next.unknowns()] * next.tangent[next.unknowns()] < 0;
  }

  /// The test that, by linear interpolation, changes sign first; or -1.
  int first_crossed(const Place& next) const {
    int first = -1;
    double earliest = infinity;
    for (int i = 0; i < count(signs_); ++i) {
      if (signs_[i] * next_readings_[i].sign >= 0 || (test(i).kind == Kind::eigenvalue && is_swapping(next))) continue;
      const double fraction = readings_[i].value / (readings_[i].value - next_readings_[i].value);
      if (fraction < earliest) first = i;
      earliest = std::min(earliest, fraction);
    }
    return first;
  }

  // The parabola through the last three readings must not bulge much of the way to zero within the step.
  bool may_have_touched_zero(double step) const {
    for (int i = 0; i < count(earlier_readings_); ++i) {
      const int sign = readings_[i].sign;
      if (sign == 0 || sign != next_readings_[i].sign || test(i).kind == Kind::kink) continue;
      const double before = sign * earlier_readings_[i].value;
      const double from = sign * readings_[i].value;
      const double to = sign * next_readings_[i].value;
      const double bend = ((to - from) / step - (from - before) / earlier_step_) / (step + earlier_step_) * step * step;
      const double lowest_at = 0.5 - (to - from) / (2 * bend);
      if (bend > 0 && lowest_at > 0 && lowest_at < 1 && from - bend * lowest_at * lowest_at < 0.6 * std::min(from, to))
        return true;
      if (bend > 8 * std::max(from, to)) return true;
    }
    return false;
  }

  void accept(Place next) {
    earlier_step_ = last().norm(last().move_to(next));
    add_cusp_before(next);
    update_units(gauges_.system.equations(), next, std::exp(-20 * length(in_window(next, last().move_to(next)))));
    earlier_readings_ = std::exchange(readings_, next_readings_);
    for (int i = 0; i < count(signs_); ++i) {
      if (readings_[i].sign != 0 && !(test(i).kind == Kind::eigenvalue && is_swapping(next)))
        signs_[i] = readings_[i].sign;
    }
    trace_.points.push_back(std::move(next));
  }

  /// The point between the last and `far` at which a function of corrected points changes sign.
  std::optional<Place> locate(const Place& far, double near_value, double far_value, const CorrectorOptions& options,
                              const std::function<std::optional<double>(Place&)>& value_of) {
    const Place near = last();
    std::array<Place, 2> ends{near, far};
    std::optional<Place> best;
    Bracket bracket(near_value, far_value);
    double smallest = infinity;
    while (!bracket.is_narrow(1e-14 / (near.norm(near.move_to(far)) + 1e-300))) {
      std::optional<Place> point = tracer_.across_chord(ends[0], ends[1], bracket.next(), condition(), options);
      const std::optional<double> value = point ? value_of(*point) : std::nullopt;
      if (!point || !value) return bracket.is_narrow(1e-4) ? best : std::nullopt;
      if (std::abs(*value) < smallest) best = point;
      smallest = std::min(smallest, std::abs(*value));
      if (*value == 0) break;
      ends[bracket.update(*value)] = std::move(*point);
    }
    return best ? best : near;
  }

  std::optional<End> cross(Place next, int crossed, bool turned) {
    for (int round = 0; round < 8; ++round) {
      const Test wanted = test(crossed);
      if (readings_[crossed].sign == 0) break;  // the last point is on it
      const bool real_without_turn = wanted.kind == Kind::eigenvalue && dimension() == 1 && !turned;
      const auto value_of = [&](Place& point) -> std::optional<double> {
        if (!watch_.release_idle_kinks(point)) return std::nullopt;
        const double value = gauges_.value(wanted);
        if (std::isnan(value)) return std::nullopt;
        return std::abs(value) < gauges_.noise(wanted) / 1000 ? 0 : value;
      };
      std::optional<Place> found = locate(next, readings_[crossed].value, next_readings_[crossed].value,
                                          {true, options_.on_branch_points || real_without_turn, true}, value_of);
      if (!found) return shorten();
      // A step can hold two turns, so a fold is also told by the branch standing still there.
      const auto pace = [](const Place& point) { return std::abs(point.tangent[point.unknowns()]); };
      turned = turned || (dimension() == 1 && pace(*found) < 0.02 * std::max(pace(last()), pace(next)));
      next = std::move(*found);
      gauges_.visit(next);
      if (wanted.kind == Kind::growth || wanted.kind == Kind::eigenvalue)
        next.slack = 4 * std::abs(gauges_.value(wanted));
      if (!watch_.read(next, next_readings_)) return shorten();
      next_readings_[crossed].sign = 0;
      const int earlier = first_crossed(next);
      if (earlier < 0) {
        add_cusp_before(next);
        trace_.points.push_back(std::move(next));
        break;
      }
      crossed = earlier;
      turned = dimension() == 1 && has_turned(next) && test(crossed).kind == Kind::eigenvalue;
    }
    trace_.test = test(crossed);
    trace_.turned = turned;
    return End::crossing;
  }

  /// The cubic through two points with their tangents, where the frame's coordinates move least.
  Place turning_point(const Place& next) {
    const Place& from = last();
    const Spot before = in_window(from, from.tangent);
    const Spot after = in_window(from, next.tangent);
    const double x = length(before) / (length(before) + length(after));
    const double step = from.norm(from.move_to(next));
    Place point = between(from, next, x * x * (3 - 2 * x));
    point.advance(from.tangent, step * x * (1 - x) * (1 - x));
    point.advance(next.tangent, -step * x * x * (1 - x));
    return point;
  }

  // A turn with no eigenvalue crossing is the tip of a pitchfork, seen from one of its prongs.
  std::optional<End> turn(const Place& next) {
    if (step_ > 3e-3 * gauges_.frame.length() && step_ > 1e-4) return shorten();
    const Place tip = turning_point(next);
    trace_.beyond = tip;
    trace_.beyond->t[0] += std::copysign(
        std::max({std::abs(tip.t[0] - last().t[0]), std::abs(tip.t[0] - next.t[0]), 1e-6 * gauges_.frame.length()}),
        last().tangent[tip.unknowns()]);
    trace_.points.push_back(tip);
    return End::turn;
  }

  bool meet_mirror_image(double reach) {
    if (!condition() || condition()->kind != Kind::singular || options_.on_branch_points) return false;
    std::optional<MirrorEnd> end = find_mirror_end(tracer_.corrector, last(), *condition(), reach);
    if (!end) return false;
    const Spot chord = spot_of(end->tip) - spot_of(last());
    const bool straight =
        std::abs(continuation::cross(chord, in_window(last(), last().tangent))) < 2 * options_.max_sag * speed();
    if (!straight || outside(end->tip) || !watch_.read(end->near, next_readings_) || first_crossed(end->near) >= 0) {
      step_ = std::min(step_, last().norm(last().move_to(end->tip)) / 2);
      return false;
    }
    trace_.points.push_back(std::move(end->tip));
    return true;
  }

  bool passes_cusp(const Place& next) {
    return condition() && condition()->kind == Kind::singular &&
           dot(in_window(next, last().tangent), in_window(next, next.tangent)) < 0;
  }

  void add_cusp_before(const Place& next) {
    if (!passes_cusp(next)) return;
    const Spot heading = in_window(next, last().tangent);
    const auto along = [&](const Place& point) { return dot(heading, in_window(point, point.tangent)); };
    // The place is stationary there, so a rough tangent locates it well. Where two mirror images meet, it is singular.
    const double small = 1e-7 * length(heading);
    const std::optional<Place> cusp =
        locate(next, along(last()), along(next), {true, options_.on_branch_points, true},
               [&](Place& point) { return std::abs(along(point)) < small ? 0 : along(point); });
    const Place estimate = turning_point(next);
    trace_.points.push_back(cusp && length(spot_of(*cusp) - spot_of(estimate)) < 1e-5 ? *cusp : estimate);
    trace_.cusps.push_back(count(trace_.points) - 1);
  }

  bool closes(const Place& next) {
    const Place& first = trace_.points[0];
    if (trace_.points.size() < 5 || first.sides != next.sides) return false;
    const Move<double> chord = last().move_to(next);
    const double fraction = last().dot(chord, last().move_to(first)) / last().dot(chord, chord);
    if (fraction <= 0 || fraction > 1 || last().dot(first.tangent, chord) <= 0) return false;
    const std::optional<Place> point = tracer_.across_chord(last(), next, fraction, condition(), usual());
    if (!point || first.norm(first.move_to(*point)) > 1e-6) return false;
    Place again = first;
    add_cusp_before(again);
    trace_.points.push_back(std::move(again));
    return true;
  }

  /// Tries to end the trace where a population leaves, with no other event on the way.
  bool leave(const Departure& departure) {
    // A fold's equations degenerate as a population vanishes, so there the end comes from the points before it.
    const bool folding = condition() && condition()->kind == Kind::singular;
    const std::optional<Forecast> forecast = folding ? forecast_exit(trace_.points, departure) : std::nullopt;
    const bool struggling = step_ < 0.3 * departure.distance;
    const bool foreseen =
        forecast && length(forecast->spot - spot_of(last())) < 1e-4 && forecast->error < (struggling ? 1e-5 : 1e-9);
    const bool upon_it = foreseen || departure.distance < 1e-6 * gauges_.frame.length();
    if (!upon_it && condition() && condition()->kind != Kind::growth) return false;
    std::optional<Exit> exit = locate_exit(gauges_, tracer_.corrector, last(), departure, condition());
    if (!exit || !(upon_it || (exit->exact && !outside(exit->point) && is_clear_up_to(*exit, departure)))) return false;
    Place end = extrapolate(last(), departure);
    end.t = foreseen ? std::array{forecast->spot.x, forecast->spot.y} : exit->point.t;
    trace_.points.push_back(std::move(end));
    trace_.test = exit->growth;
    trace_.beyond = std::move(exit->point);
    return true;
  }

  bool is_clear_up_to(Exit& exit, const Departure& departure) {
    if (dimension() == 2) {
      const Spot chord{exit.point.t[0] - last().t[0], exit.point.t[1] - last().t[1]};
      const double sag = std::abs(continuation::cross(chord, in_window(last(), last().tangent))) / speed() / 4;
      if (sag > options_.max_sag) return false;
    }
    if (is_swapping(exit.point)) return true;
    // The kinks and levels of the two supports are numbered differently, so with those the last stretch must be short.
    if ((!last().sides.empty() || options_.watch.levels) && departure.distance > 1e-5) return false;
    Watch there(gauges_, exit.point, {exit.growth, options_.watch.unstable_too, false});
    Watch::Readings readings;
    if (!there.read(exit.point, readings)) return false;
    const auto positive = [](const Watch& watch, const Watch::Readings& all, Kind kind) {
      int number = 0;
      for (int i = 0; i < count(all); ++i) number += watch.tests()[i].kind == kind && all[i].sign > 0 ? 1 : 0;
      return number;
    };
    const int lost = positive(watch_, readings_, Kind::eigenvalue) - positive(there, readings, Kind::eigenvalue);
    return positive(watch_, readings_, Kind::growth) == positive(there, readings, Kind::growth) &&
           (lost == 0 || (lost == 1 && departure.distance < 1e-3));
  }

  Tracer& tracer_;
  Gauges<double>& gauges_;
  const TraceOptions& options_;
  Watch watch_;
  Trace trace_;
  double step_;
  double earlier_step_ = 0;
  int retries_ = 0;
  std::vector<int> signs_;  // the last that were clear
  Watch::Readings earlier_readings_, readings_, next_readings_;
};

Trace Tracer::trace(Point<double> start, const TraceOptions& options) {
  return Walk(*this, std::move(start), options).run();
}

bool Tracer::passes_through(const std::vector<Point<double>>& line, const Point<double>& point,
                            std::optional<Test> condition, const CorrectorOptions& options) {
  const auto spot = [](const Point<double>& of) { return Spot{of.t[0], of.t[1]}; };
  for (int i = 0; i + 1 < count(line); ++i) {
    const Point<double>& a = line[i];
    const Point<double>& b = line[i + 1];
    if (distance(spot(point), spot(a), spot(b)) > (condition ? 1e-3 : gauges_.frame.resolution())) continue;
    const Move<double> chord = a.move_to(b);
    const double fraction = std::clamp(a.dot(chord, a.move_to(point)) / (a.dot(chord, chord) + 1e-300), 0.0, 1.0);
    const double gap = a.norm(between(a, b, fraction).move_to(point));
    if (gap < 1e-7) return true;
    if (gap > 0.2 * a.norm(chord)) continue;
    const std::optional<Point<double>> there = across_chord(a, b, fraction, condition, options);
    if (!there || a.norm(there->move_to(point)) < 1e-6 + 1e-3 * a.norm(chord)) return true;
  }
  return false;
}

std::optional<Point<double>> Tracer::across_chord(const Point<double>& a, const Point<double>& b, double fraction,
                                                  std::optional<Test> condition, const CorrectorOptions& options) {
  Point<double> point = between(a, b, fraction);
  // The chord of two points that nearly coincide is mostly rounding.
  const Move<double> chord = a.move_to(b);
  if (a.norm(chord) > 1e-7) point.tangent = chord;
  if (!corrector.correct(point, as_span(condition), options)) return std::nullopt;
  return point;
}

}  // namespace metacoex::continuation

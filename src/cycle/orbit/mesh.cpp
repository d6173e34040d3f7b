#include "cycle/orbit/mesh.hpp"

#include <algorithm>
#include <numeric>

#include "cycle/field/short_seasons.hpp"

namespace metacoex::cycle {
namespace {

// All of these are tuned.
constexpr double wanted_defect = 4e-4;  // times the interval's length; it gives errors of about 1e-8 in a whole orbit
constexpr double largest_rise = 1.5;    // of a log density in one interval, near its peak
constexpr double depth_of_influence = 10;  // below the peak, over which that may be e times as large
constexpr double most_parts = 16;
constexpr double steps_of_short_season = 2;  // in one interval
constexpr double largest_length_ratio = 2.5;
constexpr double fewest_intervals = 12;  // in a period, or in a year
constexpr double interval_multiple = 4;  // of a mesh without switches, so that its bisection fills whole batches

/// A nondecreasing function, linear between its knots and continued periodically, and its inverse.
class IntervalCount {
 public:
  IntervalCount(const std::vector<double>& ends, const std::vector<double>& demand) {
    times_.insert(times_.end(), ends.begin(), ends.end());
    std::partial_sum(demand.begin(), demand.end(), std::back_inserter(counts_));
  }

  double until(double time) const { return read(times_, counts_, time); }
  double time_of(double intervals) const { return read(counts_, times_, intervals); }

 private:
  static double read(const std::vector<double>& from, const std::vector<double>& to, double at) {
    if (at > from.back()) return to.back() + read(from, to, std::min(at - from.back(), from.back()));
    const auto next = std::lower_bound(from.begin() + 1, from.end() - 1, at) - from.begin();
    const double gap = from[next] - from[next - 1];
    return gap > 0 ? std::lerp(to[next - 1], to[next], (at - from[next - 1]) / gap) : to[next];
  }

  std::vector<double> times_{0}, counts_{0};
};

template <class At>
std::vector<double> values_at_stages(const Orbit& orbit, double origin, const At& at) {
  std::vector<double> values(orbit.offset(orbit.intervals(), 0));
  const std::vector<Interval> mesh = orbit.mesh();
  for (int i = 0; i < orbit.intervals(); ++i) {
    for (int k = 0; k < radau::stages; ++k)
      at(origin + mesh[i].time + radau::node(k) * mesh[i].length, values.data() + orbit.offset(i, k));
  }
  return values;
}

/// Without the values.
Orbit mesh_for(const Orbit& like, const Arcs& found, const IntervalCount& counts) {
  constexpr double slack = 1e-6;  // so that a whole number is not rounded up for its last digit
  Orbit orbit{like.field, like.axes, found.arcs, {}, {}, like.fineness};
  const double multiple = orbit.arcs.size() == 1 ? interval_multiple : 1;
  double from = found.origin;
  for (Arc& arc : orbit.arcs) {
    const double to = found.origin + arc.end;
    const double first = counts.until(from);
    const double wanted = counts.until(to) - first;
    arc.intervals = static_cast<int>(multiple * std::max(1.0, std::ceil(wanted / multiple - slack)));
    double time = from;
    for (int i = 1; i <= arc.intervals; ++i) {
      const double next = i == arc.intervals ? to : counts.time_of(first + wanted * i / arc.intervals);
      orbit.shares.push_back((next - std::exchange(time, next)) / (to - from));
    }
    from = to;
  }
  return orbit;
}

/// The slope of an interval's polynomial at its start (0) or end (1), times the interval's length.
double end_slope(const Orbit& orbit, int interval, int end, int unknown) {
  double sum = 0;
  for (int k = 0; k < radau::stages; ++k)
    sum += radau::end_slopes[end][k + 1] * (orbit.stage(interval, k)[unknown] - orbit.start(interval)[unknown]);
  return sum;
}

}  // namespace

std::vector<double> demand_for_accuracy(FieldValues& values, const Orbit& orbit) {
  const std::vector<Interval> mesh = orbit.mesh();
  values.use(orbit.field, orbit.axes);
  const std::vector<double> peaks = orbit.peaks();
  const ShortSeasons seasons(values);
  std::vector<double> demand;
  demand.reserve(mesh.size());
  for (int i = 0; i < count(mesh); ++i) {
    // Within an arc, the interval before is collocated at this point, so its slope there is the rate.
    const bool starts_arc = i == 0 || mesh[i - 1].arc != mesh[i].arc;
    if (starts_arc)
      values.evaluate(orbit.start(i), mesh[i].phase, orbit.arcs[mesh[i].arc].sides.data(), Field::rate_stage);
    double defect = 0;
    for (int j = 0; j < orbit.size(); ++j) {
      const double rate =
          starts_arc ? values[orbit.field->rates[j]] : end_slope(orbit, i - 1, 1, j) / mesh[i - 1].length;
      update_max(defect, std::abs(end_slope(orbit, i, 0, j) - mesh[i].length * rate));
    }
    double needed = std::pow(defect / wanted_defect, 1.0 / (radau::stages + 1));
    // A density that rises from far below is nearly a straight line in u, and has no defect until it begins to matter.
    for (int j = 0; j < orbit.size(); ++j) {
      const auto [low, high] = std::minmax(orbit.start(i)[j], orbit.stage(i, radau::stages - 1)[j]);
      if (const double parts = (high - low) / largest_rise; parts > needed)
        update_max(needed, parts * std::exp((high - peaks[j]) / depth_of_influence));
    }
    needed *= orbit.fineness;
    update_max(needed, mesh[i].length / steps_of_short_season /
                           seasons.longest_step(mesh[i].phase, mesh[i].phase + mesh[i].length));
    demand.push_back(needed < most_parts ? needed : most_parts);
  }
  return demand;
}

void grade(const Orbit& orbit, std::vector<double>& demand) {
  const std::vector<Interval> mesh = orbit.mesh();
  const int size = count(mesh);
  const double longest = (orbit.field->has_seasons ? 1 : orbit.duration()) / (fewest_intervals / 2) / orbit.fineness;
  for (int i = 0; i < size; ++i) demand[i] = std::max(demand[i], mesh[i].length / longest);
  // Away from a short interval, the lengths may grow in proportion to the distance.
  const auto limit = [&](int from, int to) {
    const double allowed = mesh[from].length / demand[from] + (largest_length_ratio - 1) * mesh[to].length / 2;
    demand[to] = std::max(demand[to], mesh[to].length / allowed);
  };
  for (int i = 0; i < size; ++i) limit(i, (i + 1) % size);
  for (int i = size; i > 0; --i) limit(i % size, i - 1);
  const double total = std::accumulate(demand.begin(), demand.end(), 0.0);
  for (double& own : demand) own *= std::max(1.0, fewest_intervals / total);
}

std::optional<Orbit> orbit_through(FieldValues& values, const Orbit& like, const Path& path,
                                   const std::vector<double>& ends, const std::vector<double>& demand,
                                   Switches wanted) {
  values.use(like.field, like.axes);
  const std::optional<Arcs> found = find_arcs(values, path, wanted);
  if (!found) return std::nullopt;
  Orbit orbit = mesh_for(like, *found, {ends, demand});
  orbit.u = values_at_stages(orbit, found->origin, path.at);
  return orbit;
}

bool remesh(FieldValues& values, Orbit& orbit, const std::vector<double>& demand, std::span<Variation> variations,
            Switches wanted, int laps) {
  const std::vector<Interval> mesh = orbit.mesh();
  const auto reader = [&](const std::vector<double>& of) {
    return [&](double time, double* u) { orbit.interpolate(of, mesh, time, u); };
  };
  Path path{orbit.duration() / laps, reader(orbit.u)};
  std::vector<double> ends;
  for (const Interval& interval : mesh) {
    ends.push_back(interval.time + interval.length);
    for (int k = 0; k < radau::stages && !orbit.field->kinks.empty(); ++k)
      path.samples.push_back(interval.time + radau::node(k) * interval.length);
  }
  values.use(orbit.field, orbit.axes);
  const std::optional<Arcs> found = find_arcs(values, path, wanted);
  if (!found) return false;
  Orbit moved = mesh_for(orbit, *found, {ends, demand});
  moved.u = values_at_stages(moved, found->origin, path.at);
  for (Variation& variation : variations) {
    if (variation.ends.empty()) continue;
    variation.u = values_at_stages(moved, found->origin, reader(variation.u));
    const double stretch = variation.ends.back() / orbit.duration();
    variation.ends.clear();
    for (const Arc& arc : moved.arcs) variation.ends.push_back(stretch * arc.end);
  }
  orbit = std::move(moved);
  return true;
}

void bisect(Orbit& orbit, std::span<Variation> variations) {
  const auto halved = [&](const std::vector<double>& values) {
    std::vector<double> result(2 * values.size());
    for (int half = 0; half < 2; ++half) {
      for (int k = 0; k < radau::stages; ++k) {
        const auto weights = radau::interpolation((half + radau::node(k)) / 2);
        for (int i = 0; i < orbit.intervals(); ++i)
          orbit.interpolate(values, i, weights, result.data() + orbit.offset(2 * i + half, k));
      }
    }
    return result;
  };
  for (Variation& variation : variations) {
    if (!variation.ends.empty()) variation.u = halved(variation.u);
  }
  orbit.u = halved(orbit.u);
  std::vector<double> shares;
  shares.reserve(2 * orbit.shares.size());
  for (const double share : orbit.shares) shares.insert(shares.end(), 2, share / 2);
  orbit.shares = std::move(shares);
  for (Arc& arc : orbit.arcs) arc.intervals *= 2;
}

}  // namespace metacoex::cycle

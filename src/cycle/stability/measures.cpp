#include "cycle/stability/measures.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>

#include "core/vector_exp.hpp"

namespace metacoex::cycle {
namespace {

// All of these are tuned.
constexpr double rival_share = 0.02;  // a local extreme of the samples this near to the best may hide a better one
constexpr int most_rivals = 8;
constexpr int bits_of_time = 18;      // of an extreme's place between its neighbours; its value has twice as many
constexpr double flat_range = 1e-12;  // relative

std::vector<double> exponentials_of(const Orbit& orbit) {
  std::vector<double> exponentials(orbit.u.size());
  vector_exp(orbit.u, exponentials.data());
  return exponentials;
}

/// Where a member's mean is lowest or highest.
struct Extreme {
  MeasuredOrbit of;
  int member;
  double* result;
  int interval;
  double share;
  Interval mesh_interval;
};

// Between the mesh points the polynomials are less accurate than at them. So they only give the time of an extreme, and
// its value comes from a further step that ends there.
void evaluate_extremes(const EntryValues& entries, StageEquations& stages, std::span<const Extreme> batch) {
  const Orbit& like = batch[0].of.orbit;
  std::vector<double> guesses(like.offset(count(batch), 0));
  std::array<Step, StageEquations::lanes> steps{};
  for (int lane = 0; lane < count(batch); ++lane) {
    const Extreme& one = batch[lane];
    const Orbit& orbit = one.of.orbit;
    for (int k = 0; k < radau::stages; ++k)
      orbit.interpolate(orbit.u, one.interval, one.share * radau::node(k), &guesses[like.offset(lane, k)]);
    steps[lane] = {orbit.start(one.interval), &guesses[like.offset(lane, 0)],
                   orbit.arcs[one.mesh_interval.arc].sides.data(), one.mesh_interval.phase,
                   one.share * one.mesh_interval.length};
  }
  stages.evaluate(std::span(steps).first(batch.size()), Field::derivative_stage);
  stages.solve_newton({});
  const int update = StageEquations::Columns(*like.field, 0).update;
  for (int lane = 0; lane < count(batch); ++lane) {
    constexpr int last = radau::stages - 1;
    double* u = &guesses[like.offset(lane, last)];
    for (int j = 0; j < like.size(); ++j) u[j] += stages.solution(j, last, update)[lane];
    const Extreme& one = batch[lane];
    *one.result = entries.mean_of(one.member, u);
    double& trough = one.of.measures.log_troughs[one.member];
    trough = std::min(trough, entries.log_trough(one.member, u));
  }
}

class ExtremeFinder {
 public:
  ExtremeFinder(const EntryValues& entries, const Orbit& orbit)
      : orbit_(orbit),
        entries_(entries),
        mesh_(orbit.mesh()),
        u_(orbit.size()),
        exponentials_(exponentials_of(orbit)),
        least_u_(orbit.size(), infinity) {
    for (int first = 0; first < count(orbit.u); first += count(u_)) {
      for (int j = 0; j < count(u_); ++j) least_u_[j] = std::min(least_u_[j], orbit.u[first + j]);
    }
  }

  void find(int member, Measures& measures, std::vector<Extreme>& extremes) {
    if (!entries_.is_present(member)) return;
    const std::vector<double> samples = entries_.means_along(member, orbit_, exponentials_);
    double low = infinity, high = -infinity;
    for (const double sample : samples) {
      low = std::min(low, sample);
      high = std::max(high, sample);
    }
    measures.lows[member] = low;
    measures.highs[member] = high;
    measures.log_troughs[member] = entries_.log_trough(member, least_u_.data());
    if (high - low <= flat_range * std::abs(high)) return;
    for (const double sign : {1.0, -1.0}) {
      const double best = sign > 0 ? low : high;
      const double reach = rival_share * (low > 0 ? std::min(best, high - low) : high - low);
      const auto [interval, share] = place_of_least(member, sign, samples, sign * best + reach);
      extremes.push_back({{orbit_, measures},
                          member,
                          sign > 0 ? &measures.lows[member] : &measures.highs[member],
                          interval,
                          share,
                          mesh_[interval]});
    }
  }

 private:
  /// The interval, and the share of it, at a sample plus an offset of -1 to 1 samples.
  std::pair<int, double> place(int sample, double offset) const {
    if (offset > 0) return place((sample + 1) % (orbit_.intervals() * radau::stages), offset - 1);
    const int k = sample % radau::stages;
    return {sample / radau::stages, radau::node(k) + offset * (radau::points[k + 1] - radau::points[k])};
  }

  /// Of the least value of sign * mean, sought around each sample that is a local minimum below `bound`.
  std::pair<int, double> place_of_least(int member, double sign, const std::vector<double>& samples, double bound) {
    const int size = count(samples);
    std::vector<std::pair<double, int>> rivals;
    for (int s = 0; s < size; ++s) {
      const double own = sign * samples[s];
      if (own <= bound && own <= sign * samples[s + 1 == size ? 0 : s + 1] &&
          own <= sign * samples[s == 0 ? size - 1 : s - 1])
        rivals.emplace_back(own, s);
    }
    std::sort(rivals.begin(), rivals.end());
    rivals.resize(std::min(count(rivals), most_rivals));
    double least = infinity;
    std::pair<int, double> best = place(0, 0);
    for (const auto& [sampled, sample] : rivals) {
      const auto value = [&, at = sample](double offset) {
        const auto [interval, share] = place(at, offset);
        orbit_.interpolate(orbit_.u, interval, share, u_.data());
        return sign * entries_.mean_of(member, u_.data());
      };
      // The offsets on the two sides have different units, which would put a corner in the middle.
      const double before = gap_before(sample);
      const double after = gap_before((sample + 1) % size);
      const auto offset_at = [&](double x) {
        const double time = (x - 1) * (before + after) - before;
        return std::clamp(time / (time < 0 ? before : after), -1.0, 1.0);
      };
      const auto [x, found] = boost::math::tools::brent_find_minima([&](double at) { return value(offset_at(at)); },
                                                                    1.0, 2.0, bits_of_time);
      if (std::min(found, sampled) >= least) continue;
      least = std::min(found, sampled);
      best = place(sample, found < sampled ? offset_at(x) : 0);
    }
    return best;
  }

  double gap_before(int sample) const {
    const int k = sample % radau::stages;
    return mesh_[sample / radau::stages].length * (radau::points[k + 1] - radau::points[k]);
  }

  const Orbit& orbit_;
  const EntryValues& entries_;
  std::vector<Interval> mesh_;
  std::vector<double> u_;
  const std::vector<double> exponentials_;
  std::vector<double> least_u_;  // by unknown
};

}  // namespace

EntryValues::EntryValues(const model::Equations& equations, const FieldValues& values)
    : equations_(equations), sites_(equations.members.size()) {
  for (const auto& [entry, unknown, ratio] : values.field().sites)
    sites_[equations.numbering().member_of(entry)].push_back({entry, unknown, values[ratio]});
}

void EntryValues::find(const double* u, std::vector<double>& by_entry, bool as_unknowns) const {
  by_entry.assign(equations_.entries(), 0);
  for (int member = 0; member < count(sites_); ++member) {
    for (const Site& site : sites_[member])
      by_entry[site.entry] = as_unknowns ? site.ratio * std::exp(u[site.unknown]) : value_of(member, site, u);
  }
}

double EntryValues::mean_of(int member, const double* u) const {
  double sum = 0;
  for (const Site& site : sites_[member]) sum += value_of(member, site, u);
  return sum / equations_.patches;
}

std::vector<double> EntryValues::means_along(int member, const Orbit& orbit,
                                             const std::vector<double>& exponentials) const {
  std::vector<double> means(static_cast<std::size_t>(orbit.intervals()) * radau::stages, 0);
  for (const Site& site : sites_[member]) {
    for (int s = 0, size = orbit.size(), i = site.unknown; s < count(means); ++s, i += size)
      means[s] += value_of(member, site, orbit.u[i], exponentials[i]);
  }
  const double share = 1.0 / equations_.patches;
  for (double& mean : means) mean *= share;
  return means;
}

std::vector<double> EntryValues::weighted_sums(const Orbit& orbit, const std::vector<double>& weights) const {
  const std::vector<double> exponentials = exponentials_of(orbit);
  std::vector<double> by_entry(equations_.entries(), 0);
  for (int member = 0; member < count(sites_); ++member) {
    for (const Site& site : sites_[member]) {
      double sum = 0;
      for (int s = 0, size = orbit.size(), i = site.unknown; s < count(weights); ++s, i += size)
        sum += weights[s] * value_of(member, site, orbit.u[i], exponentials[i]);
      by_entry[site.entry] = sum;
    }
  }
  return by_entry;
}

double EntryValues::log_trough(int member, const double* u) const {
  double least = infinity;
  for (const Site& site : sites_[member])
    least = std::min(least, u[site.unknown] + (site.ratio == 1 ? 0 : std::log(site.ratio)));
  return least;
}

Measures measure(const model::Equations& equations, FieldValues& values, const Orbit& orbit) {
  values.use(orbit.field, orbit.axes);
  const EntryValues entries(equations, values);
  Measures measures;
  measures.period = orbit.duration() * values[orbit.field->time_unit];
  std::vector<double> weights;
  weights.reserve(orbit.shares.size() * radau::stages);
  for (const Interval& interval : orbit.mesh()) {
    const double share = interval.length / orbit.duration();
    for (int k = 0; k < radau::stages; ++k) weights.push_back(radau::weight(k) * share);
  }
  measures.entry_means = entries.weighted_sums(orbit, weights);
  measures.means.assign(equations.members.size(), 0);
  for (int entry = 0; entry < equations.entries(); ++entry)
    measures.means[equations.numbering().member_of(entry)] += measures.entry_means[entry] / equations.patches;
  return measures;
}

void find_extremes(const model::Equations& equations, StageEquations& stages,
                   std::initializer_list<MeasuredOrbit> orbits) {
  stages.values.use(orbits.begin()->orbit.field, orbits.begin()->orbit.axes);
  const EntryValues entries(equations, stages.values);
  std::vector<Extreme> extremes;
  extremes.reserve(2 * orbits.size() * equations.members.size());
  for (const auto& [orbit, measures] : orbits) {
    measures.lows.assign(equations.members.size(), 0);
    measures.highs.assign(equations.members.size(), 0);
    measures.log_troughs.assign(equations.members.size(), -infinity);
    ExtremeFinder finder(entries, orbit);
    for (int member = 0; member < count(equations.members); ++member) finder.find(member, measures, extremes);
  }
  for (int first = 0; first < count(extremes); first += StageEquations::lanes)
    evaluate_extremes(entries, stages,
                      std::span(extremes).subspan(first, std::min(StageEquations::lanes, count(extremes) - first)));
}

double difference(const model::Equations& equations, const Measures& a, const Measures& b) {
  double largest = std::abs(a.period - b.period) / a.period;
  for (int member = 0; member < count(a.means); ++member) {
    // A signed value may be zero, and is held as an unknown whose error is absolute there.
    const double least_size = equations.members[member].is_signed ? 1 : std::numeric_limits<double>::min();
    const auto compare = [&](const std::vector<double>& one, const std::vector<double>& other) {
      if (one.empty() || other.empty()) return;
      const double size = std::max({std::abs(one[member]), std::abs(other[member]), least_size});
      update_max(largest, std::abs(one[member] - other[member]) / size);
    };
    compare(a.means, b.means);
    compare(a.lows, b.lows);
    compare(a.highs, b.highs);
  }
  return largest;
}

}  // namespace metacoex::cycle

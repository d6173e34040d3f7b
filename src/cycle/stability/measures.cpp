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

// Between the mesh points the polynomials are less accurate than at them. So they only give the time of an extreme, and
// its value comes from a further step that ends there.
class ExtremeFinder {
 public:
  ExtremeFinder(const model::Equations& equations, StageEquations& stages, const Orbit& orbit)
      : stages_(stages),
        orbit_(orbit),
        entries_(equations, stages.values),
        mesh_(orbit.mesh()),
        u_(orbit.size()),
        exponentials_(exponentials_of(orbit)),
        least_u_(orbit.size(), infinity) {
    for (int first = 0; first < count(orbit.u); first += count(u_)) {
      for (int j = 0; j < count(u_); ++j) least_u_[j] = std::min(least_u_[j], orbit.u[first + j]);
    }
  }

  void find(int member, Measures& measures) {
    if (!entries_.is_present(member)) return;
    const std::vector<double> samples = entries_.means_along(member, orbit_, exponentials_);
    const auto [low, high] = std::minmax_element(samples.begin(), samples.end());
    measures.lows[member] = *low;
    measures.highs[member] = *high;
    measures.log_troughs[member] = entries_.log_trough(member, least_u_.data());
    if (*high - *low <= flat_range * std::abs(*high)) return;
    for (const double sign : {1.0, -1.0}) {
      const double best = sign > 0 ? *low : *high;
      const double reach = rival_share * (*low > 0 ? std::min(best, *high - *low) : *high - *low);
      const auto [interval, share] = place_of_least(member, sign, samples, sign * best + reach);
      wanted_.push_back({interval, share, member, sign > 0 ? &measures.lows[member] : &measures.highs[member]});
    }
  }

  void finish(Measures& measures) {
    const int size = orbit_.size();
    const int update = StageEquations::Columns(*orbit_.field, 0).update;
    std::vector<double> guesses(orbit_.offset(StageEquations::lanes, 0));
    for (int first = 0; first < count(wanted_); first += StageEquations::lanes) {
      std::vector<Step> steps;
      for (int lane = 0; lane < std::min(StageEquations::lanes, count(wanted_) - first); ++lane) {
        const Wanted& one = wanted_[first + lane];
        const Interval& interval = mesh_[one.interval];
        for (int k = 0; k < radau::stages; ++k)
          orbit_.interpolate(orbit_.u, one.interval, one.share * radau::node(k), &guesses[orbit_.offset(lane, k)]);
        steps.push_back({orbit_.start(one.interval), &guesses[orbit_.offset(lane, 0)],
                         orbit_.arcs[interval.arc].sides.data(), interval.phase, one.share * interval.length});
      }
      stages_.evaluate(steps, Field::derivative_stage);
      stages_.solve_newton({});
      for (int lane = 0; lane < count(steps); ++lane) {
        constexpr int last = radau::stages - 1;
        for (int j = 0; j < size; ++j)
          u_[j] = guesses[orbit_.offset(lane, last) + j] + stages_.solution(j, last, update)[lane];
        const Wanted& one = wanted_[first + lane];
        *one.result = entries_.mean_of(one.member, u_.data());
        double& trough = measures.log_troughs[one.member];
        trough = std::min(trough, entries_.log_trough(one.member, u_.data()));
      }
    }
  }

 private:
  struct Wanted {
    int interval;
    double share;
    int member;
    double* result;
  };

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
      if (own <= bound && own <= sign * samples[(s + 1) % size] && own <= sign * samples[(s + size - 1) % size])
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

  StageEquations& stages_;
  const Orbit& orbit_;
  EntryValues entries_;
  std::vector<Interval> mesh_;
  std::vector<double> u_;
  const std::vector<double> exponentials_;
  std::vector<double> least_u_;  // by unknown
  std::vector<Wanted> wanted_;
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
  for (double& mean : means) mean /= equations_.patches;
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

void find_extremes(const model::Equations& equations, StageEquations& stages, const Orbit& orbit, Measures& measures) {
  stages.values.use(orbit.field, orbit.axes);
  measures.lows.assign(equations.members.size(), 0);
  measures.highs.assign(equations.members.size(), 0);
  measures.log_troughs.assign(equations.members.size(), -infinity);
  ExtremeFinder finder(equations, stages, orbit);
  for (int member = 0; member < count(equations.members); ++member) finder.find(member, measures);
  finder.finish(measures);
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

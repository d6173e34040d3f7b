#include "cycle/orbit/switches.hpp"

#include <algorithm>

namespace metacoex::cycle {
namespace {

// All are tuned. Times are shares of the period, or of a year.
constexpr int most_switches = 400;
constexpr double same_switch = 1e-7;  // kinks that change side within this do so together, as in identical patches
constexpr double switch_resolution = 1e-11;
constexpr double rounding_of_test = 1e-10;  // relative to its steepness

class SwitchFinder {
 public:
  struct Switch {
    double time;
    int kink;
  };

  SwitchFinder(FieldValues& values, const Path& path, Switches wanted)
      : values_(values),
        field_(values.field()),
        path_(path),
        wanted_(wanted),
        unit_(field_.has_seasons ? 1 : path.duration),
        u_(field_.size()) {}

  /// Those within one year, or within the whole period if there are no seasons.
  std::vector<Switch> find(int year) {
    if (field_.kinks.empty()) return {};
    std::vector<double> times{year * unit_, (year + 1) * unit_};
    std::copy_if(path_.samples.begin(), path_.samples.end(), std::back_inserter(times),
                 [&](double time) { return time > year * unit_ && time < (year + 1) * unit_; });
    // One switch can reveal others that lie close together around it, as in if(abs(t - 50) < 0.1, ..).
    for (const Switch& found : between(times, year)) times.push_back(found.time);
    std::vector<Switch> distinct;
    for (const Switch& found : between(times, year)) {
      if (distinct.empty() || found.time > distinct.back().time + same_switch * unit_) {
        distinct.push_back(found);
      } else if (found.kink < distinct.back().kink) {
        distinct.back() = found;  // the test of a later kink may merely jump with this one
      }
    }
    const auto is_at_start = [&](const Switch& one) { return one.time < (year + same_switch) * unit_; };
    const auto is_at_end = [&](const Switch& one) { return one.time > (year + 1 - same_switch) * unit_; };
    if (field_.has_seasons) {
      std::erase_if(distinct, [&](const Switch& one) { return is_at_start(one) || is_at_end(one); });
    } else if (distinct.size() > 1 && is_at_start(distinct.front()) && is_at_end(distinct.back())) {
      distinct.pop_back();
    }
    return distinct;
  }

  /// A test that is zero but for rounding, as between identical densities, counts as being on its first side.
  std::vector<signed char> sides_at(double time, int year) {
    std::vector<signed char> sides;
    if (field_.kinks.empty()) return sides;
    path_.at(time, u_.data());
    values_.evaluate(u_.data(), time - year, nullptr, Field::derivative_stage);
    for (const Field::Kink& kink : field_.kinks) {
      const double noise = kink.uses_densities ? rounding_of_test * values_.steepness(kink, 0) : 0;
      const int side = values_[kink.test] > (std::isfinite(noise) ? noise : 0) ? 1 : -1;
      sides.push_back(static_cast<signed char>(wanted_ == Switches::seasonal && kink.uses_densities ? 0 : side));
    }
    return sides;
  }

 private:
  std::vector<Switch> between(std::vector<double>& times, int year) {
    std::sort(times.begin(), times.end());
    std::vector<Switch> found;
    std::vector<signed char> before = sides_at(times[0], year);
    for (int i = 1; i < count(times) && count(found) <= most_switches; ++i) {
      const std::vector<signed char> after = sides_at(times[i], year);
      for (int kink = 0; kink < count(after); ++kink) {
        if (after[kink] == before[kink]) continue;
        double low = times[i - 1];
        double high = times[i];
        while (high - low > switch_resolution * unit_) {
          const double middle = (low + high) / 2;
          (sides_at(middle, year)[kink] == before[kink] ? low : high) = middle;
        }
        found.push_back({high, kink});
      }
      before = after;
    }
    std::stable_sort(found.begin(), found.end(), [](const Switch& a, const Switch& b) { return a.time < b.time; });
    return found;
  }

  FieldValues& values_;
  const Field& field_;
  const Path& path_;
  Switches wanted_;
  double unit_;
  std::vector<double> u_;
};

}  // namespace

std::optional<Arcs> find_arcs(FieldValues& values, const Path& path, Switches wanted) {
  SwitchFinder finder(values, path, wanted);
  const bool has_seasons = values.field().has_seasons;
  Arcs result;
  for (int year = 0; year < (has_seasons ? std::lround(path.duration) : 1); ++year) {
    const std::vector<SwitchFinder::Switch> switches = finder.find(year);
    if (count(switches) + count(result.arcs) > most_switches) return std::nullopt;
    const bool starts_on_switch = !has_seasons && !switches.empty();
    if (starts_on_switch) result.origin = switches[0].time;
    for (int i = starts_on_switch ? 1 : 0; i < count(switches); ++i)
      result.arcs.push_back({switches[i].time - result.origin, 0, switches[i].kink, year});
    result.arcs.push_back({has_seasons ? year + 1 : path.duration, 0, starts_on_switch ? switches[0].kink : -1, year});
  }
  // Not the middle, where a symmetric test may just touch zero.
  constexpr double inner_share = 0.47;
  double from = 0;
  for (Arc& arc : result.arcs)
    arc.sides =
        finder.sides_at(result.origin + std::lerp(std::exchange(from, arc.end), arc.end, inner_share), arc.year);
  return result;
}

}  // namespace metacoex::cycle

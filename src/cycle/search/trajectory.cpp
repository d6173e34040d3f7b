#include "cycle/search/trajectory.hpp"

#include <algorithm>

namespace metacoex::cycle {
namespace {

// All of these are tuned. Differences are in log density.
namespace return_control {
constexpr double rare = 7;  // below its own peak
constexpr double vanished = 25;
constexpr int resting_samples = 10;
constexpr double resting_change = 1e-6;
constexpr double near_share = 0.25;   // of the largest distance so far, within which the path counts as passing by
constexpr double close_share = 0.12;  // the same, for a return that is worth trying
constexpr double largest_mismatch = 0.7;
constexpr double largest_yearly_mismatch = 2;
constexpr double improvement = 0.4;    // the factor by which an earlier return must be closer
constexpr double shortest_lap = 1e-9;  // of the time so far, which grows very large on the way from saddle to saddle
constexpr int most_passes = 32;
constexpr int most_returns = 3;
constexpr double leading_share = 0.3;  // of the largest drift
constexpr int steps_in_interval = 7;
constexpr int fewest_intervals = 12;
}  // namespace return_control

}  // namespace

Trajectory::Trajectory(const LogState& start) : field_(start.field), size_(field_->size()), peaks_(start.u) {
  add(0, start.u);
}

void Trajectory::add(double time, const std::vector<double>& u) {
  times_.push_back(time);
  u_.insert(u_.end(), u.begin(), u.end());
  for (int j = 0; j < size_; ++j) peaks_[j] = std::max(peaks_[j], u[j]);
}

double Trajectory::value_at(double time, int unknown) const {
  const int next = static_cast<int>(std::lower_bound(times_.begin() + 1, times_.end() - 1, time) - times_.begin());
  const double gap = times_[next] - times_[next - 1];
  return std::lerp(sample(next - 1)[unknown], sample(next)[unknown], gap > 0 ? (time - times_[next - 1]) / gap : 1);
}

std::vector<double> Trajectory::peaks_between(int first, int end) const {
  std::vector<double> highest(size_, -infinity);
  for (int s = first; s < end; ++s) {
    for (int j = 0; j < size_; ++j) highest[j] = std::max(highest[j], sample(s)[j]);
  }
  return highest;
}

bool Trajectory::is_at_rest() const {
  using namespace return_control;
  const int earlier = samples() - 1 - resting_samples;
  // The steps are short at first, and then little changes in them. At rest they lengthen without end.
  if (earlier < 2 * resting_samples || times_[earlier] > times_.back() / 2) return false;
  for (int j = 0; j < size_; ++j) {
    const double change = last()[j] - sample(earlier)[j];
    if (std::abs(change) > resting_change && !(change < 0 && last()[j] < peaks_[j] - vanished)) return false;
  }
  return true;
}

std::vector<bool> Trajectory::fading() const {
  const std::vector<double> earlier = peaks_between(samples() / 3, 2 * samples() / 3);
  const std::vector<double> recent = recent_peaks();
  // One that has settled far below its start has peaks that differ by chance, and only a little.
  constexpr double least_fall = 0.05;
  std::vector<bool> result(size_);
  for (int j = 0; j < size_; ++j)
    result[j] = recent[j] < peaks_[j] - return_control::rare && recent[j] < earlier[j] - least_fall;
  return result;
}

std::vector<bool> Trajectory::declining(const Return& lap) const {
  std::vector<bool> result = fading();
  const std::vector<double> earlier = peaks_between(samples() / 3, 2 * samples() / 3);
  const std::vector<double> recent = recent_peaks();
  std::vector<double> drift(size_);
  double largest = 0;
  for (int j = 0; j < size_; ++j) {
    drift[j] = value_at(lap.to, j) - value_at(lap.from, j);
    if (!result[j]) largest = std::max(largest, std::abs(drift[j]));
  }
  for (int j = 0; j < size_; ++j) {
    if (recent[j] < earlier[j] && drift[j] < -return_control::leading_share * largest) result[j] = true;
  }
  return result;
}

std::vector<Trajectory::Return> Trajectory::passes(const std::vector<double>& weights) const {
  using namespace return_control;
  std::vector<Return> found;
  std::optional<Return> nearest;  // in the present pass
  double farthest = 0;
  bool has_left = false;
  for (int s = samples() - 2; s > 0 && count(found) < most_passes; --s) {
    // The distance from the end to the chord between two samples.
    double along = 0, chord = 0, square = 0;
    for (int j = 0; j < size_; ++j) {
      const double offset = weights[j] * (last()[j] - sample(s - 1)[j]);
      const double step = weights[j] * (sample(s)[j] - sample(s - 1)[j]);
      along += offset * step;
      chord += step * step;
      square += offset * offset;
    }
    const double share = chord > 0 ? std::clamp(along / chord, 0.0, 1.0) : 0;
    const double distance = std::sqrt(std::max(0.0, square - share * (2 * along - share * chord)));
    farthest = std::max(farthest, distance);
    if (distance > near_share * farthest) {
      has_left = true;
      if (nearest && nearest->mismatch < std::min(close_share * farthest, largest_mismatch)) found.push_back(*nearest);
      nearest.reset();
    } else if (has_left && (!nearest || distance < nearest->mismatch)) {
      nearest = {std::lerp(times_[s - 1], times_[s], share), times_.back(), distance};
    }
  }
  return found;
}

std::vector<Trajectory::Return> Trajectory::earlier_years(const std::vector<double>& weights) const {
  std::vector<Return> found;
  const double end = std::floor(times_.back());
  for (int years = 1; years <= std::min<double>(end, return_control::most_passes); ++years) {
    double square = 0;
    for (int j = 0; j < size_; ++j) square += std::pow(weights[j] * (value_at(end, j) - value_at(end - years, j)), 2);
    if (const double mismatch = std::sqrt(square); mismatch < return_control::largest_yearly_mismatch)
      found.push_back({end - years, end, mismatch});
  }
  return found;
}

std::vector<Trajectory::Return> Trajectory::returns(const std::vector<bool>& left_out) const {
  std::vector<double> weights = recent_peaks();
  for (int j = 0; j < size_; ++j) {
    const double now = field_->has_seasons ? value_at(std::floor(times_.back()), j) : last()[j];
    weights[j] = left_out[j] ? 0 : depth_weight(weights[j] - now);
  }
  std::vector<Return> chosen;
  for (const Return& pass : field_->has_seasons ? earlier_years(weights) : passes(weights)) {
    if (!(pass.to - pass.from > return_control::shortest_lap * pass.to)) continue;
    if (chosen.empty() || pass.mismatch < return_control::improvement * chosen.back().mismatch) chosen.push_back(pass);
  }
  if (count(chosen) > return_control::most_returns)
    chosen.erase(chosen.begin() + 1, chosen.end() - (return_control::most_returns - 1));
  return chosen;
}

std::optional<Orbit> Trajectory::guess(CycleSolver& solver, const Return& lap,
                                       const std::vector<bool>& left_out) const {
  model::Mask seeds(solver.equations().entries(), 0);
  for (int j = 0; j < size_; ++j) seeds[field_->entries[j]] = left_out[j] ? 0 : 1;
  const Orbit like{solver.fields.around(seeds), solver.present_axes(), {}, {}, {}};
  if (like.size() < 2 && !field_->has_seasons) return std::nullopt;
  std::vector<int> sources;
  std::vector<double> drift;
  for (const int entry : like.field->entries) {
    sources.push_back(
        static_cast<int>(std::find(field_->entries.begin(), field_->entries.end(), entry) - field_->entries.begin()));
    drift.push_back(value_at(lap.to, sources.back()) - value_at(lap.from, sources.back()));
  }
  Path path{lap.to - lap.from, {}};
  path.at = [&](double time, double* u) {
    if (time > path.duration) time -= path.duration;
    for (int j = 0; j < count(sources); ++j)
      u[j] = value_at(lap.from + time, sources[j]) + drift[j] * (1 - time / path.duration);
  };
  for (auto time = std::upper_bound(times_.begin(), times_.end(), lap.from); *time < lap.to; ++time)
    path.samples.push_back(*time - lap.from);
  path.samples.push_back(path.duration);
  const double steps = count(path.samples);
  const double intervals = std::clamp<double>(steps / return_control::steps_in_interval,
                                              return_control::fewest_intervals, most_intervals(like) / 2.0);
  return orbit_through(solver.values, like, path, path.samples, std::vector(path.samples.size(), intervals / steps));
}

}  // namespace metacoex::cycle

#include "cycle/orbit/orbit.hpp"

#include <algorithm>

namespace metacoex::cycle {
namespace {

/// The lowest and highest value of an unknown at the ends of the intervals.
std::pair<double, double> range_of(const Orbit& orbit, int unknown) {
  double low = infinity, high = -infinity;
  for (std::ptrdiff_t i = orbit.offset(0, radau::stages - 1) + unknown, stride = orbit.offset(1, 0);
       i < std::ssize(orbit.u); i += stride) {
    low = std::min(low, orbit.u[i]);
    high = std::max(high, orbit.u[i]);
  }
  return {low, high};
}

}  // namespace

std::vector<Interval> Orbit::mesh() const {
  std::vector<Interval> all;
  all.reserve(shares.size());
  double from = 0;
  for (int arc = 0; arc < count(arcs); from = arcs[arc++].end) {
    const double length = arcs[arc].end - from;
    double before = 0;
    for (int i = 0; i < arcs[arc].intervals; ++i) {
      const double share = shares[all.size()];
      const double time = from + before * length;
      all.push_back({arc, time, share * length, time - arcs[arc].year, before});
      before += share;
    }
  }
  return all;
}

void Orbit::interpolate(const std::vector<double>& values, int interval, double x, double* result) const {
  interpolate(values, interval, radau::interpolation(x), result);
}

void Orbit::interpolate(const std::vector<double>& values, int interval,
                        const std::array<double, radau::stages + 1>& weights, double* result) const {
  const int n = size();
  const double* first = values.data() + start_offset(interval);
  const double* rest = values.data() + offset(interval, 0);
  for (int j = 0; j < n; ++j) {
    double sum = 0;
    for (int k = 0; k < radau::stages; ++k) sum += weights[k + 1] * (rest[k * n + j] - first[j]);
    result[j] = first[j] + sum;
  }
}

void Orbit::interpolate(const std::vector<double>& values, const std::vector<Interval>& mesh, double time,
                        double* result) const {
  if (time < 0 || time > duration()) time -= duration() * std::floor(time / duration());
  const auto holder =
      std::partition_point(mesh.begin() + 1, mesh.end(), [&](const Interval& next) { return next.time < time; }) - 1;
  interpolate(values, static_cast<int>(holder - mesh.begin()), (time - holder->time) / holder->length, result);
}

std::vector<double> Orbit::peaks() const {
  std::vector<double> highest(size());
  for (int j = 0; j < size(); ++j) highest[j] = range_of(*this, j).second;
  return highest;
}

double Orbit::amplitude() const {
  double largest = 0;
  for (int j = 0; j < size(); ++j) {
    const auto [low, high] = range_of(*this, j);
    update_max(largest, high - low);
  }
  return largest;
}

void Variation::scale(double factor) {
  for (double& value : u) value *= factor;
  for (double& value : ends) value *= factor;
  for (double& value : position) value *= factor;
}

void Variation::add(double factor, const Variation& other) {
  for (int i = 0; i < count(other.u); ++i) u[i] += factor * other.u[i];
  for (int i = 0; i < count(other.ends); ++i) ends[i] += factor * other.ends[i];
  for (int i = 0; i < count(position); ++i) position[i] += factor * other.position[i];
}

Metric::Metric(const Orbit& orbit) : size_(orbit.size()), intervals_(orbit.intervals()), duration_(orbit.duration()) {
  const std::vector<Interval> mesh = orbit.mesh();
  const std::vector<double> peaks = orbit.peaks();
  weights_.reserve(mesh.size() * size_);
  for (int i = 0; i < intervals_; ++i) {
    const double share = (mesh[i].length + mesh[i == 0 ? intervals_ - 1 : i - 1].length) / (2 * duration_ * size_);
    for (int j = 0; j < size_; ++j) {
      const double weight = depth_weight(peaks[j] - orbit.start(i)[j]);
      weights_.push_back(share * weight * weight);
    }
  }
}

double Metric::dot(const Variation& a, const Variation& b) const {
  double sum = a.position[0] * b.position[0] + a.position[1] * b.position[1];
  if (a.ends.empty() || b.ends.empty()) return sum;
  sum += a.ends.back() * b.ends.back() / (duration_ * duration_);
  for (int i = 0; i < intervals_; ++i) {
    const int first = ((i == 0 ? intervals_ : i) * radau::stages - 1) * size_;
    for (int j = 0; j < size_; ++j) sum += weight(i, j) * a.u[first + j] * b.u[first + j];
  }
  return sum;
}

void advance(Orbit& orbit, const Variation& direction, double amount, std::span<const AxisScale> scales) {
  for (int i = 0; i < count(direction.u); ++i) orbit.u[i] += amount * direction.u[i];
  for (int arc = 0; arc < count(direction.ends); ++arc) orbit.arcs[arc].end += amount * direction.ends[arc];
  for (int axis = 0; axis < count(scales); ++axis) {
    const double change = amount * direction.position[axis];
    double& value = orbit.axes[axis];
    value = scales[axis].log ? value * std::exp(change * scales[axis].slope(1))
                             : value + change * scales[axis].slope(value);
  }
}

Orbit repeated(const Orbit& orbit, int times) {
  Orbit whole = orbit;
  for (int lap = 1; lap < times; ++lap) {
    for (Arc arc : orbit.arcs) {
      arc.end += lap * orbit.duration();
      if (orbit.field->has_seasons) arc.year += lap * (orbit.arcs.back().year + 1);
      whole.arcs.push_back(std::move(arc));
    }
    whole.shares.insert(whole.shares.end(), orbit.shares.begin(), orbit.shares.end());
    whole.u.insert(whole.u.end(), orbit.u.begin(), orbit.u.end());
  }
  if (!orbit.field->has_seasons && orbit.arcs.back().kink < 0) {
    whole.arcs = {whole.arcs.back()};
    whole.arcs[0].intervals = whole.intervals();
    for (double& share : whole.shares) share /= times;
  }
  return whole;
}

double self_distance(const Orbit& orbit, int parts, double enough) {
  const std::vector<Interval> mesh = orbit.mesh();
  const std::vector<double> peaks = orbit.peaks();
  std::vector<double> later(orbit.size());
  double largest = 0;
  for (int i = 0; i < orbit.intervals() && largest <= enough; ++i) {
    orbit.interpolate(orbit.u, mesh, mesh[i].time + orbit.duration() / parts, later.data());
    for (int j = 0; j < orbit.size(); ++j) {
      const double now = orbit.start(i)[j];
      update_max(largest, std::abs(later[j] - now) * depth_weight(peaks[j] - std::max(now, later[j])));
    }
  }
  return largest;
}

bool repeats_itself(const Orbit& orbit, int parts) {
  constexpr double same_lap = 2e-4;  // tuned
  const double tolerance = same_lap * (orbit.field->has_seasons ? 1 : std::min(1.0, orbit.amplitude()));
  return self_distance(orbit, parts, tolerance) <= tolerance;
}

}  // namespace metacoex::cycle

#include "continuation/cycles/branch_ends.hpp"

#include <algorithm>

namespace metacoex::continuation {
namespace {

// All are tuned. Changes are for each unit by which the leaving log densities fall.
constexpr double leaving_parameter_change = 1e-5, leaving_other_change = 1e-2;
/// The least speed along an orbit that lingers, in linear densities relative to their peaks, for each period.
constexpr double lingering_speed = 2e-2;

}  // namespace

std::optional<cycle::Orbit> orbit_without_leavers(CycleStepper& stepper, const CyclePoint& point) {
  const cycle::Orbit& orbit = point.orbit();
  std::vector<double> lowest(orbit.size(), infinity), highest(orbit.size(), -infinity);
  double fall = 0;
  for (int i = 0; i < orbit.intervals(); ++i) {
    for (int j = 0; j < orbit.size(); ++j) {
      const double change = point.tangent.u[orbit.start_offset(i) + j];
      lowest[j] = std::min(lowest[j], change);
      highest[j] = std::max(highest[j], change);
    }
  }
  for (const double change : highest) fall = std::max(fall, -change);
  if (!(length(parameter_part(point.tangent)) < leaving_parameter_change * fall) ||
      std::abs(point.tangent.ends.back()) > leaving_other_change * fall * orbit.duration())
    return std::nullopt;
  model::Mask seeds(stepper.solver.equations().entries(), 0);
  for (int j = 0; j < orbit.size(); ++j) {
    if (highest[j] < -fall / 4) continue;
    if (std::max(-lowest[j], highest[j]) > leaving_other_change * fall * std::max(1.0, orbit.amplitude()))
      return std::nullopt;
    seeds[orbit.field->entries[j]] = 1;
  }
  cycle::Orbit rest{stepper.solver.fields.around(seeds), orbit.axes, {}, {}, {}, orbit.fineness};
  if (rest.size() == orbit.size()) return std::nullopt;
  const std::vector<cycle::Interval> mesh = orbit.mesh();
  std::vector<double> all(orbit.size());
  cycle::Path path{orbit.duration(), [&](double time, double* u) {
                     orbit.interpolate(orbit.u, mesh, time, all.data());
                     for (int j = 0; j < orbit.size(); ++j) {
                       if (rest.field->support->present[orbit.field->entries[j]] != 0) *u++ = all[j];
                     }
                   }};
  for (const cycle::Interval& interval : mesh) path.samples.push_back(interval.time + interval.length);
  return orbit_through(stepper.solver.values, rest, path, path.samples, std::vector(mesh.size(), 1.0));
}

double homoclinic_drift(const CyclePoint& point) {
  const cycle::Orbit& orbit = point.orbit();
  const double growth = point.tangent.ends.back() / orbit.duration();
  if (orbit.field->has_seasons || !(growth > 0)) return infinity;
  const std::vector<cycle::Interval> mesh = orbit.mesh();
  const std::vector<double> peaks = orbit.peaks();
  double least_speed = infinity;
  for (int i = 0; i < count(mesh); ++i) {
    double change = 0;
    for (int j = 0; j < orbit.size(); ++j) {
      const double* end = orbit.stage(i, cycle::radau::stages - 1);
      change = std::max(change, std::abs(std::exp(end[j] - peaks[j]) - std::exp(orbit.start(i)[j] - peaks[j])));
    }
    least_speed = std::min(least_speed, change * orbit.duration() / mesh[i].length);
  }
  const bool lingers = least_speed < lingering_speed * std::min(1.0, orbit.amplitude());
  return lingers ? length(parameter_part(point.tangent)) / growth : infinity;
}

}  // namespace metacoex::continuation

#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "core/axis_scale.hpp"
#include "cycle/field/field.hpp"
#include "cycle/orbit/radau.hpp"

namespace metacoex::cycle {

/// A part of an orbit along which the rates are smooth. It ends where a kink changes side, where a year ends, or, if
/// there is neither, after the whole period.
struct Arc {
  double end = 0;
  int intervals = 0;
  int kink = -1;  // whose test is zero at the end, if any
  int year = 0;
  std::vector<signed char> sides{};  // by kink, as `FieldValues::set` takes them
};

/// One interval of an orbit's mesh.
struct Interval {
  int arc;
  double time, length;
  double phase;         // of the seasons, at its start
  double share_before;  // of its arc
};

/// A periodic solution in log densities, as a polynomial on each interval of a mesh. Time runs from 0, in years if
/// there are seasons.
struct Orbit {
  int size() const { return field->size(); }
  int intervals() const { return count(shares); }
  double duration() const { return arcs.back().end; }
  /// Where the values of a stage begin in `u`. An interval ends at its last stage, and the next starts there.
  std::ptrdiff_t offset(int interval, int stage) const {
    return (static_cast<std::ptrdiff_t>(interval) * radau::stages + stage) * size();
  }
  std::ptrdiff_t start_offset(int interval) const { return offset(interval == 0 ? intervals() : interval, -1); }
  const double* stage(int interval, int stage) const { return u.data() + offset(interval, stage); }
  const double* start(int interval) const { return u.data() + start_offset(interval); }

  std::vector<Interval> mesh() const;
  /// Interpolates `values`, which are laid out as `u` is, at a share x of an interval.
  void interpolate(const std::vector<double>& values, int interval, double x, double* result) const;
  /// The same with the weights that `radau::interpolation` gives for that share.
  void interpolate(const std::vector<double>& values, int interval,
                   const std::array<double, radau::stages + 1>& weights, double* result) const;
  /// The same at a time, which is taken modulo the duration.
  void interpolate(const std::vector<double>& values, const std::vector<Interval>& mesh, double time,
                   double* result) const;
  /// By unknown, the highest value at the ends of the intervals.
  std::vector<double> peaks() const;

  /// The largest range of a log density.
  double amplitude() const;

  std::shared_ptr<const Field> field;
  std::vector<double> axes;
  std::vector<Arc> arcs;
  std::vector<double> shares;  // by interval, of its arc
  std::vector<double> u;       // by interval, stage and unknown
  /// How many times as many intervals it needs as the local estimates of the error ask for. `CycleSolver::assess`
  /// learns that from the true error.
  double fineness = 1;
};

/// A change of an orbit on its mesh, and of the parameters.
struct Variation {
  void scale(double factor);
  void add(double factor, const Variation& other);

  std::vector<double> u, ends;       // as in the orbit; both are empty if only the parameters change
  std::array<double, 2> position{};  // in the units of the axes' scales
};

/// The weight of a change in a log density that lies this far below its peak. A deep trough can change by much while
/// the rest of the orbit hardly does. Tuned.
inline double depth_weight(double depth) { return 1 / (1 + std::max(depth, 0.0) / 4); }

/// The inner product of variations near one orbit: the mean over time and unknowns of the weighted products in log
/// density, plus the products in log period and in the parameters.
class Metric {
 public:
  explicit Metric(const Orbit& orbit);

  /// Of an unknown at the start of an interval.
  double weight(int interval, int unknown) const { return weights_[interval * size_ + unknown]; }
  double dot(const Variation& a, const Variation& b) const;
  void normalise(Variation& variation) const { variation.scale(1 / std::sqrt(dot(variation, variation))); }

 private:
  int size_, intervals_;
  double duration_;
  std::vector<double> weights_;
};

void advance(Orbit& orbit, const Variation& direction, double amount, std::span<const AxisScale> scales);

/// The orbit run through several times.
Orbit repeated(const Orbit& orbit, int times);

/// The largest weighted difference between the orbit and itself, one part in `parts` of its duration later. It may stop
/// at the first one above `enough`.
double self_distance(const Orbit& orbit, int parts, double enough);

/// Whether that distance is within the error of a mesh.
bool repeats_itself(const Orbit& orbit, int parts);

}  // namespace metacoex::cycle

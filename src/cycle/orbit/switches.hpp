#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "cycle/field/field_values.hpp"
#include "cycle/orbit/orbit.hpp"

namespace metacoex::cycle {

/// Log densities as a function of time, from 0 to `duration`, and periodic beyond.
struct Path {
  double duration;
  std::function<void(double time, double* u)> at;
  /// Rising times, the last of which is `duration`. Between two of them no kink is expected to change side twice.
  std::vector<double> samples{};
};

/// The arcs of a path, without intervals. Their times are counted from `origin`, which lies on a switch if there are
/// switches and no seasons.
struct Arcs {
  double origin = 0;
  std::vector<Arc> arcs;
};

enum class Switches {
  all,
  seasonal,  // the kinks that depend on densities are left free, and end no arc
};

/// Nothing if there are too many switches. `values` has one lane, and is in use for the path's field and parameters.
std::optional<Arcs> find_arcs(FieldValues& values, const Path& path, Switches wanted);

}  // namespace metacoex::cycle

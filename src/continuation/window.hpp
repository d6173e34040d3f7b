#pragma once

#include <array>
#include <vector>

#include "continuation/parameter_point.hpp"
#include "core/axis_scale.hpp"

namespace metacoex::continuation {

using Scale = AxisScale;

/// The share of an axis by which an end is moved inward if a coefficient vanishes there. Tuned.
inline constexpr double end_margin = 1e-7;

/// Equations often degenerate near such an end, so a curve that stops this near to it has reached it. Tuned.
inline constexpr double edge_zone = 1e-5;

/// A position without any special meaning, where no coefficient is expected to vanish.
inline constexpr ParameterPoint generic_position{0.4142135623, 0.5772156649};

/// The ranges of the one or two parameters of a continuation.
struct Window {
  /// The parameters' values. A position outside is first moved to the nearest edge.
  std::vector<double> values(ParameterPoint position) const;
  /// The longest step that a finite difference may take here, so that it stays clear of an end that was left out.
  double longest_difference(ParameterPoint position) const;

  std::vector<Scale> scales;
  std::array<std::array<bool, 2>, 2> moved{};  // by axis and end: whether it was moved inward by `end_margin`
};

/// The share of the way to a singular end that a difference may reach. Tuned.
inline constexpr double difference_reach = 0.125;

}  // namespace metacoex::continuation

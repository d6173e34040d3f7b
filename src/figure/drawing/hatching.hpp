#pragma once

#include <functional>

#include "figure/drawing/svg.hpp"

namespace metacoex::figure {

/// Draws diagonal lines over the points of a box for which `is_inside` holds, or over all of it. They are a path, since
/// an SVG pattern would need an id.
void hatch(Svg& svg, const Box& box, const std::function<bool(Point)>& is_inside = {});

}  // namespace metacoex::figure

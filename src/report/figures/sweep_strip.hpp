#pragma once

#include "report/figures/figures.hpp"

namespace metacoex::report {

inline constexpr double strip_height = 18;  // pixels; tuned

/// Draws a strip above a sweep's frame that shows who persists along the axis. The sweep must have points.
void draw_outcome_strip(figure::Chart& chart, const Sweep& sweep, FigureStyles& styles);

}  // namespace metacoex::report

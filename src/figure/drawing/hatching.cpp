#include "figure/drawing/hatching.hpp"

#include <algorithm>
#include <cmath>

namespace metacoex::figure {

void hatch(Svg& svg, const Box& box, const std::function<bool(Point)>& is_inside) {
  constexpr double spacing = 8, resolution = 0.25;  // in pixels, along x
  std::string data;
  // Each line is x + y = sum, so that the lines of neighbouring boxes continue each other.
  for (int line = static_cast<int>(std::ceil((box.x + box.y) / spacing)); line * spacing < box.right() + box.bottom();
       ++line) {
    const double sum = line * spacing;
    const double first = std::max(box.x, sum - box.bottom());
    const double length = std::min(box.right(), sum - box.y) - first;
    const int steps = static_cast<int>(length / resolution) + 1;
    const auto at = [&](double step) {
      return Point{first + length * step / steps, sum - first - length * step / steps};
    };
    for (int from = 0, to = 0; from < steps; from = ++to) {
      while (to < steps && (!is_inside || is_inside(at(to + 0.5)))) ++to;
      if (to > from) data += polyline({at(from), at(to)});
    }
  }
  svg.path(data, stroked("#777777", 0.5));
}

}  // namespace metacoex::figure

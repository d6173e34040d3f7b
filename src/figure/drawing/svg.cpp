#include "figure/drawing/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace metacoex::figure {
namespace {

constexpr double simplification_tolerance = 0.05;  // pixels; tuned
constexpr double most_steps_per_segment = 1e4;     // bounds the work on a segment that runs far off the page; tuned

double to_hundredths(double value) { return std::round(value * 100) / 100 + 0.0; }

double distance_to_segment(Point point, Point a, Point b) {
  const Point along{b.x - a.x, b.y - a.y};
  const double square = along.x * along.x + along.y * along.y;
  const double share =
      square == 0 ? 0 : std::clamp(((point.x - a.x) * along.x + (point.y - a.y) * along.y) / square, 0.0, 1.0);
  return std::hypot(point.x - a.x - share * along.x, point.y - a.y - share * along.y);
}

/// Which points the Douglas-Peucker simplification of a line keeps.
std::vector<bool> points_that_show(const std::vector<Point>& points) {
  std::vector<bool> kept(points.size());
  kept.front() = kept.back() = true;
  std::vector<std::pair<std::size_t, std::size_t>> open{{0, points.size() - 1}};
  while (!open.empty()) {
    const auto [first, last] = open.back();
    open.pop_back();
    double largest = simplification_tolerance;
    std::size_t farthest = first;
    for (std::size_t i = first + 1; i < last; ++i) {
      const double distance = distance_to_segment(points[i], points[first], points[last]);
      if (distance <= largest) continue;
      largest = distance;
      farthest = i;
    }
    if (farthest == first) continue;
    kept[farthest] = true;
    open.insert(open.end(), {{first, farthest}, {farthest, last}});
  }
  return kept;
}

std::string outline_of(Shape shape, Point at, double radius) {
  const auto point = [&](double x, double y) { return Point{at.x + radius * x, at.y + radius * y}; };
  switch (shape) {
    case Shape::square: return polygon({point(-0.9, -0.9), point(0.9, -0.9), point(0.9, 0.9), point(-0.9, 0.9)});
    case Shape::diamond: return polygon({point(0, -1.2), point(1.2, 0), point(0, 1.2), point(-1.2, 0)});
    case Shape::triangle: return polygon({point(0, -1.1), point(1.1, 0.9), point(-1.1, 0.9)});
    case Shape::wedge: return polygon({point(0, 1.1), point(1.1, -0.9), point(-1.1, -0.9)});
    case Shape::cross: return polyline({point(-1, -1), point(1, 1)}) + polyline({point(-1, 1), point(1, -1)});
    case Shape::plus: return polyline({point(-1.2, 0), point(1.2, 0)}) + polyline({point(0, -1.2), point(0, 1.2)});
    case Shape::circle: break;
  }
  return fmt::format("M{0} {1}a{2} {2} 0 1 0 {3} 0a{2} {2} 0 1 0 -{3} 0z", to_hundredths(at.x - radius),
                     to_hundredths(at.y), radius, 2 * radius);
}

}  // namespace

std::string polyline(const std::vector<Point>& points) {
  if (points.empty()) return "";
  const std::vector<bool> kept = points_that_show(points);
  std::string data;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (kept[i])
      data += fmt::format("{}{} {}", i == 0 ? 'M' : 'L', to_hundredths(points[i].x), to_hundredths(points[i].y));
  }
  return data;
}

std::string polygon(const std::vector<Point>& points) { return points.empty() ? "" : polyline(points) + 'z'; }

std::vector<Point> points_along(const std::vector<std::vector<Point>>& lines, double step) {
  std::vector<Point> points;
  for (const std::vector<Point>& line : lines) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      const Point along{line[i].x - line[i - 1].x, line[i].y - line[i - 1].y};
      const int steps = static_cast<int>(std::fmin(std::hypot(along.x, along.y) / step, most_steps_per_segment)) + 1;
      for (int k = 0; k < steps; ++k)
        points.push_back({line[i - 1].x + along.x * k / steps, line[i - 1].y + along.y * k / steps});
    }
    if (!line.empty()) points.push_back(line.back());
  }
  return points;
}

void Svg::path(std::string_view data, const Style& style, std::string_view name) {
  if (data.empty()) return;
  body_ += fmt::format(R"(<path d="{}" fill="{}")", data, style.fill);
  if (!style.stroke.empty()) body_ += fmt::format(R"( stroke="{}" stroke-width="{}")", style.stroke, style.width);
  if (style.fill_opacity < 1) body_ += fmt::format(R"( fill-opacity="{}")", style.fill_opacity);
  if (!style.dashes.empty()) body_ += fmt::format(R"( stroke-dasharray="{}")", style.dashes);
  body_ += name.empty() ? "/>\n" : fmt::format(" class=\"named\"><title>{}</title></path>\n", escaped(name));
}

void Svg::rectangle(const Box& box, const Style& style, std::string_view name) {
  path(fmt::format("M{0} {1}H{2}V{3}H{0}z", to_hundredths(box.x), to_hundredths(box.y), to_hundredths(box.right()),
                   to_hundredths(box.bottom())),
       style, name);
}

void Svg::marker(Point at, Shape shape, const Style& style, std::string_view name, double radius) {
  path(outline_of(shape, at, radius), style, name);
}

void Svg::text(Point at, std::string_view text, const TextStyle& style) {
  // The text is centred by lowering its baseline, since not every SVG editor supports dominant-baseline.
  const double drop = 0.35 * style.size;
  body_ += style.upright ? fmt::format(R"x(<text transform="translate({} {}) rotate(-90)")x",
                                       to_hundredths(at.x + drop), to_hundredths(at.y))
                         : fmt::format(R"(<text x="{}" y="{}")", to_hundredths(at.x), to_hundredths(at.y + drop));
  if (style.anchor != Anchor::start)
    body_ += style.anchor == Anchor::middle ? R"( text-anchor="middle")" : R"( text-anchor="end")";
  if (style.size != usual_font_size) body_ += fmt::format(R"( font-size="{}")", style.size);
  if (!style.colour.empty()) body_ += fmt::format(R"( fill="{}")", style.colour);
  if (style.italic) body_ += R"( font-style="italic")";
  body_ += '>' + escaped(text);
  if (!style.exponent.empty()) body_ += R"(<tspan dy="-5" font-size="9">)" + escaped(style.exponent) + "</tspan>";
  body_ += "</text>\n";
}

void Svg::inset(const Svg& other, const Box& view, const Box& box) {
  body_ += fmt::format(R"(<svg x="{}" y="{}" width="{}" height="{}" viewBox="{} {} {} {}" )"
                       R"(preserveAspectRatio="none" shape-rendering="crispEdges">{}</svg>)",
                       box.x, box.y, box.width, box.height, view.x, view.y, view.width, view.height, other.body_);
}

std::string Svg::document(double width, double height, std::string_view description) const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" )"
      R"(font-family="Helvetica, Arial, sans-serif" font-size="{2}" fill="{3}" fill-rule="evenodd" )"
      R"(stroke-linejoin="round">
<desc>{4}</desc>
<style>svg text, svg path {{ pointer-events: none }} svg path.named {{ pointer-events: visiblePainted }}</style>
<rect width="{0}" height="{1}" fill="{5}"/>
{6}</svg>
)",
      std::ceil(width), std::ceil(height), usual_font_size, ink, escaped(description), paper, body_);
}

}  // namespace metacoex::figure

#pragma once

// Drawing in pixels, with y downward. No element has an id, so that a page can hold any number of drawings.

#include <string>
#include <string_view>
#include <vector>

#include "figure/drawing/lettering.hpp"

namespace metacoex::figure {

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  static Box around(Point centre, double width, double height) {
    return {centre.x - width / 2, centre.y - height / 2, width, height};
  }

  double right() const { return x + width; }
  double bottom() const { return y + height; }
  Point centre() const { return {x + width / 2, y + height / 2}; }
  bool holds(Point point) const { return point.x >= x && point.x <= right() && point.y >= y && point.y <= bottom(); }
  bool overlaps(const Box& other) const {
    return x < other.right() && other.x < right() && y < other.bottom() && other.y < bottom();
  }

  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;
};

inline constexpr const char* ink = "#222222";
inline constexpr const char* paper = "#ffffff";

struct Style {
  std::string fill = "none";
  std::string stroke{};
  double width = 1;
  std::string dashes{};
  double fill_opacity = 1;
};

inline Style stroked(std::string colour, double width = 1, std::string dashes = "") {
  return {"none", std::move(colour), width, std::move(dashes)};
}

enum class Anchor { start, middle, end };

struct TextStyle {
  Anchor anchor = Anchor::middle;
  double size = usual_font_size;
  bool italic = false;
  bool upright = false;    // rotated, to read from the bottom up
  std::string exponent{};  // raised after the text
  std::string colour{};    // empty for `ink`
};

enum class Shape { circle, square, diamond, triangle, wedge, cross, plus };

/// Path data for a line through the points, less those that move it by under a twentieth of a pixel.
std::string polyline(const std::vector<Point>& points);
std::string polygon(const std::vector<Point>& points);
/// Points on the lines, at most `step` apart.
std::vector<Point> points_along(const std::vector<std::vector<Point>>& lines, double step);

/// A `name` is shown when its element is pointed at. All text is escaped here.
class Svg {
 public:
  void path(std::string_view data, const Style& style, std::string_view name = {});
  void line(Point from, Point to, const Style& style) { path(polyline({from, to}), style); }
  void rectangle(const Box& box, const Style& style, std::string_view name = {});
  void marker(Point at, Shape shape, const Style& style, std::string_view name = {}, double radius = 4);
  /// `at` is level with the middle of the letters.
  void text(Point at, std::string_view text, const TextStyle& style = {});
  /// Stretches the part `view` of another drawing over `box`, without smoothing its edges.
  void inset(const Svg& other, const Box& view, const Box& box);

  std::string document(double width, double height, std::string_view description) const;

 private:
  std::string body_;
};

}  // namespace metacoex::figure

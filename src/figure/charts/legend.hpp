#pragma once

#include <string>
#include <vector>

#include "figure/drawing/svg.hpp"

namespace metacoex::figure {

/// Entries in as many columns as fit. Areas come first, and then lines and markers.
class Legend {
 public:
  /// `key` is written in the swatch.
  void add_area(std::string label, std::string colour, std::string key = "", bool is_hatched = false);
  void add_line(std::string label, Style style);
  void add_marker(std::string label, Shape shape, Style style);

  /// Draws from the upper left `corner` downward. Returns the y of the lower edge.
  double draw(Svg& svg, Point corner, double width) const;

 private:
  struct Entry {
    enum class Kind { area, line, marker };

    Kind kind;
    std::string label;
    Style style;
    std::string key{};
    Shape shape = Shape::circle;
    bool is_hatched = false;
  };

  static void add_once(std::vector<Entry>& entries, Entry entry);
  static double draw_group(Svg& svg, const std::vector<Entry>& entries, Point corner, double width);

  std::vector<Entry> areas_, marks_;
};

}  // namespace metacoex::figure

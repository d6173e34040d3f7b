#include "figure/charts/legend.hpp"

#include <algorithm>

#include "figure/drawing/colours.hpp"
#include "figure/drawing/hatching.hpp"

namespace metacoex::figure {

void Legend::add_once(std::vector<Entry>& entries, Entry entry) {
  const auto same = [&](const Entry& other) {
    return other.label == entry.label && other.kind == entry.kind && other.key == entry.key;
  };
  if (std::none_of(entries.begin(), entries.end(), same)) entries.push_back(std::move(entry));
}

void Legend::add_area(std::string label, std::string colour, std::string key, bool is_hatched) {
  add_once(
      areas_,
      {Entry::Kind::area, std::move(label), {std::move(colour), ink, 0.5}, std::move(key), Shape::circle, is_hatched});
}

void Legend::add_line(std::string label, Style style) {
  add_once(marks_, {Entry::Kind::line, std::move(label), std::move(style)});
}

void Legend::add_marker(std::string label, Shape shape, Style style) {
  add_once(marks_, {Entry::Kind::marker, std::move(label), std::move(style), "", shape});
}

double Legend::draw(Svg& svg, Point corner, double width) const {
  return draw_group(svg, marks_, {corner.x, draw_group(svg, areas_, corner, width)}, width);
}

double Legend::draw_group(Svg& svg, const std::vector<Entry>& entries, Point corner, double width) {
  if (entries.empty()) return corner.y;
  constexpr std::size_t most_listed = 120;
  constexpr double swatch = 24, indent = swatch + 6, gutter = 10, line_height = 15;
  const std::size_t listed = std::min(entries.size(), most_listed);
  double widest = 0;
  for (std::size_t i = 0; i < listed; ++i) widest = std::max(widest, text_width(entries[i].label));
  // A long legend wraps its longest labels rather than become one tall column.
  const std::size_t columns =
      std::max<std::size_t>(static_cast<std::size_t>(width / (widest + indent + gutter)), listed > 12 ? 2 : 1);
  const double column_width = width / static_cast<double>(columns);
  double y = corner.y;
  for (std::size_t first = 0; first < listed; first += columns) {
    std::size_t most_lines = 1;
    for (std::size_t i = first; i < std::min(first + columns, listed); ++i) {
      const Entry& entry = entries[i];
      const Box box{corner.x + static_cast<double>(i - first) * column_width, y, swatch, 14};
      const Point middle = box.centre();
      if (entry.kind == Entry::Kind::area) svg.rectangle(box, entry.style, entry.label);
      if (entry.is_hatched) hatch(svg, box);
      if (entry.kind == Entry::Kind::line) svg.line({box.x, middle.y}, {box.right(), middle.y}, entry.style);
      if (entry.kind == Entry::Kind::marker) svg.marker(middle, entry.shape, entry.style);
      if (!entry.key.empty())
        svg.text({middle.x, middle.y - 0.5}, entry.key,
                 {.size = 11, .italic = true, .colour = ink_on(entry.style.fill)});
      const std::vector<std::string> lines = wrapped(entry.label, column_width - indent - gutter, 4);
      for (std::size_t line = 0; line < lines.size(); ++line)
        svg.text({box.x + indent, middle.y + static_cast<double>(line) * line_height}, lines[line], {Anchor::start});
      most_lines = std::max(most_lines, lines.size());
    }
    y += static_cast<double>(most_lines) * line_height + 4;
  }
  if (listed < entries.size()) {
    svg.text({corner.x, y + 7}, "and " + std::to_string(entries.size() - listed) + " more", {Anchor::start});
    y += line_height + 4;
  }
  return y + 6;
}

}  // namespace metacoex::figure

#include "figure/area_labels.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <set>

namespace metacoex::figure {
namespace {

constexpr double key_font_size = 11;

class Labeller {
 public:
  Labeller(Svg& svg, const Raster& areas, std::size_t number, const Box& frame, std::vector<Box> taken)
      : svg_(svg), areas_(areas), frame_(frame), taken_(std::move(taken)), reach_(areas), cells_(number) {
    for (int row = 0; row < areas.rows; ++row) {
      for (int first = 0, end = 0; first < areas.columns; first = end) {
        const int area = areas.at(first, row);
        while (end < areas.columns && areas.at(end, row) == area) ++end;
        for (int column = first; column < end; ++column) {
          reach_.at(column, row) = std::min(column - first, end - 1 - column);
          if (area >= 0) cells_[area].emplace_back(column, row);
        }
      }
    }
  }

  bool write_inside(int area, const AreaLabel& label) {
    for (const double width : {frame_.width / 2, frame_.width / 4}) {
      const std::vector<std::string> lines = wrapped(label.text, width, 3);
      if (!lines.back().ends_with("…") && write_lines(area, lines, {})) return true;
    }
    return write_lines(area, {label.key}, {.size = key_font_size, .italic = true});
  }

  void keep_clear(Point point) { taken_.push_back(Box::around(point, 4, 4)); }

  void write_nearby(const AreaLabel& label) {
    constexpr int directions = 24;
    for (int distance = 18; distance <= 90; distance += 6) {
      for (int direction = 0; direction < directions; ++direction) {
        const double angle = 2 * std::numbers::pi * (direction + 0.5) / directions;
        const Point place{label.inside.x + distance * std::cos(angle), label.inside.y - distance * std::sin(angle)};
        const Box box = Box::around(place, text_width(label.key, key_font_size) + 5, 13);
        if (!frame_.holds({box.x - 2, box.y - 2}) || !frame_.holds({box.right() + 2, box.bottom() + 2})) continue;
        if (!is_free(Box::around(place, box.width + 3, box.height + 3)) || crosses_a_label(label.inside, place))
          continue;
        svg_.line(label.inside, place, stroked(ink, 0.5));
        svg_.marker(label.inside, Shape::circle, {ink}, {}, 1);
        svg_.rectangle(box, {paper, ink, 0.4}, label.text);
        svg_.text({place.x, place.y - 0.5}, label.key, {.size = key_font_size, .italic = true});
        for (int step = 0; step < distance; step += 3) keep_clear(towards(label.inside, place, 1.0 * step / distance));
        taken_.push_back(box);
        written_.push_back(box);
        return;
      }
    }
  }

 private:
  static Point towards(Point from, Point to, double share) {
    return {from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
  }

  bool is_free(const Box& box) const {
    return std::none_of(taken_.begin(), taken_.end(), [&](const Box& other) { return other.overlaps(box); });
  }

  bool crosses_a_label(Point from, Point to) const {
    for (int step = 2; step < 20; ++step) {
      const Point point = towards(from, to, step / 20.0);
      if (std::any_of(written_.begin(), written_.end(), [&](const Box& box) { return box.holds(point); })) return true;
    }
    return false;
  }

  /// The cells by which a box of these half sizes could grow on all sides; negative if it does not fit.
  int room_at(int column, int row, int half_width, int half_height) const {
    int room = -1;
    int reach = areas_.columns;
    for (int up = 0; row - up >= 0 && row + up < areas_.rows; ++up) {
      const int area = areas_.at(column, row);
      if (areas_.at(column, row - up) != area || areas_.at(column, row + up) != area) break;
      reach = std::min({reach, reach_.at(column, row - up), reach_.at(column, row + up)});
      if (reach - half_width <= room) break;
      room = std::max(room, std::min(reach - half_width, up - half_height));
    }
    return room;
  }

  std::optional<Box> roomiest_place(int area, double width, double height) const {
    const Point cell{frame_.width / areas_.columns, frame_.height / areas_.rows};
    Point centroid;
    for (const auto& [column, row] : cells_[area]) centroid = {centroid.x + column, centroid.y + row};
    const auto size = static_cast<double>(cells_[area].size());
    std::optional<Box> best;
    double best_score = -1;
    for (const auto& [column, row] : cells_[area]) {
      const int room = room_at(column, row, static_cast<int>(std::lround(width / 2 / cell.x)),
                               static_cast<int>(std::lround(height / 2 / cell.y)));
      // Among places with the same room, the most central.
      const double score = room - 1e-3 * std::hypot(column - centroid.x / size, row - centroid.y / size);
      if (room < 0 || score <= best_score) continue;
      const Box box = Box::around({frame_.x + (column + 0.5) * cell.x, frame_.y + (row + 0.5) * cell.y}, width, height);
      if (!is_free(box)) continue;
      best = box;
      best_score = score;
    }
    return best;
  }

  bool write_lines(int area, const std::vector<std::string>& lines, const TextStyle& style) {
    const double line_height = style.size + 2;
    double width = 0;
    for (const std::string& line : lines) width = std::max(width, text_width(line, style.size));
    const std::optional<Box> box = roomiest_place(area, width + 2, line_height * static_cast<double>(lines.size()));
    if (!box) return false;
    for (std::size_t i = 0; i < lines.size(); ++i)
      svg_.text({box->centre().x, box->y + (static_cast<double>(i) + 0.5) * line_height}, lines[i], style);
    taken_.push_back(*box);
    written_.push_back(*box);
    return true;
  }

  Svg& svg_;
  const Raster& areas_;
  Box frame_;
  std::vector<Box> taken_, written_;
  Raster reach_;                                         // the cells of the same area to the nearer side of each
  std::vector<std::vector<std::pair<int, int>>> cells_;  // by area
};

}  // namespace

void label_areas(Svg& svg, const Raster& areas, const std::vector<AreaLabel>& labels, const Box& frame,
                 std::vector<Box> taken) {
  constexpr std::size_t most_nearby = 60;  // more would hide the figure
  Labeller labeller(svg, areas, labels.size(), frame, std::move(taken));
  std::set<std::string> shown;
  for (std::size_t area = 0; area < labels.size(); ++area) {
    if (labeller.write_inside(static_cast<int>(area), labels[area])) shown.insert(labels[area].key);
  }
  std::vector<const AreaLabel*> cramped;
  for (const AreaLabel& label : labels) {
    if (cramped.size() < most_nearby && shown.insert(label.key).second) cramped.push_back(&label);
  }
  for (const AreaLabel* label : cramped) labeller.keep_clear(label->inside);
  for (const AreaLabel* label : cramped) labeller.write_nearby(*label);
}

}  // namespace metacoex::figure

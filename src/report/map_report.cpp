#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <ostream>

#include "report/community_tables.hpp"
#include "report/content.hpp"
#include "report/summary_columns.hpp"
#include "report/text.hpp"

namespace metacoex::report {
namespace {

constexpr char no_stable_state = '~';
constexpr char undecided = '?';
constexpr char out_of_letters = '*';
constexpr int most_drawn = 161;  // cells along an axis

bool any_with(const MapCell& cell, Status status) {
  return std::any_of(cell.states.begin(), cell.states.end(),
                     [&](const Summary& state) { return state.status == status; });
}

/// "S1+G", or "A or A+B (2 states) or B".
std::string outcome_of(const MapCell& cell) {
  std::vector<std::pair<std::string, int>> kinds;
  for (const Summary& state : cell.states) {
    std::string name = state.status == Status::neutral ? state.composition + " (neutral)" : state.composition;
    const auto known = std::find_if(kinds.begin(), kinds.end(), [&](const auto& kind) { return kind.first == name; });
    if (known == kinds.end()) {
      kinds.emplace_back(std::move(name), 1);
    } else {
      ++known->second;
    }
  }
  std::string text;
  for (const auto& [name, states] : kinds) {
    text += (text.empty() ? "" : " or ") + (states == 1 ? name : fmt::format("{} ({} states)", name, states));
  }
  return text;
}

class Legend {
 public:
  char mark(const MapCell& cell) {
    constexpr std::string_view letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
    char sign = 0;
    std::string meaning;
    if (const auto open = std::find_if(cell.states.begin(), cell.states.end(),
                                       [](auto& state) { return state.status == Status::undecided; });
        open != cell.states.end()) {
      sign = undecided;
      meaning = "undecided: " + open->note;
    } else if (any_with(cell, Status::unstable)) {
      sign = no_stable_state;
      meaning = "no stable equilibrium";
    } else {
      meaning = outcome_of(cell);
    }
    const auto [place, added] = positions_.try_emplace(meaning, entries_.size());
    if (added) {
      if (sign == 0) sign = letters_used_ < letters.size() ? letters[letters_used_++] : out_of_letters;
      entries_.push_back({sign, std::move(meaning), 0});
    }
    ++entries_[place->second].cells;
    return entries_[place->second].sign;
  }

  void write(std::ostream& out, std::size_t cells) const {
    const auto share = [&](long part) {
      const double percent = 100.0 * static_cast<double>(part) / static_cast<double>(cells);
      return percent < 0.1 ? " <0.1%" : fmt::format("{:5.1f}%", percent);
    };
    long unlettered = 0;
    for (const Entry& entry : entries_) {
      if (entry.sign == out_of_letters) {
        unlettered += entry.cells;
      } else {
        out << fmt::format("  {}  {}  {}\n", entry.sign, share(entry.cells), entry.meaning);
      }
    }
    if (unlettered > 0)
      out << fmt::format("  {}  {}  other compositions; see the table\n", out_of_letters, share(unlettered));
    out << '\n';
    if (positions_.contains("no stable equilibrium"))
      write_paragraph(out, fmt::format("At {}: {}", no_stable_state, cycles_warning));
  }

 private:
  struct Entry {
    char sign;
    std::string meaning;
    long cells;
  };

  std::vector<Entry> entries_;
  std::map<std::string, std::size_t> positions_;
  std::size_t letters_used_ = 0;
};

/// The cells that are drawn along an axis.
std::vector<int> drawn(int points) {
  const int number = std::min(points, most_drawn);
  std::vector<int> places(number, 0);
  for (int i = 1; i < number; ++i) places[i] = static_cast<int>(static_cast<long>(i) * (points - 1) / (number - 1));
  return places;
}

/// Every how many cells a label goes: at least `room`, and if possible dividing the axis evenly.
int label_spacing(int points, int room) {
  for (int spacing = room; spacing < 2 * room; ++spacing) {
    if ((points - 1) % spacing == 0) return spacing;
  }
  return room;
}

void write_plane(std::ostream& out, const CoexistenceMap& map, const std::string& marks) {
  constexpr int margin = 10;
  const std::vector<int> columns = drawn(map.x.points);
  const std::vector<int> rows = drawn(map.y.points);
  const int width = static_cast<int>(columns.size());
  const int repeat = width <= 45 ? 2 : 1;  // characters are taller than wide
  const int row_spacing = label_spacing(static_cast<int>(rows.size()), rows.size() > 12 ? 3 : 1);
  out << fmt::format("{:>{}}\n", map.y.name, margin);
  for (int i = static_cast<int>(rows.size()) - 1; i >= 0; --i) {
    const bool labelled = i % row_spacing == 0 || i + 1 == static_cast<int>(rows.size());
    std::string line = fmt::format("{:>{}} |", labelled ? brief(map.at(0, rows[i]).y, 4) : "", margin);
    for (const int column : columns) {
      line += marks[static_cast<std::size_t>(rows[i]) * map.x.points + column];
      line.append(repeat - 1, ' ');
    }
    out << line.erase(line.find_last_not_of(' ') + 1) << '\n';
  }
  std::string rule(static_cast<std::size_t>(width - 1) * repeat + 1, '-');
  std::string labels;
  for (int i = 0, spacing = label_spacing(width, 10 / repeat); i < width; i += spacing) {
    rule[static_cast<std::size_t>(i) * repeat] = '+';
    labels.resize(static_cast<std::size_t>(i) * repeat, ' ');
    const double value = map.at(columns[i], 0).x;
    labels += brief(value, std::abs(value) >= 999.5 && std::abs(value) < 1e4 ? 4 : 3);
  }
  out << fmt::format("{0:{1}}  {2}  {3}\n{0:{1}}  {4}\n\n", "", margin, rule, map.x.name, labels);
}

void write_map(std::ostream& out, const CoexistenceMap& map) {
  write_heading(out, map.description);
  Legend legend;
  std::string marks;
  for (const MapCell& cell : map.cells) marks += legend.mark(cell);
  write_plane(out, map, marks);
  legend.write(out, map.cells.size());
  if (std::max(map.x.points, map.y.points) > most_drawn) {
    out << fmt::format("At most {} cells along each axis are drawn; the legend and the table cover all.\n", most_drawn);
  }
  write_paragraph(out, map.searched);
}

void write_patches(RowSink& row, const CoexistenceMap& map) {
  for (const MapCell& cell : map.cells) {
    int number = 0;
    for (const Summary& state : cell.states) {
      ++number;
      for (std::size_t i = 0; i <= state.above_threshold_by_patch.size(); ++i) {
        row.number(cell.x);
        row.number(cell.y);
        row.number(number);
        row.text(i == 0 ? "" : map.description.patches[i - 1]);
        row.text(i == 0 ? state.above_threshold : state.above_threshold_by_patch[i - 1]);
        row.end_row();
      }
    }
  }
}

}  // namespace

Content content_of(const std::shared_ptr<const CoexistenceMap>& map) {
  const auto summaries = [map](RowSink& row) {
    for (const MapCell& cell : map->cells) {
      for (const Summary& state : cell.states) {
        row.number(cell.x);
        row.number(cell.y);
        write_summary(row, state);
        row.end_row();
      }
    }
  };
  const std::vector<std::string> axes{map->x.name, map->y.name};
  Content content{
      [map](std::ostream& out) { write_map(out, *map); },
      {{"map", summary_columns(axes, map->description), summaries}, parameter_table({map, &map->description})},
      std::any_of(map->cells.begin(), map->cells.end(),
                  [](const MapCell& cell) { return any_with(cell, Status::undecided); })};
  if (map->description.threshold > 0) {
    content.tables.push_back({"patches", after_own_columns(axes, {"state", "patch", "above_threshold"}),
                              [map](RowSink& row) { write_patches(row, *map); }});
  }
  return content;
}

}  // namespace metacoex::report

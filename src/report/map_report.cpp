#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ostream>

#include "report/community_tables.hpp"
#include "report/content.hpp"
#include "report/letter_plane.hpp"
#include "report/outcome.hpp"
#include "report/summary_columns.hpp"
#include "report/text.hpp"

namespace metacoex::report {
namespace {

constexpr char no_stable_state = '~';
constexpr char undecided = '?';
constexpr char out_of_letters = '*';

class Legend {
 public:
  char mark(const MapCell& cell) {
    std::string meaning = outcome_of(cell.states);
    const auto [place, added] = positions_.try_emplace(meaning, entries_.size());
    if (added) {
      const char sign = any_with(cell.states, Status::undecided) ? undecided
                        : meaning == no_stable_equilibrium       ? no_stable_state
                                                                 : letter(letters_used_++);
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
    if (positions_.contains(std::string(no_stable_equilibrium)))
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

void write_map(std::ostream& out, const CoexistenceMap& map) {
  write_heading(out, map.description);
  Legend legend;
  std::string marks;
  for (const MapCell& cell : map.cells) marks += legend.mark(cell);
  write_plane(out, map.x, map.y,
              [&](int column, int row) { return marks[static_cast<std::size_t>(row) * map.x.points + column]; });
  legend.write(out, map.cells.size());
  if (std::max(map.x.points, map.y.points) > most_drawn) {
    out << fmt::format("At most {} cells along each axis are drawn; the legend and the table cover all.\n", most_drawn);
  }
  write_paragraph(out, map.searched);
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
                  [](const MapCell& cell) { return any_with(cell.states, Status::undecided); })};
  if (map->description.threshold > 0) {
    content.tables.push_back(
        {"patches", after_own_columns(axes, {"state", "patch", "above_threshold"}), [map](RowSink& row) {
           for (const MapCell& cell : map->cells)
             write_above_threshold(row, map->description, cell.states, {cell.x, cell.y});
         }});
  }
  return content;
}

}  // namespace metacoex::report

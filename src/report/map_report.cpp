#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ostream>

#include "analysis/cycles/cycle_results.hpp"
#include "analysis/map/map_parts.hpp"
#include "parallel/threads.hpp"
#include "report/content.hpp"
#include "report/tables/community_tables.hpp"
#include "report/tables/cycle_tables.hpp"
#include "report/tables/summary_columns.hpp"
#include "report/text/letter_plane.hpp"
#include "report/text/outcome.hpp"
#include "report/text/proofs.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

constexpr char no_stable_state_mark = '~';
constexpr char undecided = '?';
constexpr char out_of_letters = '*';

/// Successive cells with one outcome.
struct OutcomeRun {
  std::string meaning;
  bool is_undecided = false;
  long cells = 0;
};

std::vector<OutcomeRun> outcome_runs(const analysis::MapParts& map, int part) {
  std::vector<OutcomeRun> runs;
  map.visit(part, [&](const MapCell& cell) {
    const bool plain = cell.states.size() == 1 && cell.states[0].status == Status::stable && cell.cycles.empty();
    if (runs.empty() || !plain || runs.back().meaning != cell.states[0].composition)
      runs.push_back({outcome_of(map.outline.description, cell.states, cell.cycles),
                      analysis::is_undecided(cell.states, cell.cycles), 0});
    ++runs.back().cells;
  });
  return runs;
}

class Legend {
 public:
  char mark(const OutcomeRun& run) {
    const std::string& meaning = run.meaning;
    const auto [place, added] = positions_.try_emplace(meaning, entries_.size());
    if (added) {
      const char sign = run.is_undecided               ? undecided
                        : has_no_stable_state(meaning) ? no_stable_state_mark
                                                       : letter(letters_used_++);
      entries_.push_back({sign, meaning, 0});
    }
    entries_[place->second].cells += run.cells;
    return entries_[place->second].sign;
  }

  void write(std::ostream& out, std::size_t cells, const Description& description) const {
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
    if (std::any_of(entries_.begin(), entries_.end(),
                    [](const Entry& entry) { return entry.sign == no_stable_state_mark; }))
      write_paragraph(out, fmt::format("At {}: {}", no_stable_state_mark, no_stable_state_warning(description)));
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

void write_map_proofs(std::ostream& out, const analysis::MapParts& map) {
  ProofTally proofs;
  for (int part = 0; part < map.parts; ++part) {
    map.visit(part, [&](const MapCell& cell) {
      const auto place = [&] {
        return fmt::format("{} = {}, {} = {}", map.outline.x.name, brief(cell.x), map.outline.y.name, brief(cell.y));
      };
      for (const Summary& state : cell.states) proofs.add(state, place);
    });
  }
  proofs.write(out);
}

void write_map(std::ostream& out, const analysis::MapParts& parts) {
  const CoexistenceMap& map = parts.outline;
  write_heading(out, map.description);
  Legend legend;
  std::string marks;
  parallel::in_order(parts.threads, parts.parts, [&](long part) {
    return [&, runs = outcome_runs(parts, static_cast<int>(part))] {
      for (const OutcomeRun& run : runs) marks.append(run.cells, legend.mark(run));
    };
  });
  write_plane(out, map.x, map.y,
              [&](int column, int row) { return marks[static_cast<std::size_t>(row) * map.x.points + column]; });
  legend.write(out, marks.size(), map.description);
  if (std::max(map.x.points, map.y.points) > most_drawn) {
    out << fmt::format("At most {} cells along each axis are drawn; the legend and the table cover all.\n", most_drawn);
  }
  if (map.description.with_proofs) write_map_proofs(out, parts);
  write_paragraph(out, map.searched);
}

}  // namespace

Content content_of(const std::shared_ptr<const analysis::MapParts>& map) {
  const auto by_cell = [map](auto write) {
    const auto rows = [map, write](RowSink& row, int part) {
      map->visit(part, [&](const MapCell& cell) { write(row, cell); });
    };
    return Table::Parts{map->parts, map->threads, rows};
  };
  const auto summaries = [](RowSink& row, const MapCell& cell) {
    for (const Summary& state : cell.states) {
      row.number(cell.x);
      row.number(cell.y);
      write_summary(row, state);
      row.end_row();
    }
  };
  const Description& description = map->outline.description;
  const auto patches = [&description](RowSink& row, const MapCell& cell) {
    write_above_threshold(row, description, cell.states, {cell.x, cell.y});
  };
  const Headings axes = number_columns({map->outline.x.name, map->outline.y.name});
  Content content{
      [map](std::ostream& out) { write_map(out, *map); },
      {{"map", summary_columns(axes, description), {}, by_cell(summaries)}, parameter_table({map, &description})},
      map->undecided};
  if (description.threshold > 0)
    content.tables.push_back(
        {"patches",
         after_own_columns(axes, {integer_column("state"), text_column("patch"), text_column("above_threshold")}),
         {},
         by_cell(patches)});
  const auto bounds = [&description](RowSink& row, const MapCell& cell) {
    write_bounds(row, description, cell.states, {cell.x, cell.y});
  };
  if (description.with_proofs) content.tables.push_back({"bounds", bounds_columns(axes, "state"), {}, by_cell(bounds)});
  if (description.with_cycles) {
    const auto visit = [map](int part, const CyclePlaces::Visitor& visitor) {
      map->visit(part, [&](const MapCell& cell) { visitor({cell.x, cell.y}, cell.cycles); });
    };
    add_cycle_tables(content.tables, description, {axes, visit, map->parts, map->threads}, {"map", "patches"});
  }
  return with_section(std::move(content), section_of(map));
}

Content content_of(const std::shared_ptr<const CoexistenceMap>& map) {
  constexpr std::size_t cells_per_part = 1024;
  analysis::MapParts parts;
  parts.outline = {map->description, map->x, map->y, {}, map->searched};
  parts.undecided = std::any_of(map->cells.begin(), map->cells.end(),
                                [](const MapCell& cell) { return analysis::is_undecided(cell.states, cell.cycles); });
  parts.parts = static_cast<int>((map->cells.size() + cells_per_part - 1) / cells_per_part);
  parts.visit = [map](int part, const analysis::CellVisitor& visit) {
    for (std::size_t i = part * cells_per_part; i < std::min((part + 1) * cells_per_part, map->cells.size()); ++i)
      visit(map->cells[i]);
  };
  return content_of(std::make_shared<const analysis::MapParts>(std::move(parts)));
}

}  // namespace metacoex::report

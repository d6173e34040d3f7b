#include "input/network_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "expr/real.hpp"

namespace metacoex::input {
namespace {

using model::refuse;
using Edges = model::NetworkDefinition::Edges;

/// Finds patches by name.
class PatchNames {
 public:
  explicit PatchNames(const std::vector<std::string>& names) : names_(names), met_(names.size()) {
    for (const std::string& name : names) numbers_.emplace(name, count(numbers_));
  }

  int find(const std::string& name, const model::Place& place) const {
    const auto found = numbers_.find(name);
    if (found == numbers_.end()) model::refuse_unknown(place, "patch", name, names_);
    return found->second;
  }

  int find_once(const std::string& name, const model::Place& place) {
    const int patch = find(name, place);
    if (met_[patch]) refuse(place, "the patch " + model::quote(name) + " appears twice");
    met_[patch] = true;
    return patch;
  }

  /// Insists that `find_once` has met them all.
  void finish(const model::Place& place, const std::string& what) const {
    const auto missing = std::find(met_.begin(), met_.end(), false);
    if (missing == met_.end()) return;
    refuse(place, fmt::format("there is no {} for the patch {}", what, model::quote(names_[missing - met_.begin()])));
  }

 private:
  const std::vector<std::string>& names_;
  std::map<std::string, int> numbers_;
  std::vector<bool> met_;
};

/// Where each of the wanted columns is, or -1.
std::vector<int> find_columns(const CsvRow& header, const std::vector<std::string>& wanted) {
  std::vector<int> columns(wanted.size(), -1);
  for (int i = 0; i < count(header.cells); ++i) {
    int& found = columns[model::position_of(header.place, "column", header.cells[i], wanted)];
    if (found >= 0) refuse(header.place, model::quote(header.cells[i]) + " appears twice");
    found = i;
  }
  return columns;
}

void demand_width(const CsvRow& row, const CsvRow& header) {
  if (row.cells.size() == header.cells.size()) return;
  refuse(row.place, fmt::format("this row has {} cells, but the header has {}", row.cells.size(), header.cells.size()));
}

std::string checked_decimal(const std::string& text, const model::Place& place) {
  return model::parse_expression(text, place).text;  // refuses what a double cannot hold
}

model::Position position_in(const CsvRow& row, int x, int y) {
  const auto coordinate = [&](const std::string& cell) {
    if (!is_number(cell)) refuse(row.place, "the coordinate " + model::quote(cell) + " is not a number");
    const bool has_sign = !model::is_decimal(cell);
    return (cell[0] == '-' ? "-" : "") + checked_decimal(cell.substr(has_sign ? 1 : 0), row.place);
  };
  return {coordinate(row.cells[x]), coordinate(row.cells[y])};
}

}  // namespace

Edges edges_from_list(const std::vector<CsvRow>& rows, const std::vector<std::string>& patches) {
  const CsvRow& header = rows[0];
  const std::vector<int> column = find_columns(header, {"from", "to", "weight"});
  if (column[0] < 0 || column[1] < 0) refuse(header.place, "an edge file has the columns from,to,weight");

  const PatchNames names(patches);
  std::map<std::pair<int, int>, int> lines;
  Edges edges;
  for (auto row = rows.begin() + 1; row != rows.end(); ++row) {
    demand_width(*row, header);
    const int from = names.find(row->cells[column[0]], row->place);
    const int to = names.find(row->cells[column[1]], row->place);
    const std::string weight = column[2] >= 0 ? row->cells[column[2]] : "1";
    if (!model::is_decimal(weight))
      refuse(row->place, "the weight " + model::quote(weight) + " is not a number of 0 or more");
    if (const auto [first, added] = lines.try_emplace({from, to}, row->place.line); !added) {
      refuse(row->place, fmt::format("this edge is already on line {}", first->second));
    }
    edges.push_back({from, to, checked_decimal(weight, row->place)});
  }
  return edges;
}

Edges edges_from_matrix(const std::vector<CsvRow>& rows, const std::vector<std::string>& patches) {
  const int size = count(patches);
  const int labels = rows[0].cells.empty() || is_number(rows[0].cells[0]) ? 0 : 1;
  const auto refuse_shape = [&](const model::Place& place, const std::string& fault) {
    refuse(place, fmt::format("{}; the matrix needs a row (from) and a column (to) for each of the {} patches, with "
                              "names on both or on neither",
                              fault, size));
  };
  const auto check_width = [&](const CsvRow& row) {
    if (count(row.cells) != size + labels)
      refuse_shape(row.place, fmt::format("this row has {} cells", row.cells.size()));
  };
  check_width(rows[0]);
  if (labels == 0 && count(rows) != size)
    refuse_shape(rows.back().place, fmt::format("there are {} rows", rows.size()));

  PatchNames origins(patches);
  PatchNames destinations(patches);
  std::vector<int> column_of(size);
  for (int i = 0; i < size; ++i) {
    column_of[labels == 0 ? i : destinations.find_once(rows[0].cells[i + 1], rows[0].place)] = i + labels;
  }
  Edges edges;
  for (int i = labels; i < count(rows); ++i) {
    const CsvRow& row = rows[i];
    check_width(row);
    const int from = labels == 0 ? i : origins.find_once(row.cells[0], row.place);
    for (int to = 0; to < size; ++to) {
      const std::string& weight = row.cells[column_of[to]];
      if (weight == "0") continue;
      if (!model::is_decimal(weight)) {
        refuse(row.place,
               fmt::format("the weight from {} (row) to {} (column) is {}, not a number of 0 or more{}",
                           model::quote(patches[from]), model::quote(patches[to]),
                           weight.empty() ? "empty" : model::quote(weight),
                           from == to ? "; the diagonal is for leavers that come back, and is usually 0" : ""));
      }
      edges.push_back({from, to, checked_decimal(weight, row.place)});
    }
  }
  if (labels != 0) origins.finish(rows.back().place, "row");
  return edges;
}

std::vector<model::Position> positions_from_table(const std::vector<CsvRow>& rows,
                                                  const std::vector<std::string>& patches) {
  const CsvRow& header = rows[0];
  const std::vector<int> column = find_columns(header, {"patch", "x", "y"});
  if (header.cells.size() != column.size()) refuse(header.place, "a file of coordinates has the columns patch,x,y");
  PatchNames names(patches);
  std::vector<model::Position> positions(patches.size());
  for (auto row = rows.begin() + 1; row != rows.end(); ++row) {
    demand_width(*row, header);
    const int patch = names.find_once(row->cells[column[0]], row->place);
    positions[patch] = position_in(*row, column[1], column[2]);
  }
  names.finish(rows.back().place, "row");
  return positions;
}

std::vector<model::Position> positions_from_pairs(const std::vector<CsvRow>& rows, int patches) {
  if (count(rows) != patches) {
    refuse(rows[0].place, fmt::format("there are coordinates for {} of the {} patches", rows.size(), patches));
  }
  std::vector<model::Position> positions;
  for (const CsvRow& row : rows) {
    if (row.cells.size() != 2) refuse(row.place, "a patch's coordinates are two numbers, [x, y]");
    positions.push_back(position_in(row, 0, 1));
  }
  return positions;
}

}  // namespace metacoex::input

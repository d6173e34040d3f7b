#include "input/parameter_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "expr/real.hpp"

namespace metacoex::input {
namespace {

using model::Value;

Value number_in(const CsvRow& row, int column) {
  const std::string& cell = row.cells[column];
  if (!is_number(cell) && cell != "inf") {
    model::refuse(row.place,
                  fmt::format("column {} {}", column + 1,
                              cell.empty() ? "is empty" : "holds " + model::quote(cell) + ", which is not a number"));
  }
  return {false, row.place.line, model::parse_expression(cell, row.place), {}};
}

Value array_at(int line, int size = 0) { return {true, line, {}, std::vector<Value>(size)}; }

/// Tells where each name belongs, and insists on meeting all of them once.
class Matcher {
 public:
  explicit Matcher(const NamedAxis& axis) : axis_(axis), met_(axis.names->size()) {}

  int match(const std::string& name, const model::Place& place) {
    const int position = model::position_of(place, "name among the " + axis_.what, name, *axis_.names);
    if (met_[position]) model::refuse(place, model::quote(name) + " appears twice");
    met_[position] = true;
    return position;
  }

  void finish(const model::Place& place) const {
    const auto missing = std::find(met_.begin(), met_.end(), false);
    if (missing != met_.end())
      model::refuse(place, "the table lacks " + model::quote((*axis_.names)[missing - met_.begin()]));
  }

 private:
  const NamedAxis& axis_;
  std::vector<bool> met_;
};

Value from_bare_table(const std::vector<CsvRow>& rows) {
  Value table = array_at(rows[0].place.line);
  for (const CsvRow& row : rows) {
    Value values = array_at(row.place.line);
    for (int column = 0; column < count(row.cells); ++column) values.items.push_back(number_in(row, column));
    table.items.push_back(values.items.size() == 1 ? values.items[0] : values);
  }
  return rows.size() == 1 ? table.items[0] : table;
}

Value from_named_table(const std::vector<CsvRow>& rows, const std::vector<NamedAxis>& axes) {
  const CsvRow& header = rows[0];
  const int width = count(header.cells) - 1;
  if (width == 0 || axes.empty() || (width > 1 && axes.size() < 2)) {
    model::refuse(header.place, "expected comma-separated numbers, or a header and rows that start with a name");
  }
  // A single column is one value for each row, unless it is headed by a name of the second axis.
  const bool matrix =
      width > 1 || (axes.size() > 1 && std::count(axes[1].names->begin(), axes[1].names->end(), header.cells[1]) > 0);
  std::vector<int> columns;
  if (matrix) {
    Matcher matcher(axes[1]);
    for (int column = 1; column <= width; ++column)
      columns.push_back(matcher.match(header.cells[column], header.place));
    matcher.finish(header.place);
  }
  Value table = array_at(header.place.line, count(*axes[0].names));
  Matcher matcher(axes[0]);
  for (auto row = rows.begin() + 1; row != rows.end(); ++row) {
    Value& values = table.items[matcher.match(row->cells[0], row->place)];
    values = matrix ? array_at(row->place.line, width) : number_in(*row, 1);
    for (int column = 0; column < count(columns); ++column) values.items[columns[column]] = number_in(*row, column + 1);
  }
  matcher.finish(rows.back().place);
  return table;
}

}  // namespace

Value parameter_from_table(const std::vector<CsvRow>& rows, const std::vector<NamedAxis>& axes) {
  for (const CsvRow& row : rows) {
    if (row.cells.size() == rows[0].cells.size()) continue;
    model::refuse(row.place,
                  fmt::format("this row has {} cells, but the first has {}", row.cells.size(), rows[0].cells.size()));
  }
  const std::string& corner = rows[0].cells[0];
  return is_number(corner) || corner == "inf" ? from_bare_table(rows) : from_named_table(rows, axes);
}

}  // namespace metacoex::input

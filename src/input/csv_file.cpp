#include "input/csv_file.hpp"

#include <algorithm>

#include "model/lexer.hpp"

namespace metacoex::input {
namespace {

/// Takes one cell off the front of a line, and leaves the comma after it.
std::string take_cell(std::string_view& line, const model::Place& place) {
  const auto skip_padding = [&] { line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size())); };
  skip_padding();
  std::string cell;
  if (!line.starts_with('"')) {
    cell = line.substr(0, line.find(','));
    line.remove_prefix(cell.size());
    cell.erase(cell.find_last_not_of(" \t") + 1);
    return cell;
  }
  while (line.starts_with('"')) {
    const std::size_t end = line.find('"', 1);
    if (end == std::string_view::npos) model::refuse(place, "a quote is not closed");
    cell += line.substr(1, end - 1);
    line.remove_prefix(end + 1);
    if (line.starts_with('"')) cell += '"';
  }
  skip_padding();
  if (!line.empty() && !line.starts_with(',')) model::refuse(place, "expected a comma after " + model::quote(cell));
  return cell;
}

}  // namespace

std::vector<CsvRow> parse_csv(std::string_view text, const std::string& file) {
  std::vector<CsvRow> rows;
  for (int number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(line.size());
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
    CsvRow row{{file, number}, {}};
    for (row.cells.push_back(take_cell(line, row.place)); !line.empty();
         row.cells.push_back(take_cell(line, row.place))) {
      line.remove_prefix(1);
    }
    if (std::any_of(row.cells.begin(), row.cells.end(), [](const std::string& cell) { return !cell.empty(); })) {
      rows.push_back(std::move(row));
    }
  }
  if (rows.empty()) model::refuse({file}, "the table is empty");
  return rows;
}

bool is_number(std::string_view cell) {
  return model::is_decimal(cell.starts_with('-') || cell.starts_with('+') ? cell.substr(1) : cell);
}

}  // namespace metacoex::input

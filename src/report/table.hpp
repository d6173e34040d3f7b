#pragma once

#include <functional>
#include <iosfwd>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "metacoex/analysis/summary.hpp"

namespace metacoex::report {

/// Takes a table's cells, row by row.
class RowSink {
 public:
  virtual ~RowSink() = default;
  virtual void text(std::string_view value) = 0;
  /// NaN is a missing value.
  virtual void number(const Number& value) = 0;
  virtual void end_row() = 0;
};

/// Its rows are produced on demand, so a large result is never held twice.
struct Table {
  std::string name;
  std::vector<std::string> columns;
  std::function<void(RowSink&)> rows;
};

void write_csv(std::ostream& out, const Table& table);
void write_json(std::ostream& out, std::span<const Table> tables);

/// Appends the shortest decimal that reads back exactly, or all the digits that a number has. No locale is used.
void append_number(std::string& text, const Number& number);

}  // namespace metacoex::report

#include <algorithm>
#include <cmath>
#include <ostream>

#include "report/table.hpp"

namespace metacoex::report {
namespace {

class CsvSink : public TextSink {
 public:
  using TextSink::TextSink;

  void text(std::string_view value) override {
    // A spreadsheet would take a cell that starts like this for a formula.
    const bool formula = !value.empty() && (value[0] == '=' || value[0] == '+' || value[0] == '-' || value[0] == '@');
    const auto special = [](char c) { return c == ',' || c == '"' || c == '\r' || c == '\n'; };
    if (!formula && std::none_of(value.begin(), value.end(), special)) {
      buffer += value;
    } else {
      buffer += formula ? "\"'" : "\"";
      for (const char c : value) buffer.append(c == '"' ? 2 : 1, c);
      buffer += '"';
    }
    buffer += ',';
  }

  void number(const Number& value) override {
    if (!std::isnan(value.value())) append_number(buffer, value);
    buffer += ',';
  }

  void end_row() override {
    buffer.back() = '\n';
    pass_on_if_full();
  }
};

}  // namespace

void write_csv(std::ostream& out, const Table& table) {
  const TextSink::Write write = [&](std::string_view text) { return static_cast<bool>(out << text); };
  CsvSink sink(write);
  for (const std::string& column : table.columns) sink.text(column);
  sink.end_row();
  if (table.rows) table.rows(sink);
  write(sink.buffer);
  const auto format = [&](int part) {
    CsvSink own;
    table.parts.rows(own, part);
    return std::move(own.buffer);
  };
  write_parts(table.parts, format, write);
}

}  // namespace metacoex::report

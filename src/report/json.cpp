#include <cmath>
#include <nlohmann/json.hpp>
#include <ostream>

#include "report/table.hpp"

namespace metacoex::report {
namespace {

std::string json_string(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

class JsonSink : public RowSink {
 public:
  JsonSink(std::ostream& out, const std::vector<std::string>& columns) : out_(out) {
    for (const std::string& column : columns)
      keys_.push_back((keys_.empty() ? "{" : ", ") + json_string(column) + ": ");
  }

  void text(std::string_view value) override { row_ += keys_[column_++] + json_string(value); }

  // JSON has no infinity, and its readers would round further digits away, so both are strings.
  void number(const Number& value) override {
    row_ += keys_[column_++];
    if (std::isnan(value.value())) {
      row_ += "null";
      return;
    }
    const std::string_view quote = value.digits() != nullptr || std::isinf(value.value()) ? "\"" : "";
    row_ += quote;
    append_number(row_, value);
    row_ += quote;
  }

  void end_row() override {
    out_ << row_ << '}';
    row_ = ",\n    ";
    column_ = 0;
  }

 private:
  std::ostream& out_;
  std::vector<std::string> keys_;
  std::string row_ = "\n    ";
  std::size_t column_ = 0;
};

}  // namespace

void write_json(std::ostream& out, std::span<const Table> tables) {
  out << '{';
  for (const Table& table : tables) {
    out << (&table == tables.data() ? "\n  " : ",\n  ") << json_string(table.name) << ": [";
    JsonSink sink(out, table.columns);
    table.rows(sink);
    out << "\n  ]";
  }
  out << "\n}\n";
}

}  // namespace metacoex::report

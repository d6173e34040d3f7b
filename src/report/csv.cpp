#include <array>
#include <charconv>
#include <cmath>
#include <ostream>

#include "report/table.hpp"

namespace metacoex::report {
namespace {

class CsvSink : public RowSink {
 public:
  explicit CsvSink(std::ostream& out) : out_(out) {}

  void text(std::string_view value) override {
    // A spreadsheet would take a cell that starts like this for a formula.
    const bool formula = !value.empty() && std::string_view("=+-@").find(value[0]) != std::string_view::npos;
    if (!formula && value.find_first_of(",\"\r\n") == std::string_view::npos) {
      buffer_ += value;
    } else {
      buffer_ += formula ? "\"'" : "\"";
      for (const char c : value) buffer_.append(c == '"' ? 2 : 1, c);
      buffer_ += '"';
    }
    buffer_ += ',';
  }

  void number(const Number& value) override {
    if (!std::isnan(value.value())) append_number(buffer_, value);
    buffer_ += ',';
  }

  void end_row() override {
    buffer_.back() = '\n';
    if (buffer_.size() > 1 << 16) flush();
  }

  void flush() {
    out_.write(buffer_.data(), static_cast<std::streamsize>(buffer_.size()));
    buffer_.clear();
  }

 private:
  std::ostream& out_;
  std::string buffer_;
};

}  // namespace

void append_number(std::string& text, const Number& number) {
  if (const std::string* digits = number.digits()) {
    text += *digits;
  } else if (number.value() == 0) {
    text += '0';  // also for -0
  } else {
    std::array<char, 32> buffer{};
    text.append(buffer.data(),
                std::to_chars(buffer.data(), buffer.data() + buffer.size(), number.value()).ptr - buffer.data());
  }
}

void write_csv(std::ostream& out, const Table& table) {
  CsvSink sink(out);
  for (const std::string& column : table.columns) sink.text(column);
  sink.end_row();
  table.rows(sink);
  sink.flush();
}

}  // namespace metacoex::report

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/diagnostics.hpp"

namespace metacoex::input {

struct CsvRow {
  model::Place place;
  std::vector<std::string> cells;  // without quotes or padding
};

/// The rows that are not empty; there is at least one.
std::vector<CsvRow> parse_csv(std::string_view text, const std::string& file);

/// Whether a cell is a decimal number, with or without a sign.
bool is_number(std::string_view cell);

}  // namespace metacoex::input

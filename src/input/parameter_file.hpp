#pragma once

#include <string>
#include <vector>

#include "input/csv_file.hpp"
#include "model/definition.hpp"

namespace metacoex::input {

/// One axis of a parameter's array.
struct NamedAxis {
  std::string what;  // "consumers", or "patches"
  const std::vector<std::string>* names;
};

/// A table of numbers as a parameter's array. Its rows are the first axis and its columns the second. With a header
/// and a first column of names, both are matched by name.
model::Value parameter_from_table(const std::vector<CsvRow>& rows, const std::vector<NamedAxis>& axes);

}  // namespace metacoex::input

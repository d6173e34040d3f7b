#pragma once

#include <string>
#include <vector>

#include "input/csv_file.hpp"
#include "model/distances.hpp"

namespace metacoex::input {

/// The columns from, to and perhaps weight.
model::NetworkDefinition::Edges edges_from_list(const std::vector<CsvRow>& rows,
                                                const std::vector<std::string>& patches);

/// A row for each origin and a column for each destination: bare numbers, or with a header and a first column of names.
model::NetworkDefinition::Edges edges_from_matrix(const std::vector<CsvRow>& rows,
                                                  const std::vector<std::string>& patches);

/// The columns patch, x and y. Returns the positions in the order of `patches`.
std::vector<model::Position> positions_from_table(const std::vector<CsvRow>& rows,
                                                  const std::vector<std::string>& patches);

/// A row of x and y for each patch in turn.
std::vector<model::Position> positions_from_pairs(const std::vector<CsvRow>& rows, int patches);

}  // namespace metacoex::input

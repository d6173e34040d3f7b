#pragma once

#include <string>
#include <vector>

#include "report/table.hpp"

namespace metacoex::report {

/// The leading columns, then the summary's. A user's name that clashes with another column gets a trailing _.
std::vector<std::string> summary_columns(std::vector<std::string> leading, const Description& description);

/// Writes the summary's cells and ends the row.
void finish_row(RowSink& row, const Summary& summary);

}  // namespace metacoex::report

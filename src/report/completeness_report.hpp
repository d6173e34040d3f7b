#pragma once

#include <iosfwd>
#include <memory>
#include <vector>

#include "metacoex/analysis/solve.hpp"
#include "report/tables/table.hpp"

namespace metacoex::report {

// Both give nothing unless a proof of completeness was asked for.

void write_completeness(std::ostream& out, const Solution& solution);
std::vector<Table> completeness_tables(const std::shared_ptr<const Solution>& solution);

}  // namespace metacoex::report

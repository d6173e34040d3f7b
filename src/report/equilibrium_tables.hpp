#pragma once

#include <memory>
#include <vector>

#include "metacoex/analysis/solve.hpp"
#include "report/table.hpp"

namespace metacoex::report {

/// `equilibria`, `states` and `invasion`.
std::vector<Table> equilibrium_tables(const std::shared_ptr<const Solution>& solution);

/// "S1", or "S1 in patch 2" if it does not span the landscape.
std::string population_name(const AbsentPopulation& population, const Description& description);

}  // namespace metacoex::report

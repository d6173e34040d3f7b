#pragma once

// The findings of one cell as bytes, with as much of their verdicts as the search needs to go on from them.

#include "equilibrium/solver.hpp"
#include "farm/bytes.hpp"

namespace metacoex::analysis {

/// As one section.
void pack_findings(farm::Writer& out, std::span<const equilibrium::Finding<double>> findings);

/// From that section. The solver's landscape must be at their cell.
equilibrium::Findings unpack_findings(std::string_view packed, equilibrium::Solver& solver);

/// Whether two neighbouring cells each have one state, and it is evidently the same.
bool is_evidently_same(std::string_view packed, std::string_view other);

}  // namespace metacoex::analysis

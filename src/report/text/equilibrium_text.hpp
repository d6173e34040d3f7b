#pragma once

#include <iosfwd>
#include <string>

#include "metacoex/analysis/solve.hpp"

namespace metacoex::report {

/// One equilibrium as an answer: who persists, how it recovers, the densities, and who cannot invade.
void write_equilibrium(std::ostream& out, const Description& description, const Equilibrium& equilibrium,
                       const std::string& prefix = "");

/// The growth rates when rare, from the highest down. `table` is the one that lists them all.
void write_absent(std::ostream& out, const Description& description, std::vector<AbsentPopulation> absent,
                  std::string_view table);

}  // namespace metacoex::report

#pragma once

#include <iosfwd>
#include <string>

#include "metacoex/analysis/solve.hpp"

namespace metacoex::report {

/// One cycle as an answer: who persists, its period, how it recovers, the ranges, and who cannot invade.
void write_cycle(std::ostream& out, const Description& description, const Cycle& cycle, const std::string& prefix = "");

}  // namespace metacoex::report

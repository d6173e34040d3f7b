#pragma once

#include "farm/bytes.hpp"
#include "metacoex/analysis/sweep.hpp"

namespace metacoex::analysis {

/// What a sweep finds between its points: events, problems and alternatives.
farm::Bytes pack_between_points(const Sweep& sweep);
void unpack_between_points(std::string_view packed, Sweep& sweep);

}  // namespace metacoex::analysis

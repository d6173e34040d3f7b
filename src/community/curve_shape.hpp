#pragma once

#include <span>
#include <string>
#include <vector>

namespace metacoex::community {

/// constant, rising, falling, hump, valley and multimodal.
const std::vector<std::string>& curve_shapes();

/// A rise or fall counts if it exceeds `tolerance` times the largest magnitude. A plateau breaks no trend.
const std::string& shape_of(std::span<const double> values, double tolerance);

}  // namespace metacoex::community

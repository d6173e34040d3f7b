#pragma once

// The rows of a map, a sweep or a solve as bytes, point after point.

#include <functional>
#include <span>

#include "metacoex/analysis/map.hpp"
#include "parallel/bytes.hpp"

namespace metacoex::analysis {

/// A sweep passes 0 for `y`, and a solve passes 0 for both coordinates.
void pack_cell(parallel::Writer& out, double x, double y, std::span<const Summary> states,
               std::span<const Cycle> cycles);

/// The cell is valid only during the call.
using CellVisitor = std::function<void(const MapCell&)>;
void visit_cells(std::string_view packed, const CellVisitor& visit);

}  // namespace metacoex::analysis

#pragma once

// The rows of a map, a sweep or a solve as bytes, point after point.

#include <functional>
#include <span>

#include "farm/bytes.hpp"
#include "metacoex/analysis/map.hpp"

namespace metacoex::analysis {

void pack_number(farm::Writer& out, const Number& number);
Number unpack_number(farm::Reader& in);

/// An axis that is not there has the value 0.
void pack_cell(farm::Writer& out, double x, double y, std::span<const Summary> states);

/// The cell lasts only for the call.
using CellVisitor = std::function<void(const MapCell&)>;
void visit_cells(std::string_view packed, const CellVisitor& visit);

}  // namespace metacoex::analysis

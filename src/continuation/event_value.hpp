#pragma once

#include <optional>

#include "continuation/sweeper.hpp"

namespace metacoex::continuation {

/// An estimate of the relative error with which double has located an event on the window's one axis.
double relative_error(Workbench& bench, const Event& event);

/// The axis's value at the event in the current `Precision`, or nothing if that fails or would take too long.
std::optional<Wide> precise_value(Workbench& bench, const Frame& frame, const Event& event);

}  // namespace metacoex::continuation

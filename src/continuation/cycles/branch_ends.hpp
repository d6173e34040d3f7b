#pragma once

// The ends of a branch of cycles that its steps only approach, since the log densities or the period grow without
// bound.

#include <optional>

#include "continuation/cycles/cycle_stepper.hpp"

namespace metacoex::continuation {

/// If some densities fall to zero while all else has nearly stopped changing: the orbit without them.
std::optional<cycle::Orbit> orbit_without_leavers(CycleStepper& stepper, const CyclePoint& point);

/// How far the parameters move for a unit of log period, or infinity unless the period grows while the orbit lingers
/// near an equilibrium. It tends to 0 at a homoclinic end.
double homoclinic_drift(const CyclePoint& point);

}  // namespace metacoex::continuation

#pragma once

// Guesses of the cycles that branch off at a bifurcation. Each has a small amplitude in the direction of its `tangent`,
// and correction at right angles to that finds the parameters at which it exists.

#include <optional>
#include <vector>

#include "continuation/cycles/cycle_branch.hpp"

namespace metacoex::continuation {

/// An equilibrium with a pair of eigenvalues on the imaginary axis.
struct HopfPoint {
  ParameterPoint position;
  std::vector<double> densities;  // by entry
  double frequency = 0;
};

// Where the critical eigenvalue or multiplier is multiple, as in a symmetric landscape, `choice` picks a direction.

std::optional<CyclePoint> guess_at_hopf(CycleStepper& stepper, const HopfPoint& hopf, int choice, double amplitude);

/// At a doubling or a `cycle_branch`. A negative amplitude gives the other half of the branch.
std::optional<CyclePoint> guess_at_branching(CycleStepper& stepper, const CycleEvent& event, int choice,
                                             double amplitude);

/// At a `cycle_invasion`. `effect` is how much the invader changes the log densities in one period.
std::optional<CyclePoint> guess_with_invader(CycleStepper& stepper, const CycleEvent& event, double effect);

}  // namespace metacoex::continuation

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "cycle/orbit/switches.hpp"

namespace metacoex::cycle {

// In all of these, `values` has one lane. A "demand" gives, for each interval of a mesh, the number of intervals that
// should take its place; it need not be whole.

/// The demand that would give all intervals the same small defect. The defect is the difference between the slope of
/// an interval's polynomial at its start, where it is not collocated, and the rate there.
std::vector<double> demand_for_accuracy(FieldValues& values, const Orbit& orbit);

/// Raises a demand so that neighbouring intervals do not differ much in length, and so that there are enough of them.
void grade(const Orbit& orbit, std::vector<double>& demand);

/// An orbit through a path, for the field and parameters of `like`. The mesh has the density of `demand` over the
/// stretches that end at `ends`, and a point at each switch. Nothing if there are too many switches.
std::optional<Orbit> orbit_through(FieldValues& values, const Orbit& like, const Path& path,
                                   const std::vector<double>& ends, const std::vector<double>& demand,
                                   Switches wanted = Switches::all);

/// Moves an orbit and some of its variations to a new mesh, and finds its switches anew. Only the first of `laps` equal
/// parts of it is kept. False if there are too many switches.
bool remesh(FieldValues& values, Orbit& orbit, const std::vector<double>& demand, std::span<Variation> variations = {},
            Switches wanted = Switches::all, int laps = 1);

/// Cuts each interval in two.
void bisect(Orbit& orbit, std::span<Variation> variations = {});

}  // namespace metacoex::cycle

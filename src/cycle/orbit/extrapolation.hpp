#pragma once

#include <vector>

#include "cycle/orbit/orbit.hpp"

namespace metacoex::cycle {

bool has_same_mesh(const Orbit& a, const Orbit& b);

/// An orbit's stages and the ends of its arcs.
Variation unknowns_of(const Orbit& orbit);
void set_unknowns(Orbit& orbit, Variation unknowns);

/// The next term of a smooth sequence, of which the latest is first. It sums Newton's backward differences for as long
/// as they shrink, so a short step gets a high order.
Variation next_in_sequence(std::vector<Variation> terms);

}  // namespace metacoex::cycle

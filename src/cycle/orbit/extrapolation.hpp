#pragma once

#include <span>
#include <vector>

#include "cycle/orbit/orbit.hpp"

namespace metacoex::cycle {

bool has_same_mesh(const Orbit& a, const Orbit& b);

/// The change from one orbit to another on the same mesh.
Variation change_between(Orbit from, const Orbit& to);

/// The next term of a smooth sequence on one mesh, of which the latest is first. It is the sum of Newton's backward
/// differences for as long as they shrink, so a short step gets a high order.
Orbit next_in_sequence(std::span<const Orbit* const> terms);
Variation next_in_sequence(std::span<const Variation* const> terms);

}  // namespace metacoex::cycle

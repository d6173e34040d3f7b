#pragma once

#include "continuation/arrangement.hpp"
#include "continuation/faces.hpp"

namespace metacoex::continuation {

/// A straight way across a face, whose ends lie on the curves themselves and not just on their chords.
struct Crossway {
  Spot at(double distance) const { return from + (distance / length(to - from)) * (to - from); }
  Spot middle() const { return 0.5 * (from + to); }

  Spot from, to;
};

/// From the middle of a side, at right angles.
Crossway cross_face(Workbench& bench, const Arrangement& arrangement, const Face& face, const Face::Side& side);

/// A place well inside, even if the face is thinner than a chord's error.
Spot find_inside(Workbench& bench, const Arrangement& arrangement, const Face& face);

}  // namespace metacoex::continuation

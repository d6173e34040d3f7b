#pragma once

#include <vector>

#include "continuation/regions/diagram.hpp"

namespace metacoex::continuation {

/// A curve that is known only by its vertices.
struct Polyline {
  EventKind kind = EventKind::invasion;
  std::vector<ParameterPoint> positions;
};

struct Overlay {
  Arrangement arrangement;  // its pieces' points have positions only
  Faces faces;
  std::vector<int> sources;  // by piece: the number of the added polyline, or -1 for a part of the base
};

/// Lays polylines over an arrangement, and finds the faces. An end that stops just short of another curve, or of the
/// window's edge, is joined to it. Faces that are thinner than the error of a chord are not kept.
Overlay overlay(const Arrangement& base, std::vector<Polyline> added);

}  // namespace metacoex::continuation

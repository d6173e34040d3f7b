#include "continuation/probes.hpp"

namespace metacoex::continuation {
namespace {

struct Hit {
  Spot from, to;
  const Face::Side* side;
};

Hit cast(const Face& face, const Face::Side& origin) {
  const Spot along = origin.to - origin.from;
  const Spot inward{-along.y, along.x};
  Hit hit{origin.from + 0.5 * along, origin.from + 0.5 * along, &origin};
  double nearest = infinity;
  for (const auto& ring : face.rings) {
    for (const Face::Side& side : ring) {
      const double from = dot(along, side.from - hit.from);
      const double to = dot(along, side.to - hit.from);
      if (!(from > 0 && to <= 0)) continue;  // a side that faces this one runs the other way
      const Spot place = side.from + from / (from - to) * (side.to - side.from);
      const double depth = dot(inward, place - hit.from);
      if (depth < 0 || depth >= nearest) continue;
      nearest = depth;
      hit.to = place;
      hit.side = &side;
    }
  }
  return hit;
}

Spot on_curve(Workbench& bench, const Arrangement& arrangement, const Face::Side& side, Spot spot) {
  if (side.stroke < 0) return spot;
  const std::optional<Point<double>> point = project(bench, arrangement.pieces[side.stroke], side.segment, spot);
  return point ? Spot{point->t[0], point->t[1]} : spot;
}

double clearance(const Face& face, Spot spot) {
  double least = infinity;
  for (const auto& ring : face.rings) {
    for (const Face::Side& side : ring) least = std::min(least, distance(spot, side.from, side.to));
  }
  return least;
}

}  // namespace

Crossway cross_face(Workbench& bench, const Arrangement& arrangement, const Face& face, const Face::Side& side) {
  const Hit hit = cast(face, side);
  const Spot from = on_curve(bench, arrangement, side, hit.from);
  return {from,
          length(hit.to - hit.from) > 10 * chord_error ? hit.to : on_curve(bench, arrangement, *hit.side, hit.to)};
}

Spot find_inside(Workbench& bench, const Arrangement& arrangement, const Face& face) {
  constexpr int tries = 24;
  const std::vector<Face::Side>& outline = face.rings[0];
  const Face::Side* best = outline.data();
  double widest = -1;
  for (int i = 0; i < count(outline); ++i) {
    if (outline[i].stroke >= 0 && i % (count(outline) / tries + 1) != 0) continue;
    const Hit hit = cast(face, outline[i]);
    const double room = clearance(face, 0.5 * (hit.from + hit.to));
    if (room > widest) best = &outline[i];
    widest = std::max(widest, room);
  }
  return cross_face(bench, arrangement, face, *best).middle();
}

}  // namespace metacoex::continuation

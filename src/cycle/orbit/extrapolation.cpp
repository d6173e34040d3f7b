#include "cycle/orbit/extrapolation.hpp"

#include <algorithm>

#include "linalg/dense/matrix.hpp"

namespace metacoex::cycle {

bool has_same_mesh(const Orbit& a, const Orbit& b) {
  return a.field == b.field && a.shares == b.shares &&
         std::equal(a.arcs.begin(), a.arcs.end(), b.arcs.begin(), b.arcs.end(), [](const Arc& one, const Arc& other) {
           return one.intervals == other.intervals && one.kink == other.kink;
         });
}

Variation unknowns_of(const Orbit& orbit) {
  Variation unknowns{orbit.u, {}};
  for (const Arc& arc : orbit.arcs) unknowns.ends.push_back(arc.end);
  return unknowns;
}

void set_unknowns(Orbit& orbit, Variation unknowns) {
  orbit.u = std::move(unknowns.u);
  for (int i = 0; i < count(orbit.arcs); ++i) orbit.arcs[i].end = unknowns.ends[i];
}

Variation next_in_sequence(std::vector<Variation> terms) {
  Variation next = terms[0];
  for (double last_size = infinity; terms.size() > 1;) {
    for (int i = 0; i + 1 < count(terms); ++i) terms[i].add(-1, terms[i + 1]);
    terms.pop_back();
    const double size = linalg::dot(terms[0].u.data(), terms[0].u.data(), count(next.u));
    if (!(size < std::exchange(last_size, size))) break;
    next.add(1, terms[0]);
  }
  return next;
}

}  // namespace metacoex::cycle

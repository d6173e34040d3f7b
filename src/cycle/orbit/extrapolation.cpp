#include "cycle/orbit/extrapolation.hpp"

#include <algorithm>
#include <functional>

namespace metacoex::cycle {
namespace {

/// How many of the terms to use. A sample of the values decides.
template <class Term>
int useful_terms(std::span<const Term* const> terms) {
  constexpr std::size_t sampled = 24;  // tuned
  const int size = count(terms);
  std::vector<double> differences(size), squares(size, 0);  // by order
  const std::size_t stride = terms[0]->u.size() / sampled | 1U;
  for (std::size_t i = 0; i < terms[0]->u.size(); i += stride) {
    for (int k = 0; k < size; ++k) {
      differences[k] = terms[k]->u[i];
      for (int j = k - 1; j >= 0; --j) differences[j] -= differences[j + 1];
      squares[k] += differences[0] * differences[0];
    }
  }
  int useful = std::min(size, 2);
  while (useful < size && squares[useful] < squares[useful - 1]) ++useful;
  return useful;
}

// With n terms, the weight of term k is (-1)^k C(n, k + 1).
template <class Term, class End>
Term extrapolate(std::span<const Term* const> terms, std::size_t arcs, const End& end) {
  const int used = useful_terms(terms);
  Term next = *terms[0];
  double weight = used;
  for (int k = 1; k < used; ++k) {
    weight *= static_cast<double>(k - used) / (k + 1);
    const std::vector<double>&own = terms[k]->u, &latest = terms[0]->u;
    for (std::size_t i = 0; i < next.u.size(); ++i) next.u[i] += weight * (own[i] - latest[i]);
    for (std::size_t arc = 0; arc < arcs; ++arc) end(next, arc) += weight * (end(*terms[k], arc) - end(*terms[0], arc));
  }
  return next;
}

}  // namespace

bool has_same_mesh(const Orbit& a, const Orbit& b) {
  return a.field == b.field && a.shares == b.shares &&
         std::equal(a.arcs.begin(), a.arcs.end(), b.arcs.begin(), b.arcs.end(), [](const Arc& one, const Arc& other) {
           return one.intervals == other.intervals && one.kink == other.kink;
         });
}

Variation change_between(Orbit from, const Orbit& to) {
  Variation change{std::move(from.u), {}};
  std::transform(to.u.begin(), to.u.end(), change.u.begin(), change.u.begin(), std::minus());
  for (int i = 0; i < count(to.arcs); ++i) change.ends.push_back(to.arcs[i].end - from.arcs[i].end);
  return change;
}

Orbit next_in_sequence(std::span<const Orbit* const> terms) {
  return extrapolate(
      terms, terms[0]->arcs.size(), [](auto& orbit, std::size_t arc) -> auto& { return orbit.arcs[arc].end; });
}

Variation next_in_sequence(std::span<const Variation* const> terms) {
  return extrapolate(
      terms, terms[0]->ends.size(), [](auto& change, std::size_t arc) -> auto& { return change.ends[arc]; });
}

}  // namespace metacoex::cycle

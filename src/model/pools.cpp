#include "model/pools.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "linalg/components.hpp"
#include "linalg/lu.hpp"
#include "linalg/matrix.hpp"
#include "model/limits.hpp"

namespace metacoex::model {
namespace {

struct FastEdge {
  int from, to, weight;
};

bool mixes_evenly(const Equations& equations, const FastDispersal& fast) {
  return equations.networks[fast.network].all_to_all &&
         std::find(fast.rates.begin(), fast.rates.end(), expr::Graph::zero) == fast.rates.end();
}

std::vector<FastEdge> fast_edges(const Equations& equations, const FastDispersal& fast) {
  if (equations.patches > limits::dense_unknowns) {
    refuse(fast.place,
           fmt::format("infinite dispersal on this network takes at most {} patches", limits::dense_unknowns));
  }
  const Network& network = equations.networks[fast.network];
  std::vector<FastEdge> edges;
  for (int i = 0; i < count(network.edges); ++i) {
    edges.push_back({network.edges[i].from, network.edges[i].to, network.first_weight + i});
  }
  for (int from = 0; network.all_to_all && from < equations.patches; ++from) {
    for (int to = 0; to < equations.patches; ++to) {
      if (to != from) edges.push_back({from, to, network.first_weight});
    }
  }
  std::erase_if(edges, [&](const FastEdge& edge) { return fast.rates[edge.from] == expr::Graph::zero; });
  return edges;
}

/// The LU of (outgoing weight - weights) among some patches, or of its transpose.
template <class Real>
struct Balance {
  Balance(const std::vector<int>& patches, const std::vector<FastEdge>& edges, std::span<const Real> weights,
          bool transposed)
      : matrix(count(patches)), pivots(patches.size()) {
    for (int i = 0; i < count(patches); ++i) row_of[patches[i]] = i;
    for (const FastEdge& edge : edges) {
      const auto from = row_of.find(edge.from);
      const auto to = row_of.find(edge.to);
      if (from == row_of.end()) continue;
      matrix[from->second][from->second] += weights[edge.weight];
      if (to == row_of.end()) continue;
      (transposed ? matrix[to->second][from->second] : matrix[from->second][to->second]) -= weights[edge.weight];
    }
    linalg::lu_factor(matrix[0], matrix.size(), pivots.data());  // regular, since everything leaves in the end
  }
  void solve(std::vector<Real>& x) const { linalg::lu_solve(matrix[0], matrix.size(), pivots.data(), x.data()); }

  std::map<int, int> row_of;
  linalg::Matrix<Real> matrix;
  std::vector<int> pivots;
};

// What leaves a patch equals what arrives: out_k q_k = sum_l w_lk q_l, with q = 1 in the pool's first patch.
template <class Real>
std::vector<Real> stationary_flux(int first, const std::vector<int>& others, const std::vector<FastEdge>& edges,
                                  std::span<const Real> weights) {
  const Balance<Real> balance(others, edges, weights, true);
  std::vector<Real> flux(others.size(), Real(0));
  for (const FastEdge& edge : edges) {
    if (edge.from == first && edge.to != first) flux[balance.row_of.at(edge.to)] += weights[edge.weight];
  }
  balance.solve(flux);
  return flux;
}

}  // namespace

Pools::Pools(const Equations& equations) : any_(!equations.fast.empty()), pool_of_(equations.entries()) {
  std::iota(pool_of_.begin(), pool_of_.end(), 0);
  for (const FastDispersal& fast : equations.fast) add(equations, fast);
  std::stable_sort(routes_.begin(), routes_.end(), [](const Route& a, const Route& b) { return a.from < b.from; });
}

std::span<const Pools::Route> Pools::routes_from(int entry) const {
  const auto [first, last] = std::equal_range(routes_.begin(), routes_.end(), Route{entry, 0},
                                              [](const Route& a, const Route& b) { return a.from < b.from; });
  return {first, last};
}

void Pools::add(const Equations& equations, const FastDispersal& fast) {
  const auto entry = [&](int patch) { return patch * count(equations.members) + fast.member; };
  if (mixes_evenly(equations, fast)) {
    for (int patch = 0; patch < equations.patches; ++patch) pool_of_[entry(patch)] = entry(0);
    return;
  }
  std::vector<linalg::Arc> arcs;
  std::vector<std::vector<int>> senders(equations.patches);
  for (const FastEdge& edge : fast_edges(equations, fast)) {
    arcs.emplace_back(edge.from, edge.to);
    senders[edge.to].push_back(edge.from);
  }
  const std::vector<int> part = linalg::strong_components(equations.patches, arcs);
  std::vector<bool> leaks(equations.patches);
  for (const auto& [from, to] : arcs) leaks[part[from]] = leaks[part[from]] || part[from] != part[to];

  for (int first = 0; first < equations.patches; ++first) {
    if (leaks[part[first]]) pool_of_[entry(first)] = transient;
    if (pool_of_[entry(first)] != entry(first)) continue;
    std::vector<bool> seen(equations.patches);
    std::vector<int> upstream{first};
    seen[first] = true;
    while (!upstream.empty()) {
      const int patch = upstream.back();
      upstream.pop_back();
      if (part[patch] == part[first]) {
        pool_of_[entry(patch)] = entry(first);
      } else {
        routes_.push_back({entry(patch), entry(first)});
      }
      for (const int sender : senders[patch]) {
        if (!seen[sender]) upstream.push_back(sender);
        seen[sender] = true;
      }
    }
  }
}

template <class Real>
PoolWeights<Real>::PoolWeights(const Equations& equations, const Pools& pools, std::span<const Real> weights)
    : flux(pools.any() ? equations.entries() : 0, Real(1)), routed(pools.routes().size(), Real(0)) {
  const int members = count(equations.members);
  for (const FastDispersal& fast : equations.fast) {
    if (mixes_evenly(equations, fast)) continue;
    const auto entry = [&](int patch) { return patch * members + fast.member; };
    const std::vector<FastEdge> edges = fast_edges(equations, fast);
    std::map<int, std::vector<int>> patches_of_pool;
    for (int patch = 0; patch < equations.patches; ++patch)
      patches_of_pool[pools.pool_of(entry(patch))].push_back(patch);
    const std::vector<int> transients = std::move(patches_of_pool[Pools::transient]);
    patches_of_pool.erase(Pools::transient);
    const Balance<Real> onward(transients, edges, weights, false);

    for (const auto& [pool, patches] : patches_of_pool) {
      const std::vector<int> others(patches.begin() + 1, patches.end());
      const std::vector<Real> stationary = stationary_flux(patches[0], others, edges, weights);
      for (int i = 0; i < count(others); ++i) flux[entry(others[i])] = stationary[i];

      // The chance h of ending in this pool: out_k h_k = sum_l w_kl h_l, with h = 1 inside it.
      std::vector<Real> chance(transients.size(), Real(0));
      for (const FastEdge& edge : edges) {
        if (pools.pool_of(entry(edge.from)) != Pools::transient || pools.pool_of(entry(edge.to)) != pool) continue;
        chance[onward.row_of.at(edge.from)] += weights[edge.weight];
      }
      onward.solve(chance);
      for (int i = 0; i < count(transients); ++i) {
        pools.for_each_destination(entry(transients[i]), [&, wanted = pool](int destination, int route) {
          if (destination == wanted) routed[route] = chance[i];
        });
      }
    }
  }
}

template struct PoolWeights<double>;
template struct PoolWeights<Wide>;

}  // namespace metacoex::model

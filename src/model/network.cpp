#include "model/network.hpp"

#include <algorithm>

#include "expr/real.hpp"

namespace metacoex::model {

using expr::Graph;

std::vector<NetworkDefinition::Edge> grid_edges(int patches, int columns) {
  std::vector<NetworkDefinition::Edge> edges;
  const auto link = [&](int a, int b) {
    edges.push_back({a, b});
    edges.push_back({b, a});
  };
  for (int patch = 0; patch < patches; ++patch) {
    if ((patch + 1) % columns != 0 && patch + 1 < patches) link(patch, patch + 1);
    if (patch + columns < patches) link(patch, patch + columns);
  }
  return edges;
}

std::vector<NetworkDefinition::Edge> ring_edges(int patches) {
  std::vector<NetworkDefinition::Edge> edges = grid_edges(patches, patches);
  if (patches > 2) {
    edges.push_back({0, patches - 1});
    edges.push_back({patches - 1, 0});
  }
  return edges;
}

Network bind_network(const NetworkDefinition& definition, int patches, Graph& graph, std::vector<expr::Node>& weights) {
  Network network;
  network.first_weight = count(weights);
  network.outgoing.assign(patches, Graph::zero);
  if (patches == 1) return network;
  if (definition.all_to_all) {
    const expr::Node others = graph.integer(patches - 1);
    network.all_to_all = true;
    network.outgoing.assign(patches, definition.normalize ? Graph::one : others);
    weights.push_back(definition.normalize ? graph.divide(Graph::one, others) : Graph::one);
    return network;
  }
  std::vector<NetworkDefinition::Edge> edges = definition.edges;
  std::stable_sort(edges.begin(), edges.end(), [](const auto& a, const auto& b) { return a.from < b.from; });
  for (const auto& edge : edges) {
    network.outgoing[edge.from] = graph.add(network.outgoing[edge.from], graph.constant(edge.weight));
  }
  for (const auto& edge : edges) {
    const expr::Node weight = graph.constant(edge.weight);
    if (weight == Graph::zero) continue;
    network.edges.push_back({edge.from, edge.to});
    weights.push_back(definition.normalize ? graph.divide(weight, network.outgoing[edge.from]) : weight);
  }
  if (definition.normalize) {
    for (expr::Node& total : network.outgoing) total = total == Graph::zero ? Graph::zero : Graph::one;
  }
  return network;
}

}  // namespace metacoex::model

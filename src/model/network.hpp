#pragma once

#include <string>
#include <vector>

#include "expr/graph.hpp"

namespace metacoex::model {

/// A network as the case describes it.
struct NetworkDefinition {
  struct Edge {
    int from = 0;
    int to = 0;
    std::string weight = "1";
  };

  bool all_to_all = true;
  bool normalize = true;
  std::vector<Edge> edges;  // unless all to all
};

/// Patches in rows of `columns`, each linked both ways to its four neighbours. One row is a line.
std::vector<NetworkDefinition::Edge> grid_edges(int patches, int columns);
std::vector<NetworkDefinition::Edge> ring_edges(int patches);

/// Where leavers go. Edges of zero weight are left out, and the others are ordered by their origin.
struct Network {
  struct Edge {
    int from, to;
  };

  /// The place of an edge's weight in `weights`; all to all, there is a single weight and no list of edges.
  int first_weight = 0;
  bool all_to_all = false;
  std::vector<Edge> edges;
  std::vector<expr::Node> outgoing;  // each patch's total weight

  bool is_empty() const { return !all_to_all && edges.empty(); }
};

/// Appends the network's weights, scaled if it asks for that, to `weights`.
Network bind_network(const NetworkDefinition& definition, int patches, expr::Graph& graph,
                     std::vector<expr::Node>& weights);

}  // namespace metacoex::model

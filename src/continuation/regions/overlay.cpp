#include "continuation/regions/overlay.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace metacoex::continuation {
namespace {

// All of these are tuned, and are shares of the window.
namespace overlay_control {
constexpr double same_node = 3e-4;
constexpr double reach = 0.012;         // of a loose end
constexpr double thinnest_face = 4e-5;  // its mean width
constexpr double longest_stub = 5e-3;   // a loose piece that is shorter has merely overshot a junction
constexpr double same_vertex = 1e-12;
}  // namespace overlay_control

class OverlayBuilder {
 public:
  OverlayBuilder(const Arrangement& base, std::vector<Polyline> added) : first_added_(count(base.pieces)) {
    for (const Arrangement::Node& node : base.nodes) special_[key_of(node.position)] = node.special_point;
    for (const Arrangement::Piece& piece : base.pieces) {
      Polyline& line = lines_.emplace_back(Polyline{piece.kind, {}});
      for (int i = 0; i <= piece.segments(); ++i) line.positions.push_back(piece.position(i));
      joints_.insert(joints_.end(), {line.positions.front(), line.positions.back()});
    }
    std::move(added.begin(), added.end(), std::back_inserter(lines_));
  }

  Overlay build() {
    for (int line = first_added_; line < count(lines_); ++line) {
      for (int end = 0; end < 2 && lines_[line].positions.front() != lines_[line].positions.back(); ++end) {
        join_last_vertex(line);
        std::reverse(lines_[line].positions.begin(), lines_[line].positions.end());
      }
    }
    for (int line = first_added_; line < count(lines_); ++line) {
      for (int other = 0; other <= line; ++other) insert_crossings(line, other);
    }
    split_at_shared_vertices();
    Overlay result;
    do {
      remove_stubs();
      result.faces = find_faces(edges_);
    } while (remove_thin_faces(result.faces));
    result.arrangement.nodes = nodes_;
    for (int edge = 0; edge < count(edges_); ++edge) {
      Arrangement::Piece& piece = result.arrangement.pieces.emplace_back();
      piece.kind = lines_[line_of_[edge]].kind;
      piece.nodes = edges_[edge].nodes;
      for (const ParameterPoint position : edges_[edge].positions)
        piece.points.emplace_back().t = {position.x, position.y};
      result.sources.push_back(std::max(line_of_[edge] - first_added_, -1));
    }
    return result;
  }

 private:
  using Key = std::pair<double, double>;
  static Key key_of(ParameterPoint position) { return {position.x, position.y}; }

  static ParameterPoint on_nearest_edge(ParameterPoint position) {
    const double gap = distance_to_edge(position);
    for (double* coordinate : {&position.x, &position.y}) {
      if (std::min(*coordinate, 1 - *coordinate) == gap) *coordinate = std::round(*coordinate);
    }
    return position;
  }

  /// Makes a vertex at a position on a segment, unless it has one there. Returns that vertex.
  static ParameterPoint insert_vertex(std::vector<ParameterPoint>& positions, int segment, ParameterPoint position) {
    for (const int end : {segment, segment + 1}) {
      if (length(positions[end] - position) < overlay_control::same_vertex) return positions[end];
    }
    positions.insert(positions.begin() + segment + 1, position);
    return position;
  }

  ParameterPoint joint_for(int line) {
    using namespace overlay_control;
    const ParameterPoint end = lines_[line].positions.back();
    const auto is_nearer = [&](ParameterPoint a, ParameterPoint b) { return length(a - end) < length(b - end); };
    const auto known = std::min_element(joints_.begin(), joints_.end(), is_nearer);
    if (distance_to_edge(end) < edge_zone) return on_nearest_edge(end);
    if (known != joints_.end() && length(*known - end) < same_node && *known != lines_[line].positions[0])
      return *known;
    double least = std::min(reach, distance_to_edge(end));
    int target = -1, target_segment = 0;
    for (int other = 0; other < count(lines_); ++other) {
      const std::vector<ParameterPoint>& positions = lines_[other].positions;
      for (int segment = 0; segment + 1 < count(positions) && other != line; ++segment) {
        const double gap = distance(end, positions[segment], positions[segment + 1]);
        if (gap >= least) continue;
        least = gap;
        target = other;
        target_segment = segment;
      }
    }
    if (target < 0) return distance_to_edge(end) < reach ? on_nearest_edge(end) : end;
    std::vector<ParameterPoint>& positions = lines_[target].positions;
    const ParameterPoint a = positions[target_segment], b = positions[target_segment + 1];
    return insert_vertex(positions, target_segment, a + projection_fraction(end, a, b) * (b - a));
  }

  void join_last_vertex(int line) {
    const ParameterPoint joint = joint_for(line);
    std::vector<ParameterPoint>& positions = lines_[line].positions;
    const auto is_needless = [&](ParameterPoint vertex) {
      return length(vertex - joint) < overlay_control::same_node &&
             (vertex == joint || std::find(joints_.begin(), joints_.end(), vertex) == joints_.end());
    };
    while (positions.size() > 1 && is_needless(positions.back())) positions.pop_back();
    positions.push_back(joint);
    joints_.push_back(joint);
  }

  void insert_crossings(int line, int other) {
    std::vector<ParameterPoint>& own = lines_[line].positions;
    std::vector<ParameterPoint>& theirs = lines_[other].positions;
    for (int i = 0; i + 1 < count(own); ++i) {
      for (int j = line == other ? i + 2 : 0; j + 1 < count(theirs); ++j) {
        const ParameterPoint a = own[i], b = own[i + 1], c = theirs[j], d = theirs[j + 1];
        if (std::max(a.x, b.x) < std::min(c.x, d.x) || std::max(c.x, d.x) < std::min(a.x, b.x) || a == c || a == d ||
            b == c || b == d)
          continue;
        const double share = cross(c - a, d - c) / cross(b - a, d - c);
        const double their_share = cross(c - a, b - a) / cross(b - a, d - c);
        if (!(share >= 0 && share <= 1 && their_share >= 0 && their_share <= 1)) continue;
        const ParameterPoint crossing = insert_vertex(theirs, j, a + share * (b - a));
        if (crossing != a && crossing != b) own.insert(own.begin() + i + 1, crossing);
      }
    }
  }

  int node_at(ParameterPoint position) {
    const auto [place, added] = node_numbers_.try_emplace(key_of(position), count(nodes_));
    const auto special = special_.find(key_of(position));
    if (added) nodes_.push_back({position, special == special_.end() ? SpecialPoint::junction : special->second});
    return place->second;
  }

  void split_at_shared_vertices() {
    std::map<Key, int> uses;
    for (Polyline& line : lines_) {
      line.positions.erase(std::unique(line.positions.begin(), line.positions.end()), line.positions.end());
      for (const ParameterPoint position : line.positions) ++uses[key_of(position)];
    }
    std::set<std::pair<int, int>> chords;  // the edges of a single segment, by their nodes
    for (int line = 0; line < count(lines_); ++line) {
      const std::vector<ParameterPoint>& positions = lines_[line].positions;
      for (int first = 0, i = 1; i < count(positions); ++i) {
        if (i + 1 < count(positions) && uses[key_of(positions[i])] == 1 && distance_to_edge(positions[i]) > 0) continue;
        Edge edge{{node_at(positions[first]), node_at(positions[i])},
                  {positions.begin() + first, positions.begin() + i + 1}};
        const bool is_chord = i == std::exchange(first, i) + 1;
        if (is_chord && (distance_to_edge(0.5 * (positions[i - 1] + positions[i])) == 0 ||
                         !chords.insert(std::minmax(edge.nodes[0], edge.nodes[1])).second))
          continue;
        edges_.push_back(std::move(edge));
        line_of_.push_back(line);
      }
    }
  }

  void remove_edges(const std::set<int>& edges) {
    int removed = 0;
    for (const int edge : edges) {
      const int place = edge - removed++;
      edges_.erase(edges_.begin() + place);
      line_of_.erase(line_of_.begin() + place);
    }
  }

  void remove_stubs() {
    for (std::set<int> stubs{-1}; !stubs.empty(); remove_edges(stubs)) {
      stubs.clear();
      std::vector<int> degrees(nodes_.size());
      for (const Edge& edge : edges_) {
        for (const int node : edge.nodes) ++degrees[node];
      }
      const auto is_loose = [&](int node) { return degrees[node] == 1 && distance_to_edge(nodes_[node].position) > 0; };
      for (int number = 0; number < count(edges_); ++number) {
        const Edge& edge = edges_[number];
        if (line_of_[number] >= first_added_ && (is_loose(edge.nodes[0]) || is_loose(edge.nodes[1])) &&
            length(edge.positions.back() - edge.positions.front()) < overlay_control::longest_stub)
          stubs.insert(number);
      }
    }
  }

  /// Each thin face loses its longest side that was added. Returns whether there were any.
  bool remove_thin_faces(const Faces& faces) {
    std::set<int> removed, touched;
    for (int number = 0; number < count(faces.faces); ++number) {
      const Face& face = faces.faces[number];
      std::map<int, double> lengths;  // by edge
      double perimeter = 0;
      for (const Face::Side& side : face.rings[0]) {
        perimeter += length(side.to - side.from);
        if (side.edge >= 0 && line_of_[side.edge] >= first_added_) lengths[side.edge] += length(side.to - side.from);
      }
      if (lengths.empty() || 2 * face.area > overlay_control::thinnest_face * perimeter || touched.contains(number))
        continue;
      const auto is_shorter = [](const auto& a, const auto& b) { return a.second < b.second; };
      const int longest = std::max_element(lengths.begin(), lengths.end(), is_shorter)->first;
      removed.insert(longest);
      touched.insert(faces.beside[longest].begin(), faces.beside[longest].end());
    }
    remove_edges(removed);
    return !removed.empty();
  }

  const int first_added_;
  std::vector<Polyline> lines_;
  std::vector<ParameterPoint> joints_;
  std::map<Key, SpecialPoint> special_;
  std::map<Key, int> node_numbers_;
  std::vector<Arrangement::Node> nodes_;
  std::vector<Edge> edges_;
  std::vector<int> line_of_;  // by edge
};

}  // namespace

Overlay overlay(const Arrangement& base, std::vector<Polyline> added) {
  return OverlayBuilder(base, std::move(added)).build();
}

}  // namespace metacoex::continuation

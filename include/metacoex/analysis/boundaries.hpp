#pragma once

#include <string>
#include <vector>

#include "metacoex/analysis/sweep.hpp"

namespace metacoex {

/// The two axes' values. Between two of them, lines are straight in the axes' own scales.
struct Vertex {
  double x = 0;
  double y = 0;
};

struct Boundary {
  EventKind kind = EventKind::invasion;
  std::vector<Vertex> vertices;  ///< A closed curve ends with its first
  /// Positions in `regions`, as seen along the curve when x runs to the right and y upward.
  int left = 0;
  int right = 0;
};

struct Junction {
  enum class Kind { meeting, cusp, bogdanov_takens };

  Vertex at;
  Kind kind = Kind::meeting;
  std::vector<int> curves;  ///< Positions in `curves`
};

struct Region {
  std::vector<Summary> states;  ///< At `inside`, as `solve` would list them. Never empty.
  Vertex inside;
  double area_share = 0;                     ///< In the axes' own scales
  std::vector<std::vector<Vertex>> outline;  ///< The outer ring, then any holes; each ends with its first vertex
  std::vector<Cycle> cycles{};               ///< At `inside`: the stable and the undecided ones, if they were asked for
  /// Whether it lies past the last doubling that was followed, or past a torus. It may hold longer cycles, or chaos.
  bool is_beyond_cycles = false;
};

struct Boundaries {
  /// The position of the region whose outline holds this place, or -1 outside the window.
  int region_at(double at_x, double at_y) const;

  Description description;
  Axis x, y;
  std::vector<Boundary> curves;
  std::vector<Junction> junctions;
  std::vector<Region> regions;    ///< From the largest down
  std::vector<Problem> problems;  ///< Unfinished curves, and disagreements in the self-check
  std::string searched;           ///< What was searched and checked, in words
  bool by_threshold = false;      ///< Whether regions are also cut where a density crosses the threshold
};

struct BoundariesOptions {
  bool threshold = false;  ///< Also trace where a species' density equals the case's threshold
  int search = 0;          ///< As for `map`
  Observer observer{};
  int threads = 0;      ///< At most this many; 0 for all cores. The result is the same for any number.
  bool cycles = false;  ///< Also trace the curves that border a stable cycle
};

/// The curves that border a stable state, their junctions, and the regions. The axes' points, at least 21 each, are
/// the grid of the self-check. Throws `InputError`.
Boundaries boundaries(const Case& source, const Axis& x, const Axis& y, const BoundariesOptions& options = {});

}  // namespace metacoex

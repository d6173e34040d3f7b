#pragma once

#include <vector>

#include "continuation/curves.hpp"

namespace metacoex::continuation {

/// Curves cut into pieces that meet only at their ends, with no piece twice.
struct Arrangement {
  struct Node {
    Spot spot;
    Landmark landmark = Landmark::none;
  };
  struct Piece : Curve {
    std::array<int, 2> nodes{0, 0};
  };

  std::vector<Node> nodes;
  std::vector<Piece> pieces;
  std::vector<Trouble> troubles;
};

/// Vertices are added wherever chords would cross although their curves do not, and wherever a point of the grid
/// `xs` by `ys` might lie between a chord and its curve.
Arrangement arrange(Workbench& bench, const std::vector<Curve>& curves, const std::vector<double>& xs,
                    const std::vector<double>& ys);

/// A chord is never further than this from its curve.
inline constexpr double chord_error = 2e-4;

}  // namespace metacoex::continuation

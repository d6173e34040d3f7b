#pragma once

#include <algorithm>
#include <tuple>

#include "linalg/coupled_blocks.hpp"

namespace metacoex::linalg {

/// The entries (low, high) and (high, low).
struct Couple {
  int low, high;
  double above, below;
};

/// Joins the terms of each place and its mirror image.
inline std::vector<Couple> couples_of_links(const CoupledBlocks<double>& matrix) {
  std::vector<Couple> terms;
  for (int i = 0; i < count(matrix.links); ++i) {
    const auto [row, column] = matrix.layout->links[i];
    terms.push_back(row <= column ? Couple{row, column, matrix.links[i], 0} : Couple{column, row, 0, matrix.links[i]});
  }
  std::stable_sort(terms.begin(), terms.end(),
                   [](const Couple& a, const Couple& b) { return std::tie(a.low, a.high) < std::tie(b.low, b.high); });
  std::vector<Couple> couples;
  for (const Couple& term : terms) {
    if (couples.empty() || couples.back().low != term.low || couples.back().high != term.high)
      couples.push_back({term.low, term.high, 0, 0});
    couples.back().above += term.above;
    couples.back().below += term.below;
  }
  return couples;
}

template <class Visit>
void for_each_couple_in_blocks(const BlockLayout& layout, const std::vector<double>& blocks, Visit visit) {
  for (int block = 0; block < layout.blocks(); ++block) {
    const int first = layout.starts[block];
    const int width = layout.block_size(block);
    const double* values = &blocks[layout.offsets[block]];
    for (int i = 0; i < width; ++i) {
      for (int j = i + 1; j < width; ++j)
        visit(Couple{first + i, first + j, values[i * width + j], values[j * width + i]});
    }
  }
}

}  // namespace metacoex::linalg

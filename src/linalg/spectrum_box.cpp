#include "linalg/spectrum_box.hpp"

#include <algorithm>
#include <queue>
#include <tuple>

namespace metacoex::linalg {
namespace {

using Blocks = CoupledBlocks<double>;

/// The entries (low, high) and (high, low).
struct Couple {
  int low, high;
  double above, below;
};

/// Joins the terms of each place and its mirror image.
std::vector<Couple> couples_of_links(const Blocks& matrix) {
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

/// Logarithms of scales that make |a_ij| = |a_ji| along a spanning forest of the strongest couples (Prim's algorithm).
std::vector<double> log_scales_along_forest(int size, const std::vector<Couple>& couples) {
  std::vector<std::vector<int>> touching(size);
  for (int i = 0; i < count(couples); ++i) {
    if (couples[i].above * couples[i].below == 0) continue;
    touching[couples[i].low].push_back(i);
    touching[couples[i].high].push_back(i);
  }
  std::vector<double> scales(size, not_a_number);
  std::priority_queue<std::pair<double, int>> frontier;
  const auto reach = [&](int row, double scale) {
    scales[row] = scale;
    for (const int i : touching[row]) {
      if (isnan(scales[couples[i].low + couples[i].high - row]))
        frontier.emplace(abs(couples[i].above * couples[i].below), i);
    }
  };
  for (int root = 0; root < size; ++root) {
    if (isnan(scales[root])) reach(root, 0);
    while (!frontier.empty()) {
      const Couple& couple = couples[frontier.top().second];
      frontier.pop();
      const double rise = (log(abs(couple.below)) - log(abs(couple.above))) / 2;
      if (isnan(scales[couple.high])) reach(couple.high, scales[couple.low] + rise);
      if (isnan(scales[couple.low])) reach(couple.low, scales[couple.high] - rise);
    }
  }
  return scales;
}

/// Multiplies each entry (i, j) of D and S by ratio(i, j).
template <class Ratio>
void rescale(Blocks& matrix, Ratio ratio) {
  const BlockLayout& layout = *matrix.layout;
  double* value = matrix.blocks.data();
  for (int block = 0; block < layout.blocks(); ++block) {
    const int end = layout.starts[block + 1];
    for (int row = layout.starts[block]; row < end; ++row) {
      for (int column = layout.starts[block]; column < end; ++column, ++value) *value = ratio(row, column, *value);
    }
  }
  for (int i = 0; i < count(matrix.links); ++i)
    matrix.links[i] = ratio(layout.links[i].row, layout.links[i].column, matrix.links[i]);
}

/// The sums of magnitudes off the diagonal. Those of U V^T include what lies inside the blocks.
void sum_off_diagonal(const Blocks& matrix, std::vector<double>& rows, std::vector<double>& columns) {
  const BlockLayout& layout = *matrix.layout;
  rows.assign(layout.size(), 0);
  columns.assign(layout.size(), 0);
  for (int block = 0; block < layout.blocks(); ++block) {
    const int first = layout.starts[block];
    const int width = layout.block_size(block);
    const double* values = &matrix.blocks[layout.offsets[block]];
    for (int i = 0; i < width; ++i) {
      double sum = 0;
      for (int j = 0; j < width; ++j) {
        const double size = j == i ? 0 : abs(values[i * width + j]);
        sum += size;
        columns[first + j] += size;
      }
      rows[first + i] = sum;
    }
  }
  for (int i = 0; i < count(matrix.links); ++i) {
    if (layout.links[i].row == layout.links[i].column) continue;
    rows[layout.links[i].row] += abs(matrix.links[i]);
    columns[layout.links[i].column] += abs(matrix.links[i]);
  }
  std::vector<double> left(layout.rank);
  std::vector<double> right(layout.rank);
  for (int i = 0; i < count(matrix.left); ++i) left[layout.left[i].factor] += abs(matrix.left[i]);
  for (int i = 0; i < count(matrix.right); ++i) {
    right[layout.right[i].factor] += abs(matrix.right[i]);
    columns[layout.right[i].index] += abs(matrix.right[i]) * left[layout.right[i].factor];
  }
  for (int i = 0; i < count(matrix.left); ++i)
    rows[layout.left[i].index] += abs(matrix.left[i]) * right[layout.left[i].factor];
}

// Along a river each row is already as large as its column, so Osborne's iteration alone would hardly move.
void balance_along_forest(Blocks& matrix) {
  const BlockLayout& layout = *matrix.layout;
  std::vector<Couple> couples = couples_of_links(matrix);
  for_each_couple_in_blocks(layout, matrix.blocks, [&](const Couple& couple) { couples.push_back(couple); });
  const std::vector<double> scales = log_scales_along_forest(layout.size(), couples);
  Blocks scaled = matrix;
  rescale(scaled, [&](int row, int column, double value) {
    return value == 0 ? 0 : value * exp(scales[column] - scales[row]);
  });
  for (int i = 0; i < count(scaled.left); ++i) scaled.left[i] *= exp(-scales[layout.left[i].index]);
  for (int i = 0; i < count(scaled.right); ++i) scaled.right[i] *= exp(scales[layout.right[i].index]);
  const auto total = [](const Blocks& of) {
    std::vector<double> rows;
    std::vector<double> columns;
    sum_off_diagonal(of, rows, columns);
    double sum = 0;
    for (const double row : rows) sum += row;
    return sum;
  };
  if (total(scaled) < total(matrix)) matrix = std::move(scaled);
}

/// Osborne's iteration on all rows at once, with half its step so that neighbours do not overshoot each other.
/// Returns the largest row sum.
double even_out_rows(Blocks& matrix) {
  constexpr int most_sweeps = 40;
  constexpr double tolerated_ratio = 1.5;
  const BlockLayout& layout = *matrix.layout;
  std::vector<double> rows;
  std::vector<double> columns;
  for (int sweep = 0;; ++sweep) {
    sum_off_diagonal(matrix, rows, columns);
    bool even = true;
    for (int i = 0; i < count(rows); ++i)
      even = even && (std::max(rows[i], columns[i]) <= tolerated_ratio * std::min(rows[i], columns[i]) ||
                      rows[i] * columns[i] == 0);
    if (even || sweep == most_sweeps) return max_norm(rows);
    for (int i = 0; i < count(rows); ++i) {
      columns[i] = rows[i] > 0 && columns[i] > 0 ? sqrt(sqrt(rows[i]) / sqrt(columns[i])) : 1;
      rows[i] = 1 / columns[i];
    }
    rescale(matrix, [&](int row, int column, double value) {
      return row == column ? value : value * (rows[row] * columns[column]);
    });
    for (int i = 0; i < count(matrix.left); ++i) matrix.left[i] *= rows[layout.left[i].index];
    for (int i = 0; i < count(matrix.right); ++i) matrix.right[i] *= columns[layout.right[i].index];
  }
}

// The symmetric part of u v^T is at most (u.v + |u||v|)/2, and its skew part at most sqrt(|u|^2 |v|^2 - (u.v)^2)/2.
// Each acts only on the rows that u or v has.
void add_low_rank(const Blocks& matrix, std::vector<double>& right, std::vector<double>& top) {
  const BlockLayout& layout = *matrix.layout;
  std::vector<double> uu(layout.rank);
  std::vector<double> vv(layout.rank);
  std::vector<double> uv(layout.rank);
  for (int i = 0; i < count(matrix.left); ++i) uu[layout.left[i].factor] += matrix.left[i] * matrix.left[i];
  for (int i = 0; i < count(matrix.right); ++i) vv[layout.right[i].factor] += matrix.right[i] * matrix.right[i];
  std::vector<int> shared(layout.size(), -1);  // a factor that has the row in both u and v
  matrix.for_each_hidden_term([&](const auto& u, const auto& v, double value) {
    if (u.index != v.index) return;
    uv[u.factor] += value;
    shared[u.index] = u.factor;
  });
  std::vector<double> symmetric(layout.rank);
  std::vector<double> skew(layout.rank);
  for (int k = 0; k < layout.rank; ++k) {
    symmetric[k] = (uv[k] + sqrt(uu[k] * vv[k])) / 2;
    skew[k] = sqrt(abs(uu[k] * vv[k] - uv[k] * uv[k]) + layout.blocks() * roundoff<double>() * uu[k] * vv[k]) / 2;
  }
  for (const auto* entries : {&layout.left, &layout.right}) {
    for (const BlockLayout::FactorEntry& entry : *entries) {
      if (entries == &layout.right && shared[entry.index] == entry.factor) continue;
      right[entry.index] += symmetric[entry.factor];
      top[entry.index] += skew[entry.factor];
    }
  }
}

}  // namespace

// Bendixson: real parts lie within the spectrum of the symmetric part, and imaginary parts within that of the skew
// part. Gershgorin's discs bound both.
SpectrumBox balance_and_bound(Blocks& matrix) {
  if (!matrix.links.empty()) balance_along_forest(matrix);
  SpectrumBox box;
  const double off_diagonal = even_out_rows(matrix);

  const BlockLayout& layout = *matrix.layout;
  std::vector<double> blocks = matrix.blocks;
  matrix.for_each_hidden_term(
      [&](const auto& u, const auto& v, double value) { blocks[layout.slot(u.block, u.index, v.index)] -= value; });
  std::vector<double> right(layout.size());
  std::vector<double> top(layout.size());
  for (int block = 0; block < layout.blocks(); ++block) {
    for (int row = layout.starts[block]; row < layout.starts[block + 1]; ++row) {
      right[row] = blocks[layout.slot(block, row, row)];
      raise(box.norm, off_diagonal + abs(right[row]));
    }
  }
  const auto add = [&](const Couple& couple) {
    if (couple.low == couple.high) {
      right[couple.low] += couple.above;
      box.norm = std::max(box.norm, off_diagonal + abs(right[couple.low]));
      return;
    }
    for (const int row : {couple.low, couple.high}) {
      right[row] += abs(couple.above + couple.below) / 2;
      top[row] += abs(couple.above - couple.below) / 2;
    }
  };
  for (const Couple& couple : couples_of_links(matrix)) add(couple);
  for_each_couple_in_blocks(layout, blocks, add);
  add_low_rank(matrix, right, top);

  const double rounding = 100 * roundoff<double>() * box.norm;
  box.right = -infinity;
  for (const double bound : right) raise(box.right, bound + rounding);
  box.top = max_norm(top) + rounding;
  return box;
}

}  // namespace metacoex::linalg

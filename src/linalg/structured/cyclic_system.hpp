#pragma once

#include <vector>

namespace metacoex::linalg {

/// The linear system of a periodic boundary-value problem, for vectors y_0 .. y_(N-1) and a few further unknowns q:
///
///   y_(i+1) = M_i y_i + C_i q + r_i,  with y_N = y_0
///   sum_i B_i y_i + D q = b,          with as many rows as q has
///
/// It is solved by multiple shooting. Steps are multiplied together for as long as their product stays moderate, which
/// for a stable orbit is usually all the way, and what remains is one dense system.
class CyclicSystem {
 public:
  /// Makes B, D and b zero, and leaves the steps to be filled. Only the first of the right-hand sides has the r_i.
  void reset(int steps, int size, int borders, int right_sides);

  /// A row of [M_i | C_i | r_i].
  double* step_row(int step, int row) { return &steps_[(static_cast<std::size_t>(step) * size_ + row) * width()]; }
  /// A row of B_i, of D, and of b.
  double* border_row(int border, int step) { return &borders_[border * unknowns() + step * size_]; }
  double* corner_row(int border) { return border_row(border, count_); }
  double* right_side_row(int border) { return &right_[static_cast<std::size_t>(border) * right_sides_]; }

  /// False if there is no solution. Where there are many, as on a continuum of orbits, it gives one of them.
  bool solve();
  const double* y(int right_side, int step) const { return &solutions_[right_side * unknowns() + step * size_]; }
  const double* q(int right_side) const { return y(right_side, count_); }

 private:
  int width() const { return size_ + extras_ + 1; }
  std::size_t unknowns() const { return static_cast<std::size_t>(count_) * size_ + extras_; }
  void multiply_steps();
  void assemble();
  bool eliminate();
  void expand();

  int count_ = 0, size_ = 0, extras_ = 0, right_sides_ = 0;
  std::vector<double> steps_, borders_, right_, solutions_;
  std::vector<int> starts_;       // the first step of each segment, and then N
  std::vector<double> products_;  // by step i: y_(i+1) in terms of its segment's first y, q and 1
  int rows_ = 0;                  // of the dense system
  std::vector<double> dense_, reduced_solutions_;
  std::vector<int> order_;
};

}  // namespace metacoex::linalg

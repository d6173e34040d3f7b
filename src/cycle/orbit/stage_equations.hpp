#pragma once

#include <span>

#include "cycle/field/field_values.hpp"
#include "cycle/orbit/orbit.hpp"
#include "linalg/dense/batch_solve.hpp"

namespace metacoex::cycle {

/// One Radau step from y, with its present guess of the stages.
struct Step {
  const double* start;
  const double* stages;
  const signed char* sides;
  double phase, length;
};

/// The equations U_k = y + h sum_l a_kl g(U_l, phase + c_l h) of a few steps, each in a lane of a SIMD vector. The
/// order is `values.use`, `evaluate`, and then `solve_newton` or `solve_linear`.
class StageEquations {
 public:
  static constexpr int lanes = linalg::SystemBatch::lanes;

  /// Of the solution of `solve_newton`. The first columns are the derivatives by y, one for each unknown.
  struct Columns {
    Columns(const Field& field, int parameters)
        : length(field.size()),
          phase(field.has_seasons ? length + 1 : -1),
          first_axis(length + (field.has_seasons ? 2 : 1)),
          update(first_axis + parameters) {}
    int count() const { return update + 1; }

    int length, phase, first_axis, update;
  };

  /// Evaluates the field at the stages of at most `lanes` steps.
  void evaluate(std::span<const Step> steps, Field::Stage last);
  /// The same for an orbit's intervals from `first` on. Returns how many there were.
  int evaluate(const Orbit& orbit, const std::vector<Interval>& mesh, int first, Field::Stage last);
  double value(int source, int stage, int lane) const { return values.lanes_of(source)[lane_of(stage, lane)]; }
  static int lane_of(int stage, int lane) { return stage * lanes + lane; }

  /// Finds Newton's update of the stages, and their derivatives by y, the length, the phase and the parameters. An axis
  /// changes by its `axis_slopes` for a unit of its parameter.
  void solve_newton(std::span<const double> axis_slopes);
  /// Finds the derivatives of the stages by y for the linear system dx/dt = (A - shift) x, with a shift for each lane.
  void solve_linear(const std::vector<Field::Element>& matrix, int size, const std::array<double, lanes>& shifts);
  /// In all lanes. The columns of one unknown and stage follow each other.
  const double* solution(int unknown, int stage, int column) {
    return batch_.at(row_of(unknown, stage), rows_ + column);
  }

  FieldValues values{radau::stages * lanes};

 private:
  static int row_of(int unknown, int stage) { return unknown * radau::stages + stage; }
  void start_system(const std::vector<Field::Element>& matrix, int size, int right_sides);
  /// Adds factors * sum_l a_kl w_l f_l to a right-hand side, where f is a register and w the nodes or 1.
  void add_integral(int unknown, int column, int source, const std::array<double, lanes>& factors, bool with_nodes);

  std::array<Step, lanes> steps_{};
  std::array<double, lanes> lengths_{};
  linalg::SystemBatch batch_;
  int rows_ = 0;
};

}  // namespace metacoex::cycle

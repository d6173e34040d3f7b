#include "cycle/orbit/stage_equations.hpp"

#include <algorithm>

namespace metacoex::cycle {
namespace {

using StepLanes = Doubles<StageEquations::lanes>;

static_assert(radau::stages == linalg::SystemBatch::panel);

}  // namespace

void StageEquations::evaluate(std::span<const Step> steps, Field::Stage last) {
  const int size = values.field().size();
  for (int lane = 0; lane < lanes; ++lane) {
    const Step& step = steps_[lane] = steps[std::min(lane, count(steps) - 1)];
    lengths_[lane] = step.length;
    for (int k = 0; k < radau::stages; ++k)
      values.set(lane_of(k, lane), step.stages + k * size, step.phase + radau::node(k) * step.length, step.sides);
  }
  values.run(last);
}

int StageEquations::evaluate(const Orbit& orbit, const std::vector<Interval>& mesh, int first, Field::Stage last) {
  std::array<Step, lanes> steps{};
  const int number = std::min(lanes, count(mesh) - first);
  for (int lane = 0; lane < number; ++lane) {
    const Interval& interval = mesh[first + lane];
    steps[lane] = {orbit.start(first + lane), orbit.stage(first + lane, 0), orbit.arcs[interval.arc].sides.data(),
                   interval.phase, interval.length};
  }
  evaluate(std::span(steps).first(number), last);
  return number;
}

// The matrix is I - h a_kl J(U_l). The derivative of the right side by y is the identity, at each stage.
void StageEquations::start_system(const std::vector<Field::Element>& matrix, int size, int right_sides) {
  rows_ = size * radau::stages;
  batch_.reset(rows_, right_sides);
  for (int row = 0; row < rows_; ++row) {
    StepLanes::at(batch_.at(row, row)) += 1;
    StepLanes::at(batch_.at(row, rows_ + row / radau::stages)) += 1;
  }
  for (const auto& [row, column, source] : matrix) {
    for (int l = 0; l < radau::stages; ++l) {
      const StepLanes::Vector slope =
          StepLanes::at(lengths_.data()) * StepLanes::at(values.lanes_of(source) + lane_of(l, 0));
      for (int k = 0; k < radau::stages; ++k)
        StepLanes::at(batch_.at(row_of(row, k), row_of(column, l))) -= radau::a[k][l] * slope;
    }
  }
}

void StageEquations::add_integral(int unknown, int column, int source, const std::array<double, lanes>& factors,
                                  bool with_nodes) {
  for (int k = 0; k < radau::stages; ++k) {
    StepLanes::Vector sum{};
    for (int l = 0; l < radau::stages; ++l)
      sum +=
          radau::a[k][l] * (with_nodes ? radau::node(l) : 1) * StepLanes::at(values.lanes_of(source) + lane_of(l, 0));
    StepLanes::at(batch_.at(row_of(unknown, k), rows_ + column)) += StepLanes::at(factors.data()) * sum;
  }
}

void StageEquations::solve_newton(std::span<const double> axis_slopes) {
  const Field& field = values.field();
  const int size = field.size();
  const Columns columns(field, count(axis_slopes));
  with_widest_vectors(lanes, [&](auto /*tag*/) {
    start_system(field.derivatives.by_unknown, size, columns.count());
    std::array<double, lanes> factors{};
    factors.fill(1);
    for (int j = 0; j < size; ++j) {
      add_integral(j, columns.length, field.rates[j], factors, false);
      for (int k = 0; k < radau::stages; ++k) {
        const double* slope = batch_.at(row_of(j, k), rows_ + columns.length);
        double* residual = batch_.at(row_of(j, k), rows_ + columns.update);
        for (int lane = 0; lane < lanes; ++lane)
          residual[lane] = steps_[lane].start[j] - steps_[lane].stages[k * size + j] + lengths_[lane] * slope[lane];
      }
    }
    for (const Field::Element& element : field.derivatives.by_phase) {
      add_integral(element.row, columns.length, element.source, lengths_, true);
      add_integral(element.row, columns.phase, element.source, lengths_, false);
    }
    for (const auto& [row, axis, source] : field.derivatives.by_axis) {
      if (axis >= count(axis_slopes)) continue;
      for (int lane = 0; lane < lanes; ++lane) factors[lane] = lengths_[lane] * axis_slopes[axis];
      add_integral(row, columns.first_axis + axis, source, factors, false);
    }
  });
  batch_.solve();
}

void StageEquations::solve_linear(const std::vector<Field::Element>& matrix, int size,
                                  const std::array<double, lanes>& shifts) {
  with_widest_vectors(lanes, [&](auto /*tag*/) {
    start_system(matrix, size, size);
    const StepLanes::Vector shift = StepLanes::at(lengths_.data()) * StepLanes::at(shifts.data());
    for (int row = 0; row < rows_; ++row) {
      const int k = row % radau::stages;
      for (int l = 0; l < radau::stages; ++l) StepLanes::at(batch_.at(row, row - k + l)) += radau::a[k][l] * shift;
    }
  });
  batch_.solve();
}

}  // namespace metacoex::cycle

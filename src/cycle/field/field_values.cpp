#include "cycle/field/field_values.hpp"

#include <algorithm>

#include "core/simd.hpp"
#include "core/vector_exp.hpp"
#include "expr/choice.hpp"
#include "expr/run.hpp"

namespace metacoex::cycle {

void FieldValues::use(const std::shared_ptr<const Field>& field, std::span<const double> axes) {
  if (field == field_ && std::equal(axes.begin(), axes.end(), axes_.begin(), axes_.end())) return;
  if (field != field_) {
    field_ = field;
    logs_.assign(static_cast<std::size_t>(field->size()) * lanes_, 0);
    first_ = aligned_room(values_, static_cast<std::size_t>(field->tape.registers()) * lanes_);
    for (const auto& [target, constant] : field->tape.constants()) std::fill_n(&at(target, 0), lanes_, constant.value);
  }
  axes_.assign(axes.begin(), axes.end());
  for (const auto& [target, group, index] : field->tape.inputs()) {
    if (group == Field::axis_input) std::fill_n(&at(target, 0), lanes_, axes[index]);
  }
  expr::run(field->tape.stage(Field::coefficient_stage), first_, lanes_);
}

void FieldValues::set(int lane, const double* u, double phase, const signed char* sides) {
  const Field& field = *field_;
  double lowest = 0;
  double* place = logs_.data() + lane;
  for (std::ptrdiff_t j = 0, size = field.size(), stride = lanes_; j < size; ++j) {
    place[j * stride] = u[j];
    lowest = std::min(lowest, u[j]);
  }
  if (lowest < log_floor) raise_rare_groups(lane, u, 0);
  at(field.phase, lane) = phase;
  for (int k = 0; k < count(field.kinks); ++k)
    at(field.kinks[k].bias, lane) = sides == nullptr ? 0 : sides[k] * expr::kink_bias;
}

/// Each group's floor lies `spacing` below that of the one before it.
void FieldValues::raise_rare_groups(int lane, const double* u, double spacing) {
  double floor = log_floor;
  for (const std::vector<int>& group : field_->groups) {
    floor -= spacing;
    double highest = -infinity;
    for (const int j : group) highest = std::max(highest, u[j]);
    if (highest >= floor) continue;
    for (const int j : group) logs_[j * lanes_ + lane] = u[j] - highest + floor;
  }
}

void FieldValues::run(Field::Stage last) {
  for (int j = 0; j < field_->size(); ++j) {
    if (lanes_ == 1) {
      at(field_->densities[j], 0) = std::exp(logs_[j]);
    } else {
      vector_exp(std::span(logs_).subspan(static_cast<std::size_t>(j) * lanes_, lanes_), &at(field_->densities[j], 0));
    }
  }
  for (int stage = Field::rate_stage; stage <= last; ++stage) expr::run(field_->tape.stage(stage), first_, lanes_);
}

double FieldValues::steepness(const Field::Kink& kink, int lane) const {
  double sum = 0;
  for (const auto* list : {&kink.derivatives.by_unknown, &kink.derivatives.by_phase}) {
    for (const Field::Element& element : *list) sum += std::abs(lanes_of(element.source)[lane]);
  }
  return sum;
}

bool FieldValues::is_independent_of_floor(const double* u, double phase, const signed char* sides) {
  constexpr double spread_of_floors = 20;  // tuned, as is the tolerance
  constexpr double tolerance = 1e-10;
  const int size = field_->size();
  if (std::none_of(u, u + size, [](double value) { return value < log_floor; })) return true;
  evaluate(u, phase, sides, Field::rate_stage);
  std::vector<double> usual;
  for (const int rate : field_->rates) usual.push_back((*this)[rate]);
  set(0, u, phase, sides);
  raise_rare_groups(0, u, spread_of_floors / count(field_->groups));
  run(Field::rate_stage);
  for (int j = 0; j < size; ++j) {
    if (!(std::abs((*this)[field_->rates[j]] - usual[j]) <= tolerance * (1 + std::abs(usual[j])))) return false;
  }
  return true;
}

}  // namespace metacoex::cycle

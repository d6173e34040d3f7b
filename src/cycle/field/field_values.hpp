#pragma once

#include <memory>
#include <span>
#include <vector>

#include "cycle/field/field.hpp"

namespace metacoex::cycle {

/// A log density of about 1e-100. Where a whole group lies below it, the rates are evaluated with the group raised to
/// it, in the same proportions. That avoids underflow, and changes no rate that has a limit at zero density.
inline constexpr double log_floor = -230;

/// Runs a field's tape at several states at once, one in each lane. The order is `use`, `set` for each lane, and `run`.
class FieldValues {
 public:
  explicit FieldValues(int lanes) : lanes_(lanes) {}

  void use(const std::shared_ptr<const Field>& field, std::span<const double> axes);
  /// `sides` holds each kink on its first side (-1) or its second (1), or leaves it free (0). Null leaves all free.
  void set(int lane, const double* u, double phase, const signed char* sides);
  void run(Field::Stage last);
  /// All three steps after `use`, for one lane.
  void evaluate(const double* u, double phase, const signed char* sides, Field::Stage last) {
    set(0, u, phase, sides);
    run(last);
  }

  const Field& field() const { return *field_; }
  /// A register's value in all lanes, and in the first.
  const double* lanes_of(int source) const { return first_ + static_cast<std::ptrdiff_t>(source) * lanes_; }
  double operator[](int source) const { return *lanes_of(source); }

  /// The sum of the magnitudes of a kink's derivatives by the log densities and the phase, which is a scale for its
  /// test. Requires the derivative stage.
  double steepness(const Field::Kink& kink, int lane) const;
  /// Whether the rates at a state that lies below the floor are the same with other floors.
  bool is_independent_of_floor(const double* u, double phase, const signed char* sides);

 private:
  double& at(int target, int lane) { return first_[static_cast<std::ptrdiff_t>(target) * lanes_ + lane]; }
  void raise_rare_groups(int lane, const double* u, double spacing);

  const int lanes_;
  std::shared_ptr<const Field> field_;
  std::vector<double> axes_, values_;
  std::vector<double> logs_;  // by unknown and lane
  double* first_ = nullptr;
};

}  // namespace metacoex::cycle

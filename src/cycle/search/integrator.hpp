#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "cycle/field/field_values.hpp"
#include "cycle/field/fields.hpp"
#include "cycle/field/short_seasons.hpp"

namespace metacoex::cycle {

/// Integrates in log densities, by the BDF method of SUNDIALS' CVODE. It starts afresh wherever the rates may jump: at
/// the end of a year, and where an `if` changes side. Time runs from 0, in years if there are seasons.
class Integrator {
 public:
  enum class Outcome {
    advanced,
    unbounded,  // a density passes the range of `double`
    sliding,    // an `if` changes side again and again, so the densities stay on its step
    failed,     // CVODE finds no step, as when a density reaches zero in a finite time
  };

  /// `tolerance` is for the error of a step in each log density.
  Integrator(const LogState& start, std::span<const double> axes, double tolerance);
  Integrator(const Integrator&) = delete;
  Integrator& operator=(const Integrator&) = delete;
  ~Integrator();

  /// Takes one step, which does not pass `until`.
  Outcome step(double until = infinity);
  double time() const { return time_; }
  const std::vector<double>& state() const { return u_; }
  /// Within the last step.
  void interpolate(double at, double* u) const;
  /// As `FieldValues::is_independent_of_floor`, at the present state.
  bool is_independent_of_floor() { return values_.is_independent_of_floor(u_.data(), phase_, sides_.data()); }

 private:
  struct Sundials;

  void restart();
  void evaluate(double since_origin, const double* u, Field::Stage last) {
    values_.evaluate(u, first_phase_ + since_origin, sides_.data(), last);
  }

  FieldValues values_{1};
  const Field& field_;
  std::vector<double> u_;
  std::vector<int> held_;           // the kinks at which it starts afresh; the others are left free
  std::vector<signed char> sides_;  // by kink
  double time_ = 0;
  double origin_ = 0;  // of CVODE's own time, which starts from 0 so that it can resolve very short first steps
  /// Now and at the origin. They are kept apart from the time, whose rounding could undo a change of side in later
  /// years.
  double phase_ = 0, first_phase_ = 0;
  int year_ = 0;
  std::optional<ShortSeasons> seasons_;
  bool must_restart_ = true;
  int immediate_switches_ = 0;  // in a row, each in the first step after the one before
  int steps_since_restart_ = 0;
  std::unique_ptr<Sundials> sundials_;
};

}  // namespace metacoex::cycle

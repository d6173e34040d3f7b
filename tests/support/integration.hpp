#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace metacoex::testing {

/// A system written by hand, for CVODE.
struct Ode {
  int size = 0;
  std::function<void(const double* x, double* rates)> rates;
  /// Adds into a zeroed matrix stored by columns. If empty, CVODE takes differences.
  std::function<void(const double* x, double* jacobian)> jacobian;
};

struct IntegrationOptions {
  double relative_tolerance = 1e-3;
  double absolute_tolerance = 1e-10;
  int max_order = 2;           // at its default of 5, BDF stalls on the weakly damped oscillations of these models
  double resting_rate = 1e-9;  // the run ends when no density changes faster than this
  double max_step = 0;         // 0 for none
  bool gmres = false;          // instead of the dense solver
  int max_steps = 500'000;
  int krylov_size = 0;  // of GMRES; 0 for CVODE's default of 5
  bool adams = false;   // with fixed-point iteration, instead of BDF; its orders go up to 12
};

/// Whether it came to rest.
bool integrate_to_rest(const Ode& ode, std::vector<double>& x, const IntegrationOptions& options = {});

struct Repetition {
  double period = 0;
  std::vector<bool> persists;  // by density
};

/// For a system in log densities. It runs until the state at a peak of the densities' sum repeats to this tolerance,
/// apart from densities that have died out. Nothing if it comes to rest, or has not repeated by the longest time.
std::optional<Repetition> integrate_to_cycle(const Ode& ode, std::vector<double>& u, const IntegrationOptions& options,
                                             double tolerance, double longest_time);

/// Tightly, and with all that has died out reintroduced until it dies out again, so that nothing is lost in a trough.
bool integrate_carefully(const Ode& ode, std::vector<double>& x);

}  // namespace metacoex::testing

#include "support/integration.hpp"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <algorithm>
#include <cmath>

namespace metacoex::testing {
namespace {

int call_rates(double /*time*/, N_Vector x, N_Vector rates, void* ode) {
  static_cast<const Ode*>(ode)->rates(N_VGetArrayPointer(x), N_VGetArrayPointer(rates));
  return 0;
}

int call_jacobian(double /*time*/, N_Vector x, N_Vector /*rates*/, SUNMatrix jacobian, void* ode, N_Vector /*work*/,
                  N_Vector /*work*/, N_Vector /*work*/) {
  static_cast<const Ode*>(ode)->jacobian(N_VGetArrayPointer(x), SUNDenseMatrix_Data(jacobian));
  return 0;
}

/// The rate of change of the sum of the densities, for a state in log densities.
int change_of_total(double /*time*/, N_Vector state, double* result, void* data) {
  const Ode& ode = *static_cast<const Ode*>(data);
  const double* u = N_VGetArrayPointer(state);
  thread_local std::vector<double> rates;
  rates.resize(ode.size);
  ode.rates(u, rates.data());
  *result = 0;
  for (int i = 0; i < ode.size; ++i) *result += std::exp(u[i]) * rates[i];
  return 0;
}

struct Cvode {
  Cvode(Ode ode, std::vector<double>& x, const IntegrationOptions& options) : callbacks(std::move(ode)) {
#if SUNDIALS_VERSION_MAJOR >= 7
    SUNContext_Create(SUN_COMM_NULL, &context);
#else
    SUNContext_Create(nullptr, &context);
#endif
    state = N_VMake_Serial(callbacks.size, x.data(), context);
    memory = CVodeCreate(options.adams ? CV_ADAMS : CV_BDF, context);
    CVodeInit(memory, call_rates, 0, state);
#if SUNDIALS_VERSION_MAJOR < 7
    CVodeSetErrFile(memory, nullptr);  // a failed run is told by the result
#endif
    CVodeSetUserData(memory, &callbacks);
    CVodeSStolerances(memory, options.relative_tolerance, options.absolute_tolerance);
    CVodeSetMaxOrd(memory, options.max_order);
    CVodeSetMaxStep(memory, options.max_step);
    CVodeSetMaxNumSteps(memory, options.max_steps);
    if (options.adams) {
      fixed_point = SUNNonlinSol_FixedPoint(state, 0, context);
      CVodeSetNonlinearSolver(memory, fixed_point);
      return;
    }
    matrix = options.gmres ? nullptr : SUNDenseMatrix(callbacks.size, callbacks.size, context);
    solver = options.gmres ? SUNLinSol_SPGMR(state, SUN_PREC_NONE, options.krylov_size, context)
                           : SUNLinSol_Dense(state, matrix, context);
    CVodeSetLinearSolver(memory, solver, matrix);
    if (callbacks.jacobian && !options.gmres) CVodeSetJacFn(memory, call_jacobian);
  }
  Cvode(const Cvode&) = delete;
  Cvode& operator=(const Cvode&) = delete;
  ~Cvode() {
    CVodeFree(&memory);
    SUNNonlinSolFree(fixed_point);
    SUNLinSolFree(solver);
    SUNMatDestroy(matrix);
    N_VDestroy(state);
    SUNContext_Free(&context);
  }

  Ode callbacks;
  SUNContext context = nullptr;
  N_Vector state = nullptr;
  SUNMatrix matrix = nullptr;
  SUNLinearSolver solver = nullptr;
  SUNNonlinearSolver fixed_point = nullptr;
  void* memory = nullptr;
};

/// The states at which the sum of the densities has had a peak.
struct Peaks {
  /// The largest difference between the last and an earlier one, apart from densities that have died out.
  double mismatch(int lag) const {
    constexpr double dead = -40;
    const std::vector<double>& now = states.back();
    const std::vector<double>& then = states[states.size() - 1 - lag];
    double largest = 0;
    for (std::size_t i = 0; i < now.size(); ++i) {
      if (!(now[i] < dead && now[i] < then[i] - dying_step)) largest = std::max(largest, std::abs(now[i] - then[i]));
    }
    return largest;
  }

  static constexpr double dying_step = 1e-3;
  std::vector<double> times;
  std::vector<std::vector<double>> states;
};

}  // namespace

std::optional<Repetition> integrate_to_cycle(const Ode& ode, std::vector<double>& u, const IntegrationOptions& options,
                                             double tolerance, double longest_time) {
  constexpr int most_peaks = 48;        // in one period
  constexpr double same_lap = 1e3;      // times the tolerance: a shorter lag that repeats this well is the period
  constexpr double least_swing = 1e-4;  // of the sum, relative; below it the densities count as being at rest
  const Cvode cvode(ode, u, options);
  CVodeRootInit(cvode.memory, 1, change_of_total);
  Peaks peaks;
  double time = 0;
  double trough = 0;
  for (int small_swings = 0; small_swings < most_peaks &&
                             CVode(cvode.memory, longest_time, cvode.state, &time, CV_NORMAL) == CV_ROOT_RETURN;) {
    int direction = 0;
    CVodeGetRootInfo(cvode.memory, &direction);
    double total = 0;
    for (const double value : u) total += std::exp(value);
    if (direction > 0) trough = total;
    if (direction > 0) continue;
    small_swings = total - trough < least_swing * total ? small_swings + 1 : 0;
    peaks.times.push_back(time);
    peaks.states.push_back(u);
    for (int lag = 1; lag <= most_peaks && lag < std::ssize(peaks.times) && small_swings == 0; ++lag) {
      if (peaks.mismatch(lag) > tolerance) continue;
      int least = 1;
      while (lag % least != 0 || peaks.mismatch(least) > same_lap * tolerance) ++least;
      Repetition found{(time - peaks.times[peaks.times.size() - 1 - lag]) * least / lag, {}};
      const std::vector<double>& then = peaks.states[peaks.states.size() - 1 - lag];
      for (int i = 0; i < ode.size; ++i) found.persists.push_back(u[i] > then[i] - Peaks::dying_step);
      return found;
    }
  }
  return std::nullopt;
}

bool integrate_to_rest(const Ode& ode, std::vector<double>& x, const IntegrationOptions& options) {
  const Cvode cvode(ode, x, options);
  std::vector<double> rates(ode.size);
  bool resting = false;
  double time = 0;
  for (int step = 1;
       step <= options.max_steps && !resting && CVode(cvode.memory, 1, cvode.state, &time, CV_ONE_STEP) >= 0; ++step) {
    if (step % 4 != 0) continue;
    ode.rates(x.data(), rates.data());
    resting =
        std::all_of(rates.begin(), rates.end(), [&](double rate) { return std::abs(rate) <= options.resting_rate; });
  }
  return resting;
}

bool integrate_carefully(const Ode& ode, std::vector<double>& x) {
  constexpr int max_rounds = 12;
  for (int round = 0; round < max_rounds; ++round) {
    const std::vector<double> before = x;
    const double largest = *std::max_element(x.begin(), x.end());
    for (double& density : x) density = std::max(density, 1e-5 * largest);
    // With an absolute tolerance this small, no density crosses zero.
    if (!integrate_to_rest(ode, x, {1e-5, 1e-30, 2, 2e-12 * std::max(largest, 1.0), 1e4})) return false;
    const auto same = [&](double a, double b) { return std::abs(a - b) <= 1e-6 * largest; };
    if (std::equal(x.begin(), x.end(), before.begin(), same)) return true;
  }
  return false;
}

}  // namespace metacoex::testing

#include "cycle/search/integrator.hpp"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>
#include <new>

namespace metacoex::cycle {
namespace {

// All of these are tuned.
constexpr double relative_share = 1e-3;    // of the tolerance, for each unit of a log density
constexpr double negligible_time = 1e-13;  // relative; CVODE refuses a step that is lost in rounding
constexpr double largest_log_density = 230;
constexpr int most_immediate_switches = 50;
constexpr double fast_start = 1e3, first_change = 1e-7;  // a rate, and the change of a log density in the first step
constexpr int krylov_size = 30;
constexpr double distant_time = 1;  // CVODE needs a direction and a scale for its first step

}  // namespace

struct Integrator::Sundials {
  Sundials(Integrator& owner, double tolerance) {
    const int size = owner.field_.size();
#if SUNDIALS_VERSION_MAJOR >= 7
    SUNContext_Create(SUN_COMM_NULL, &context);
    SUNContext_ClearErrHandlers(context);
#else
    SUNContext_Create(nullptr, &context);
#endif
    state = N_VMake_Serial(size, owner.u_.data(), context);
    between = N_VNew_Serial(size, context);
    memory = CVodeCreate(CV_BDF, context);
    if (state == nullptr || between == nullptr || memory == nullptr || CVodeInit(memory, rates, 0, state) != CV_SUCCESS)
      throw std::bad_alloc();
#if SUNDIALS_VERSION_MAJOR < 7
    CVodeSetErrFile(memory, nullptr);
#endif
    CVodeSetMaxHnilWarns(memory, -1);
    CVodeSetUserData(memory, &owner);
    CVodeSStolerances(memory, relative_share * tolerance, tolerance);
    if (owner.field_.has_derivatives) {
      matrix = SUNDenseMatrix(size, size, context);
      solver = SUNLinSol_Dense(state, matrix, context);
    } else {
      solver = SUNLinSol_SPGMR(state, SUN_PREC_NONE, krylov_size, context);
    }
    CVodeSetLinearSolver(memory, solver, matrix);
    if (matrix != nullptr) CVodeSetJacFn(memory, jacobian);

    if (owner.field_.has_seasons) CVodeSetMaxStep(memory, ShortSeasons::usual_step);
    if (owner.held_.empty()) return;
    CVodeRootInit(memory, count(owner.held_), tests);
    std::vector<int> falling(owner.held_.size(), -1);
    CVodeSetRootDirection(memory, falling.data());
  }
  Sundials(const Sundials&) = delete;
  Sundials& operator=(const Sundials&) = delete;
  ~Sundials() {
    CVodeFree(&memory);
    SUNLinSolFree(solver);
    if (matrix != nullptr) SUNMatDestroy(matrix);
    N_VDestroy(between);
    N_VDestroy(state);
    SUNContext_Free(&context);
  }

  static Integrator& evaluated(void* data, double time, N_Vector u, Field::Stage last) {
    Integrator& owner = *static_cast<Integrator*>(data);
    owner.evaluate(time, NV_DATA_S(u), last);
    return owner;
  }

  /// A positive result asks CVODE for a shorter step.
  static int rates(double time, N_Vector u, N_Vector result, void* data) {
    const Integrator& owner = evaluated(data, time, u, Field::rate_stage);
    double sum = 0;
    for (int j = 0; j < owner.field_.size(); ++j) sum += NV_DATA_S(result)[j] = owner.values_[owner.field_.rates[j]];
    return std::isfinite(sum) ? 0 : 1;
  }

  static int jacobian(double time, N_Vector u, N_Vector /*rates*/, SUNMatrix result, void* data, N_Vector /*spare*/,
                      N_Vector /*spare*/, N_Vector /*spare*/) {
    const Integrator& owner = evaluated(data, time, u, Field::derivative_stage);
    for (const auto& [row, column, source] : owner.field_.derivatives.by_unknown)
      SM_ELEMENT_D(result, row, column) = owner.values_[source];
    return 0;
  }

  /// Each is positive while its kink is on the side where it is held. CVODE would not watch one that starts at 0.
  static int tests(double time, N_Vector u, double* result, void* data) {
    const Integrator& owner = evaluated(data, time, u, Field::rate_stage);
    for (const int kink : owner.held_) {
      const double inside = owner.sides_[kink] * owner.values_[owner.field_.kinks[kink].test];
      constexpr double barely_inside = 1e-150;
      *result++ = inside == 0 || std::isnan(inside) ? barely_inside : inside;
    }
    return 0;
  }

  SUNContext context = nullptr;
  N_Vector state = nullptr, between = nullptr;
  SUNMatrix matrix = nullptr;
  SUNLinearSolver solver = nullptr;
  void* memory = nullptr;
};

Integrator::Integrator(const LogState& start, std::span<const double> axes, double tolerance)
    : field_(*start.field), u_(start.u), sides_(field_.kinks.size(), 0) {
  values_.use(start.field, axes);
  if (field_.has_seasons) seasons_.emplace(values_);
  for (int kink = 0; kink < count(field_.kinks); ++kink) {
    if (field_.kinks[kink].is_step || !field_.kinks[kink].uses_densities) held_.push_back(kink);
  }
  if (field_.size() > 0) sundials_ = std::make_unique<Sundials>(*this, tolerance);
}

Integrator::~Integrator() = default;

void Integrator::restart() {
  if (field_.has_seasons && time_ >= year_ + 1) {
    ++year_;
    phase_ = 0;
    std::fill(sides_.begin(), sides_.end(), 0);
  }
  origin_ = time_;
  first_phase_ = phase_;
  // A kink's test may use those before it. One that is exactly at zero keeps the side that it has been given.
  evaluate(0, u_.data(), Field::rate_stage);
  for (const int kink : held_) {
    const double test = values_[field_.kinks[kink].test];
    const signed char side = test > 0 ? 1 : -1;
    if (sides_[kink] == side || (test == 0 && sides_[kink] != 0)) continue;
    sides_[kink] = side;
    evaluate(0, u_.data(), Field::rate_stage);
  }
  // CVODE's own choice is never below about 1e-14 of the time that it aims at. A density that begins to be fed from
  // almost nothing needs far less.
  double fastest = 0;
  for (const int rate : field_.rates) fastest = std::max(fastest, std::abs(values_[rate]));
  CVodeSetInitStep(sundials_->memory, fastest > fast_start ? first_change / fastest : 0);
  CVodeReInit(sundials_->memory, 0, sundials_->state);
  must_restart_ = false;
  steps_since_restart_ = 0;
}

Integrator::Outcome Integrator::step(double until) {
  if (!sundials_) {
    time_ = std::min(until, time_ + 1);
    return Outcome::advanced;
  }
  if (must_restart_) restart();
  // CVODE obeys a stop time at once, but a new limit on its steps only when it next lengthens them.
  const double stop = seasons_ ? std::min({until, year_ + 1.0, time_ + seasons_->longest_step(phase_, phase_)}) : until;
  if (std::isfinite(stop) && stop - time_ <= negligible_time * stop) {
    phase_ += stop - std::exchange(time_, stop);
    must_restart_ = true;
    return Outcome::advanced;
  }

  if (std::isfinite(stop)) CVodeSetStopTime(sundials_->memory, stop - origin_);
  double reached = 0;
  const int flag = CVode(sundials_->memory, std::isfinite(stop) ? stop - origin_ : distant_time, sundials_->state,
                         &reached, CV_ONE_STEP);
  if (std::any_of(u_.begin(), u_.end(), [](double value) { return value > largest_log_density; }))
    return Outcome::unbounded;
  if (flag < 0) return Outcome::failed;
  const double before = time_;
  time_ = flag == CV_TSTOP_RETURN ? stop : std::min(stop, origin_ + reached);
  phase_ = first_phase_ + reached;
  ++steps_since_restart_;
  must_restart_ = flag == CV_ROOT_RETURN || (field_.has_seasons && time_ >= year_ + 1);
  if (flag != CV_ROOT_RETURN) return std::isfinite(time_) && time_ >= before ? Outcome::advanced : Outcome::failed;
  immediate_switches_ = steps_since_restart_ == 1 ? immediate_switches_ + 1 : 0;
  return immediate_switches_ > most_immediate_switches ? Outcome::sliding : Outcome::advanced;
}

void Integrator::interpolate(double at, double* u) const {
  const bool is_inside =
      sundials_ && at < time_ && CVodeGetDky(sundials_->memory, at - origin_, 0, sundials_->between) == CV_SUCCESS;
  std::copy_n(is_inside ? NV_DATA_S(sundials_->between) : u_.data(), u_.size(), u);
}

}  // namespace metacoex::cycle

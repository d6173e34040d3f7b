#include "cycle/stability/floquet.hpp"

#include <algorithm>

#include "linalg/dense/eigenvalues.hpp"
#include "linalg/dense/null_space.hpp"

namespace metacoex::cycle {
namespace {

// All of these are tuned.
constexpr double resolved_mode = 4;     // |h lambda| at which a step still has exp(h lambda) to within 1%
constexpr double strong_damping = 0.5;  // -Re lambda/|lambda|; such a mode is damped by the scheme as it should be
constexpr double nonstiff_step = 2;     // |h J| up to which all modes are accurate enough for Liouville's formula
constexpr double accurate_mode = 1.1;   // |h lambda| at which a step has h lambda to about 1e-8
constexpr double unresolved_demand = 2, most_for_leading_mode = 2000;
constexpr double on_kink = 1e-9;        // a test this small, relative to its steepness, is zero
constexpr double at_own_switch = 1e-5;  // the same, for telling a test that passes zero from one that jumps across it
constexpr double dependent_total = 1e-9;

constexpr int last_stage = radau::stages - 1;
constexpr int middle_stage = radau::stages / 2;

class FloquetAnalysis {
 public:
  FloquetAnalysis(StageEquations& stages, FieldValues& values, const Orbit& orbit, const Linearisation& linearisation)
      : stages_(stages),
        values_(values),
        orbit_(orbit),
        field_(*orbit.field),
        size_(orbit.size()),
        steps_(linearisation.steps),
        mesh_(orbit.mesh()),
        invaders_(field_.absent.size()) {
    stages.values.use(orbit.field, orbit.axes);
    values.use(orbit.field, orbit.axes);
    result_.growth.assign(field_.absent.size(), 0);
    choose_totals();
    residents_.size = size_;
    residents_.known = count(totals_) + (field_.has_seasons ? 0 : 1);
    residents_.factors.reserve(steps_.size());
    residents_.directions.reserve(mesh_.size() * residents_.known * size_);
    factor_of_.reserve(mesh_.size());
    norms_.reserve(mesh_.size());
    result_.demand.reserve(mesh_.size());
  }

  std::optional<Floquet> run() {
    for (int first = 0; first < count(mesh_); first += StageEquations::lanes) {
      const int number = stages_.evaluate(orbit_, mesh_, first, Field::invasion_stage);
      for (int lane = 0; lane < number; ++lane) take_interval(first + lane, lane);
      for (int population = 0; population < count(field_.absent); ++population) take_growth(population, first, number);
    }
    // The directions were gathered after each factor, and are wanted before it.
    std::vector<double>& directions = residents_.directions;
    std::rotate(directions.begin(), directions.end() - residents_.known * size_, directions.end());
    std::optional<linalg::ProductSpectrum> spectrum = product_spectrum(residents_);
    if (!spectrum) return std::nullopt;
    result_.multipliers = std::move(spectrum->eigenvalues);
    if (!field_.has_seasons) find_trivial_multiplier();
    if (obeys_liouville_ && totals_.empty())
      result_.liouville =
          std::abs(spectrum->log_determinant + result_.trivial - trace_) / std::max(1.0, std::abs(trace_));
    for (int population = 0; population < count(invaders_); ++population) {
      double& growth = result_.growth[population];
      if (invaders_[population].size > 0) {
        const std::optional<linalg::ProductSpectrum> own = product_spectrum(invaders_[population]);
        growth += own ? own->eigenvalues[0].log_modulus : not_a_number;
      }
      if (!field_.absent[population].is_linear || !std::isfinite(growth)) growth = not_a_number;
    }
    if (result_.multiplier_matters()) demand_for_leading_mode(spectrum->leading_stretch);
    return std::move(result_);
  }

 private:
  /// A total that follows from the others would leave out a multiplier that belongs to no total.
  void choose_totals() {
    if (field_.totals.empty()) return;
    values_.evaluate(orbit_.start(0), 0, orbit_.arcs[0].sides.data(), Field::invasion_stage);
    std::vector<std::vector<double>> rows(size_, std::vector<double>(field_.totals.size()));
    for (int total = 0; total < count(field_.totals); ++total) {
      for (const Field::Element& element : field_.totals[total]) rows[element.column][total] = values_[element.source];
    }
    const std::vector<int> dependent = linalg::find_null_space(rows, count(field_.totals), dependent_total).free;
    for (int total = 0; total < count(field_.totals); ++total) {
      if (std::count(dependent.begin(), dependent.end(), total) == 0) totals_.push_back(total);
    }
  }

  /// The gradients of the totals, and then the flow.
  template <class Value>
  void add_directions(const Value& value) {
    std::vector<double>& directions = residents_.directions;
    for (const int total : totals_) {
      directions.resize(directions.size() + size_, 0);
      for (const Field::Element& element : field_.totals[total])
        directions[directions.size() - size_ + element.column] = value(element.source);
    }
    for (int j = 0; j < size_ && !field_.has_seasons; ++j) directions.push_back(value(field_.rates[j]));
  }

  void take_interval(int i, int lane) {
    const auto first = steps_.begin() + static_cast<std::ptrdiff_t>(i) * size_ * size_;
    factor_of_.push_back(residents_.count());
    norms_.push_back(0);
    residents_.factors.insert(residents_.factors.end(), first, first + size_ * size_);
    add_directions([&](int source) { return stages_.value(source, last_stage, lane); });
    const int arc = mesh_[i].arc;
    if (orbit_.arcs[arc].kink >= 0 && (i + 1 == count(mesh_) || mesh_[i + 1].arc != arc)) add_saltations(i);
    for (const auto& [row, column, source] : field_.derivatives.by_unknown) {
      if (row == column) trace_ += integral(source, lane) * mesh_[i].length;
    }
    result_.demand.push_back(std::max(demand_of_modes(i, middle_stage, lane), demand_of_modes(i, last_stage, lane)));
    for (int k = 0; k < radau::stages; ++k) {
      for (const int margin : field_.margins) result_.margin = std::min(result_.margin, stages_.value(margin, k, lane));
    }
    for (const Field::Kink& kink : field_.kinks) {
      const auto is_zero = [&](int k) {
        return std::abs(stages_.value(kink.test, k, lane)) <
               on_kink * stages_.values.steepness(kink, StageEquations::lane_of(k, lane));
      };
      const bool is_long = mesh_[i].length * count(mesh_) > orbit_.duration();
      if (kink.uses_densities && is_long && is_zero(1) && is_zero(last_stage - 1)) result_.rests_on_kink = true;
    }
    if (!values_.is_independent_of_floor(orbit_.start(i), mesh_[i].phase, orbit_.arcs[arc].sides.data()))
      result_.depends_on_floor = true;
  }

  double integral(int source, int lane) const {
    double sum = 0;
    for (int k = 0; k < radau::stages; ++k) sum += radau::weight(k) * stages_.value(source, k, lane);
    return sum;
  }

  /// False if they cannot be found.
  bool find_modes(const std::vector<Field::Element>& elements, int size, int stage, int lane) {
    matrix_.reset(size);
    for (const auto& [row, column, source] : elements) matrix_[row][column] = stages_.value(source, stage, lane);
    return linalg::find_eigenvalues(matrix_, modes_);
  }

  double demand_of_modes(int i, int stage, int lane) {
    row_sums_.assign(size_, 0);
    for (const Field::Element& element : field_.derivatives.by_unknown)
      row_sums_[element.row] += std::abs(stages_.value(element.source, stage, lane));
    const double bound = mesh_[i].length * linalg::max_norm(row_sums_);
    update_max(norms_[i], bound);
    if (bound > nonstiff_step) obeys_liouville_ = false;
    if (bound < resolved_mode) return 0;
    if (!find_modes(field_.derivatives.by_unknown, size_, stage, lane)) return bound / resolved_mode;
    double fastest = 0;
    for (const auto& [re, im] : modes_) {
      if (const double modulus = std::hypot(re, im); - re < strong_damping * modulus)
        fastest = std::max(fastest, modulus);
    }
    return mesh_[i].length * fastest / resolved_mode;
  }

  // Where the rates jump from g to g+ as a test h passes zero, a disturbance moves the time of the jump. That
  // multiplies it by the saltation matrix I + (g+ - g) grad(h)^T/(dh/dt). Kinks that switch together are taken one by
  // one.
  void add_saltations(int last_interval) {
    const Arc& arc = orbit_.arcs[mesh_[last_interval].arc];
    const std::vector<signed char>& next = orbit_.arcs[(mesh_[last_interval].arc + 1) % count(orbit_.arcs)].sides;
    std::vector<signed char> sides = arc.sides;
    const auto evaluate = [&] {
      values_.evaluate(orbit_.stage(last_interval, last_stage), arc.end - arc.year, sides.data(),
                       Field::invasion_stage);
    };
    for (int number = 0; number < count(sides); ++number) {
      if (sides[number] == next[number]) continue;
      const Field::Kink& kink = field_.kinks[number];
      evaluate();
      std::vector<double> before, gradient(size_);
      for (const int rate : field_.rates) before.push_back(values_[rate]);
      for (const Field::Element& element : kink.derivatives.by_unknown)
        gradient[element.column] = values_[element.source];
      double speed = linalg::dot(gradient.data(), before.data(), size_);
      for (const Field::Element& element : kink.derivatives.by_phase) speed += values_[element.source];
      sides[number] = next[number];
      evaluate();
      for (int later = number + 1; later < count(sides); ++later) {
        const Field::Kink& other = field_.kinks[later];
        if (next[later] * values_[other.test] <= at_own_switch * values_.steepness(other, 0)) continue;
        sides[later] = next[later];
        evaluate();
      }
      if (!kink.is_step || !kink.uses_densities) continue;
      for (int row = 0; row < size_; ++row) {
        for (int column = 0; column < size_; ++column) {
          residents_.factors.push_back((row == column ? 1 : 0) +
                                       (values_[field_.rates[row]] - before[row]) * gradient[column] / speed);
        }
      }
      add_directions([&](int source) { return values_[source]; });
      obeys_liouville_ = false;
    }
  }

  // A single density grows by the integral of its rate. For several, each interval's growth at the rate of the
  // rightmost eigenvalue is taken out exactly, which leaves the scheme little but the stiff modes to damp.
  void take_growth(int population, int first, int number) {
    const Field::AbsentPopulation& absent = field_.absent[population];
    std::array<double, StageEquations::lanes> shifts{};
    for (int lane = 0; lane < number; ++lane) {
      if (absent.size == 1) {
        shifts[lane] = absent.growth.empty() ? 0 : integral(absent.growth[0].source, lane);
      } else if (find_modes(absent.growth, absent.size, middle_stage, lane)) {
        shifts[lane] = std::max_element(modes_.begin(), modes_.end(), [](const auto& a, const auto& b) {
                         return a.re < b.re;
                       })->re;
      }
      result_.growth[population] += shifts[lane] * mesh_[first + lane].length;
    }
    if (absent.size == 1) return;
    stages_.solve_linear(absent.growth, absent.size, shifts);
    linalg::MatrixProduct& product = invaders_[population];
    product.size = absent.size;
    for (int lane = 0; lane < number; ++lane) {
      for (int row = 0; row < absent.size; ++row) {
        for (int column = 0; column < absent.size; ++column)
          product.factors.push_back(stages_.solution(row, last_stage, column)[lane]);
      }
    }
  }

  // A strongly damped mode need not be resolved, unless it is the leading one and so gives the exponent. The scheme
  // understates its decay, so this demand may take several rounds to meet. It is not made if that could take too many
  // intervals.
  void demand_for_leading_mode(const std::vector<double>& stretch) {
    if (stretch.empty()) return;
    std::vector<double> demand;
    demand.reserve(mesh_.size());
    double most_needed = 0;
    for (int i = 0; i < count(mesh_); ++i) {
      demand.push_back(std::min(std::abs(std::log(stretch[factor_of_[i]])), norms_[i]) / accurate_mode);
      most_needed += demand.back() > unresolved_demand ? norms_[i] / accurate_mode : demand.back();
    }
    for (int i = 0; i < count(mesh_) && most_needed < most_for_leading_mode; ++i)
      update_max(result_.demand[i], demand[i]);
  }

  // Each factor should carry the flow before it to the flow after it.
  void find_trivial_multiplier() {
    const int factors = residents_.count();
    double multiplier = 1;
    for (int i = 0; i < factors; ++i) {
      const double* before = residents_.direction(i, count(totals_));
      const double* after = residents_.direction((i + 1) % factors, count(totals_));
      double along = 0;
      for (int row = 0; row < size_; ++row)
        along += after[row] * linalg::dot(residents_.factor(i) + row * size_, before, size_);
      multiplier *= along / linalg::dot(after, after, size_);
    }
    result_.trivial = std::log(multiplier);
  }

  StageEquations& stages_;
  FieldValues& values_;
  const Orbit& orbit_;
  const Field& field_;
  const int size_;
  const std::vector<double>& steps_;
  const std::vector<Interval> mesh_;
  std::vector<int> totals_;
  std::vector<int> factor_of_;  // by interval, its place in `residents_`
  std::vector<double> norms_;   // by interval, |h J|
  linalg::MatrixProduct residents_;
  std::vector<linalg::MatrixProduct> invaders_;  // empty for a single density
  double trace_ = 0;
  bool obeys_liouville_ = true;
  linalg::Matrix<double> matrix_;
  std::vector<linalg::Eigenvalue<double>> modes_;
  std::vector<double> row_sums_;
  Floquet result_;
};

}  // namespace

bool Floquet::multiplier_matters() const { return of_residents() > std::min(0.0, of_invaders()) + clearly_negative; }

double Floquet::of_invaders() const {
  double largest = -infinity;
  for (const double own : growth) largest = std::fmax(largest, own);
  return largest;
}

std::optional<Floquet> analyse_floquet(StageEquations& stages, FieldValues& values, const Orbit& orbit,
                                       const Linearisation& linearisation) {
  return FloquetAnalysis(stages, values, orbit, linearisation).run();
}

}  // namespace metacoex::cycle

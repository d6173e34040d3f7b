#pragma once

#include <optional>
#include <vector>

#include "cycle/cycle_solver.hpp"

namespace metacoex::cycle {

/// The steps of an integration, and the guesses of periodic orbits that they suggest.
class Trajectory {
 public:
  /// An earlier time at which the state was nearly what it is at the end.
  struct Return {
    double from, to;
    double mismatch;  // the weighted distance between the two states
  };

  explicit Trajectory(const LogState& start);

  void add(double time, const std::vector<double>& u);
  int samples() const { return count(times_); }
  const Field& field() const { return *field_; }
  const double* last() const { return sample(samples() - 1); }
  /// By unknown, the highest log density so far, and the highest in the last third of the samples.
  const std::vector<double>& peaks() const { return peaks_; }
  std::vector<double> recent_peaks() const { return peaks_between(2 * samples() / 3, samples()); }

  /// Whether every density has stopped changing, or is rare and falling.
  bool is_at_rest() const;
  /// By unknown, whether it has become rare, and its peaks still fall.
  std::vector<bool> fading() const;
  /// Those, and the unknowns whose slow decline makes up most of a return's mismatch.
  std::vector<bool> declining(const Return& lap) const;
  /// The latest return, and then each earlier one that is much closer than those after it. The unknowns that are
  /// `left_out` do not count. With seasons, they lie at the ends of years.
  std::vector<Return> returns(const std::vector<bool>& left_out) const;

  /// The path from a return, closed up, as an orbit at the model's present parameters. Its support lacks the unknowns
  /// that are `left_out`, unless others feed them.
  std::optional<Orbit> guess(CycleSolver& solver, const Return& lap, const std::vector<bool>& left_out) const;

 private:
  const double* sample(int number) const { return u_.data() + static_cast<std::ptrdiff_t>(number) * size_; }
  double value_at(double time, int unknown) const;
  std::vector<double> peaks_between(int first, int end) const;
  std::vector<Return> passes(const std::vector<double>& weights) const;
  std::vector<Return> earlier_years(const std::vector<double>& weights) const;

  std::shared_ptr<const Field> field_;
  int size_;
  std::vector<double> times_, u_, peaks_;
};

}  // namespace metacoex::cycle

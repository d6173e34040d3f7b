#pragma once

#include <optional>
#include <string>
#include <vector>

#include "metacoex/analysis/observer.hpp"
#include "metacoex/analysis/summary.hpp"
#include "metacoex/model/case.hpp"

namespace metacoex {

/// Densities that are all zero, and that grow or decline as one when rare.
struct AbsentPopulation {
  std::vector<int> members;  ///< Usually one; several for the stages of a life cycle
  std::vector<int> patches;
  Number growth_rate;
};

struct Equilibrium {
  Summary summary;
  std::vector<std::vector<Number>> densities;  ///< By member, then patch; exactly 0 where absent
  std::vector<AbsentPopulation> absent;
  std::vector<std::vector<Number>> outputs;  ///< By output, then patch
};

/// A periodic solution. Its period, means, ranges and rates hold to a relative 1e-8 unless it is `undecided`.
struct Cycle {
  /// Over time, of a member's mean over the patches.
  struct Range {
    double mean = 0, min = 0, max = 0;
    double log10_trough = 0;  ///< Of the lowest density in any patch, to a few digits; -inf if it is absent
  };

  /// Of the densities' means over time, and with the outputs' means. `eigen_re` is the largest real part of a Floquet
  /// exponent, with absent populations included. `eigen_im` and `residual` are NaN.
  Summary summary;
  double period = 0;          ///< The least one
  std::vector<Range> ranges;  ///< By member
  std::vector<AbsentPopulation> absent;
  int years = 0;                             ///< In a period; 0 without seasons
                                             // Only `solve` gives the rest.
  std::vector<std::vector<double>> means{};  ///< By member, then patch
  std::vector<double> times{};               ///< From 0 to the period, closer together where the orbit is fast
  std::vector<std::vector<std::vector<double>>> orbit{};  ///< By time, member and patch
};

/// Whether a list is proved to be whole; docs/proofs.md says what that means.
struct Completeness {
  /// A part of the densities that may hold a state which is not listed.
  struct Unsettled {
    std::string cause;
    std::vector<std::vector<Bounds>> densities;  ///< By member, then patch; exactly 0 where absent
  };

  bool complete = false;
  std::string reason;                ///< What is proved, and if it is not complete, what is left
  std::vector<Unsettled> unsettled;  ///< Without the subsets that were not begun, which `reason` describes
};

/// For the proof that a list is whole, in billions of interval operations. That is a minute or two on one core.
inline constexpr double default_budget = 20;

struct Solution {
  Description description;
  /// Each stable or neutral state; failing those, the unstable ones that nothing invades. Never empty.
  std::vector<Equilibrium> equilibria;
  std::string searched;                        ///< What was searched, in words
  bool truncated = false;                      ///< Whether there are more states than the search would list
  std::optional<Completeness> completeness{};  ///< If it was asked for
  /// Whether the budget of the search ended while new starts were still finding states
  bool stopped_early = false;
  /// Whether cycles were looked for: if they were asked for, or if no equilibrium is stable or neutral.
  bool has_sought_cycles = false;
  std::vector<Cycle> cycles{};  ///< The stable and the undecided ones
  /// The compositions that were left in trajectories which came near no equilibrium and no cycle, as in chaos. This is
  /// an observation, and no verdict.
  std::vector<std::string> irregular{};
  std::string searched_for_cycles{};  ///< In words
};

struct SolveOptions {
  int digits = 0;      ///< Significant digits of the results, up to 1000; 0 for `double`
  int search = 1;      ///< Search from this many times the usual starts, up to 1000; 0 for one assembly
  bool prove = false;  ///< Try to prove each state, in interval arithmetic
  Observer observer{};
  int threads = 0;        ///< At most this many; 0 for all cores. The result is the same for any number.
  bool complete = false;  ///< Try to prove that no other equilibrium is stable
  double budget = default_budget;
  bool cycles = false;  ///< Look for cycles even beside a stable equilibrium
};

/// Who persists, how abundant, how stable, and who cannot invade. Throws `InputError`.
Solution solve(const Case& source, const SolveOptions& options = {});

}  // namespace metacoex

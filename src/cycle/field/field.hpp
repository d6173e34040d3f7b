#pragma once

#include <memory>
#include <vector>

#include "expr/tape.hpp"
#include "model/support/support.hpp"
#include "proof/equations/unrolled.hpp"

namespace metacoex::cycle {

/// The dynamics on one support, in log densities u = log x, for all patches at once: du/dt = g(u, phase, axes). With
/// seasons, time is counted in years. Every `int` that stands for a quantity here is its register in the tape.
struct Field {
  enum Input : int { axis_input, density_input, side_input, phase_input };
  /// Each needs those before it.
  enum Stage : int { coefficient_stage, rate_stage, derivative_stage, invasion_stage };

  struct Element {
    int row, column, source;
  };
  /// The derivatives of some quantities, each of which is a row.
  struct Derivatives {
    std::vector<Element> by_unknown, by_phase, by_axis;
  };
  /// A min, max, abs or if that can change side with time. It takes its first side while test + bias <= 0.
  struct Kink {
    int test, bias;
    bool is_step;  // whether it is an `if` in the rates, which may then jump
    bool uses_densities;
    Derivatives derivatives{};
  };
  /// A present entry, whose density is `ratio` times exp(u) of its unknown. Only infinite dispersal makes that differ
  /// from 1.
  struct Site {
    int entry, unknown, ratio;
  };
  /// A term that changes smoothly with the seasons and uses no density, or an operand of one.
  struct ForcingTerm {
    expr::Op op;                 // `input` for the phase, and `constant` for anything that does not use it
    int a = -1, b = -1, c = -1;  // places in `forcing`
    int source = 0;              // of a constant
    bool is_outermost = false;   // whether something other than such a term uses it
  };
  /// When it is rare, its densities follow dx/dt = A(t) x.
  struct AbsentPopulation {
    int size;
    std::vector<Element> growth;  // A
    bool is_linear;               // false if its rates depend on the ratios of absent densities
  };

  /// `group_of_member` is as `feeding_groups` gives it. Without `populations` there are only the rates and the kinks.
  Field(const model::Equations& equations, const proof::Unrolled& unrolled, std::shared_ptr<const model::Support> on,
        const model::Populations* populations, const std::vector<int>& group_of_member);

  int size() const { return count(rates); }
  bool has_same_support(const Field& other) const {
    return this == &other || support->present == other.support->present;
  }

  std::shared_ptr<const model::Support> support;
  bool has_seasons = false;
  bool has_derivatives = false;
  std::vector<int> entries;  // the first of each unknown
  std::vector<Site> sites;
  std::vector<std::vector<int>> groups;  // the unknowns of members that feed each other; no signed ones

  expr::Tape tape;
  int time_unit = 0;  // the length of a year, or 1
  int phase = 0;
  std::vector<int> densities, rates;  // x and g, by unknown
  Derivatives derivatives;            // of g
  std::vector<Kink> kinks;            // one that is used in another's test comes before it
  std::vector<AbsentPopulation> absent;
  std::vector<ForcingTerm> forcing;          // each after its operands
  std::vector<int> margins;                  // of the declared ranges, in all patches
  std::vector<std::vector<Element>> totals;  // the gradient of each conserved total
};

/// By member, a number that it shares with those that both feed it and are fed by it, as the stages of a life cycle
/// are.
std::vector<int> feeding_groups(const model::Equations& equations);

}  // namespace metacoex::cycle

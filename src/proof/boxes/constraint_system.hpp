#pragma once

#include <vector>

#include "proof/boxes/ratio_box.hpp"

namespace metacoex::proof {

/// Equations and inequalities in positive unknowns and their ratios, as a list of operations with operands first.
struct ConstraintSystem {
  struct Step {
    expr::Op op = expr::Op::constant;
    int a = -1, b = -1, c = -1;   // the operands' steps; for an input, its `Ratio`
    bool is_nonzero = false;      // wherever it is defined
    bool is_conditional = false;  // only a branch of an `if` uses it, so a solution may leave it undefined
    bool has_pole = false;        // a solution may make it, or a step that it uses, infinite
  };
  /// The first steps are these numbers.
  struct Number {
    expr::Node coefficient;  // its place in the table of coefficients, or `no_node` for `whole`
    double whole;
  };
  struct Requirement {
    int step;
    Range<double> range;
  };
  struct Equation {
    int root;
    std::vector<int> steps;      // that it uses, without the numbers
    std::vector<int> own_steps;  // those of them that depend on the unknown with the same position
  };
  /// An entry off the diagonal of the absent unknowns' Jacobian. It is never negative.
  struct Coupling {
    int row, column, step;
  };

  Ratio ratio_at(int step) const { return {steps[step].a, steps[step].b}; }
  int first_operation() const { return count(numbers); }

  int unknowns = 0;
  std::vector<Number> numbers;
  std::vector<Step> steps;
  std::vector<int> inputs;               // the steps that read a ratio
  std::vector<std::vector<int>> groups;  // of the indices that those ratios join; each begins with 0
  std::vector<Requirement> requirements;
  std::vector<Equation> equations;   // one for each unknown; they are among the requirements too
  std::vector<int> absent_rates;     // further equations, where an absent unknown's rate is not identically zero
  std::vector<int> growth_diagonal;  // of the absent unknowns' Jacobian, if only stable states are sought
  std::vector<Coupling> growth_couplings;
};

}  // namespace metacoex::proof

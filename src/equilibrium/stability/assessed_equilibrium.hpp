#pragma once

#include <vector>

#include "equilibrium/newton/states.hpp"
#include "equilibrium/stability/assessment.hpp"

namespace metacoex::equilibrium {

/// A state whose estimated relative error in double exceeds this is ill posed. Tuned.
inline constexpr double ill_posed_error = 1e-4;

/// An equilibrium with its verdict.
template <class Real>
struct AssessedEquilibrium {
  State<Real> state;
  Assessment<Real> assessment;
  int digits = 0;          // of the arithmetic that decided it, or 0 for double
  bool ill_posed = false;  // double could not pin the densities down, as on a continuum of equilibria
};

using AssessedEquilibria = std::vector<AssessedEquilibrium<double>>;

/// Whether one of the equilibria `is_near` the state.
bool contains(const AssessedEquilibria& equilibria, const State<double>& state);

/// Whether a state that double cannot decide belongs to a tie that one of the known equilibria already stands for.
bool is_part_of_known_tie(const AssessedEquilibria& equilibria, const AssessedEquilibrium<double>& open);

/// Adds an uninvadable equilibrium to the answers at one point, unless it is there. A continuum is kept once, with all
/// that coexist in it, and unstable states only while there is nothing else. Returns whether it was added.
bool add_answer(AssessedEquilibria& answers, AssessedEquilibrium<double> assessed);
/// The same for one that is known to differ from all the answers, however near it is.
bool add_distinct_answer(AssessedEquilibria& answers, AssessedEquilibrium<double> assessed);

/// Sorts equilibria in an order that does not depend on how they were found: by size of support, then by who is
/// present.
void sort_equilibria(AssessedEquilibria& equilibria, int members);

}  // namespace metacoex::equilibrium

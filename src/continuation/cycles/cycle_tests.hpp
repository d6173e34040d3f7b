#pragma once

#include <vector>

#include "cycle/cycle_solver.hpp"

namespace metacoex::continuation {

/// Names a scalar function of a cycle that is zero at an event. All but `period` are negative where it is stable.
struct CycleTest {
  enum class Kind {
    growth,  // the log multiplier of the absent population `index`
    ranked,  // the log modulus of the residents' multiplier that is number `index` from the largest
    range,   // minus the least margin of the declared ranges

    // These follow one multiplier along a curve, on which `ranked` would have a corner where another passes it.
    near_one,        // the log modulus of the positive multiplier nearest to 1
    near_minus_one,  // the same for -1
    complex_pair,    // the same for the pair nearest to the unit circle
    period,          // log(period) - `target`
  };

  /// NaN if there is no such multiplier.
  double value(const cycle::Solved& cycle) const;

  Kind kind = Kind::growth;
  int index = 0;
  double target = 0;
};

/// On an orbit's own mesh, a test whose value is smaller than this has no clear sign. Tuned.
inline constexpr double unclear_cycle_test = 1e-6;

/// The test of the multiplier's kind.
CycleTest test_following(const linalg::LogEigenvalue& multiplier);

/// The tests that have clearly different signs at two cycles on one support.
std::vector<CycleTest> tests_that_cross(const cycle::Solved& a, const cycle::Solved& b);

/// The largest of all tests of stability; NaN if one is not known.
double instability(const cycle::Solved& cycle);

/// Whether an orbit is a cycle of half its period, run through twice.
bool runs_round_twice(const cycle::Orbit& orbit);

/// Whether the two halves of an orbit differ so little that it must be about to merge with a cycle of half its period.
bool nearly_repeats(const cycle::Orbit& orbit);

/// The `Orbit::fineness` near a homoclinic end or such a merger, where the usual error of a mesh would hide it. Tuned.
inline constexpr double fineness_near_ends = 2.2;

/// How many doublings an orbit has plainly gone through: it nearly repeats after one part in 2 to that power.
int evident_doublings(const cycle::Orbit& orbit);

}  // namespace metacoex::continuation

#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <stdexcept>

#include "support/cases.hpp"

namespace metacoex::testing {

/// The only cycle that `solve` gives, which must be stable.
inline Cycle only_cycle(const Case& source) {
  const std::vector<Cycle> cycles = solve(source, {.cycles = true}).cycles;
  if (cycles.size() != 1) throw std::runtime_error("there are " + std::to_string(cycles.size()) + " cycles");
  EXPECT_EQ(cycles[0].summary.status, Status::stable) << cycles[0].summary.note;
  return cycles[0];
}

inline void expect_close(double found, double expected, double relative = 1e-8) {
  EXPECT_NEAR(found, expected, relative * std::abs(expected));
}

/// A subcritical Hopf point at mu = 0, and a fold of circles at mu = -1/4. The species z grows at the rate r^2/2 - m.
inline Case circle() {
  return typed(
      "variable x, y\nspecies z\nparameter mu = -0.1, m = 0.45\nlet u = x - 3\nlet v = y - 3\n"
      "let g = mu + (u^2 + v^2) - (u^2 + v^2)^2\ndx/dt = u*g - v\ndy/dt = v*g + u\ndz/dt = z*(u^2 - m - z)");
}

/// Two consumers on one resource, as in Armstrong & McGehee (1980). The equilibrium of n and p has a Hopf point at K
/// = 3.
inline Case two_consumers() {
  return typed(
      "species n, p, q\nparameter K = 4, m = 1.2\ndn/dt = n*(1 - n/K) - n*p/(1 + n) - n*q\n"
      "dp/dt = p*(2*n/(1 + n) - 1)\ndq/dt = q*(n - m)");
}

/// The food chain of Hastings & Powell (1991), which is chaotic at b = 3.
inline Case food_chain() {
  return typed(
      "species x, y, z\nparameter b = 2.2, d = 0.01\nlet u = 5*x/(1 + b*x)\nlet v = 0.1*y/(1 + 2*y)\n"
      "dx/dt = x*(1 - x) - u*y\ndy/dt = u*y - v*z - 0.4*y\ndz/dt = v*z - d*z");
}

}  // namespace metacoex::testing

#pragma once

#include <functional>
#include <string>
#include <vector>

#include "metacoex/metacoex.hpp"

namespace metacoex::testing {

/// A case with these equations, whose first line is line 2 of case.toml. `rest` follows under [parameters].
Case typed(const std::string& equations, int patches = 1, const std::string& rest = "");

/// From the project's cases folder.
Case shipped_case(const std::string& name);
Case fig2d();

/// The only equilibrium that `solve` gives; throws if there are several.
Equilibrium only_state(const Case& source, int digits = 0);

/// "stable S1+S2" for each equilibrium, joined by "; ".
std::string verdicts(const std::vector<Equilibrium>& equilibria);
std::string verdicts(const Case& source);

/// Of all the equilibria or of the stable ones, sorted.
std::vector<std::string> compositions(const std::vector<Equilibrium>& equilibria, bool only_stable = false);

/// Patch by patch.
std::vector<double> flat_densities(const Equilibrium& equilibrium);

/// The message of the `InputError` that the action throws, or "accepted".
std::string refusal(const std::function<void()>& action);

}  // namespace metacoex::testing

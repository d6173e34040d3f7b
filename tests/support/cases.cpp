#include "support/cases.hpp"

#include <fmt/format.h>
#include <algorithm>

namespace metacoex::testing {

Case typed(const std::string& equations, int patches, const std::string& rest) {
  return parse_case(
      fmt::format("equations = '''\n{}\n'''\npatches = {}\n[parameters]\n{}\n", equations, patches, rest));
}

Case shipped_case(const std::string& name) { return read_case(SOURCE_DIR "/cases/" + name + ".toml"); }

Case fig2d() { return shipped_case("haegeman-loreau-2014/fig2d"); }

Equilibrium only_state(const Case& source, int digits) {
  const std::vector<Equilibrium> equilibria = solve(source, {digits}).equilibria;
  if (equilibria.size() != 1) throw std::runtime_error("expected one state, found " + verdicts(equilibria));
  return equilibria[0];
}

std::string verdicts(const std::vector<Equilibrium>& equilibria) {
  std::string text;
  for (const Equilibrium& state : equilibria) {
    text +=
        fmt::format("{}{} {}", text.empty() ? "" : "; ", to_string(state.summary.status), state.summary.composition);
  }
  return text;
}

std::string verdicts(const Case& source) { return verdicts(solve(source).equilibria); }

std::vector<std::string> compositions(const std::vector<Equilibrium>& equilibria, bool only_stable) {
  std::vector<std::string> names;
  for (const Equilibrium& state : equilibria) {
    if (!only_stable || state.summary.status == Status::stable) names.push_back(state.summary.composition);
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::vector<double> flat_densities(const Equilibrium& equilibrium) {
  std::vector<double> densities;
  for (std::size_t patch = 0; patch < equilibrium.densities.at(0).size(); ++patch) {
    for (const auto& member : equilibrium.densities) densities.push_back(member[patch]);
  }
  return densities;
}

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace metacoex::testing

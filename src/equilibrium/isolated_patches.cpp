#include "equilibrium/isolated_patches.hpp"

#include <algorithm>

#include "linalg/scatter.hpp"

namespace metacoex::equilibrium {

struct IsolatedPatches::Patch {
  Patch(std::shared_ptr<const model::Equations> equations, const SearchOptions& options)
      : landscape(std::move(equations)), solver(landscape, {1e-4}), search(solver, {}, options) {}

  model::Landscape landscape;
  Solver solver;
  Search search;
};

IsolatedPatches::IsolatedPatches(const model::Landscape& whole, const Search::PatchAlone& patch_alone,
                                 const SearchOptions& options)
    : whole_(whole) {
  for (int patch = 0; patch < whole.equations().patches; ++patch)
    patches_.push_back(std::make_unique<Patch>(patch_alone(patch), options));
}

IsolatedPatches::~IsolatedPatches() = default;

IsolatedPatches::Starts IsolatedPatches::combine_attractors(int most) {
  const auto attractors = [](Search& search) {
    Findings answers;
    search.run(answers);
    std::vector<State<double>> states;
    for (const Finding<double>& finding : answers) {
      if (states.empty() || finding.assessment.status == Status::stable) states.push_back(finding.state);
    }
    return states;
  };
  return combine(attractors, most);
}

IsolatedPatches::Starts IsolatedPatches::combine_equilibria(int most_subsets, int most) {
  const auto all = [&](Search& search) {
    Findings answers;
    search.run(answers);
    return search.enumerate(most_subsets).states;
  };
  return combine(all, most);
}

IsolatedPatches::Starts IsolatedPatches::combine(const std::function<std::vector<State<double>>(Search&)>& states_of,
                                                 int most) {
  std::vector<std::vector<std::vector<double>>> choices;
  double combinations = 1;
  for (const auto& patch : patches_) {
    patch->landscape.move_to(whole_.axes());
    auto& own = choices.emplace_back();
    for (const State<double>& state : states_of(patch->search))
      patch->solver.system.to_densities(state, own.emplace_back());
    if (own.empty()) return {};
    combinations *= count(own);
  }
  Starts starts{{}, combinations > most};
  for (int start = 0; start < std::min<double>(combinations, most); ++start) {
    std::vector<double>& densities = starts.densities.emplace_back();
    int rest = start;
    for (const auto& own : choices) {
      const double draw = (linalg::scatter((std::uint64_t{1} << 32U) * start + densities.size()) + 1) / 2;
      const std::vector<double>& chosen = own[starts.sampled ? static_cast<int>(draw * count(own)) : rest % count(own)];
      rest /= count(own);
      densities.insert(densities.end(), chosen.begin(), chosen.end());
    }
  }
  return starts;
}

}  // namespace metacoex::equilibrium

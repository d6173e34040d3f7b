#include "equilibrium/isolated_patches.hpp"

#include <algorithm>

#include "linalg/scatter.hpp"
#include "model/inputs.hpp"

namespace metacoex::equilibrium {
namespace {

bool depends_on_axes(const model::Equations& equations) {
  return std::any_of(equations.rates.begin(), equations.rates.end(),
                     [&](expr::Node rate) { return (equations.graph.depends(rate) & model::varying_inputs) != 0; });
}

}  // namespace

struct IsolatedPatches::Patch {
  Patch(std::shared_ptr<const model::Equations> equations, const SearchOptions& options)
      : landscape(std::move(equations)), solver(landscape, {1e-4}), search(solver, {}, options) {}

  model::Landscape landscape;
  Solver solver;
  Search search;
  std::optional<Choices> attractors;  // kept if no axis changes this patch
};

IsolatedPatches::IsolatedPatches(const model::Landscape& whole, const Search::PatchAlone& patch_alone,
                                 const SearchOptions& options)
    : whole_(whole) {
  SearchOptions each = options;
  each.work /= whole.equations().patches;
  for (int patch = 0; patch < whole.equations().patches; ++patch)
    patches_.push_back(std::make_unique<Patch>(patch_alone(patch), each));
}

IsolatedPatches::~IsolatedPatches() = default;

IsolatedPatches::Starts IsolatedPatches::combine_attractors(int most) {
  const auto attractors = [](Patch& patch) {
    if (patch.attractors && !depends_on_axes(patch.landscape.equations())) return *patch.attractors;
    Findings answers;
    patch.search.run(answers);
    Choices& choices = patch.attractors.emplace();
    for (const Finding<double>& finding : answers) {
      if (choices.empty() || finding.assessment.status == Status::stable)
        patch.solver.system.to_densities(finding.state, choices.emplace_back());
    }
    return choices;
  };
  return combine(attractors, most);
}

IsolatedPatches::Starts IsolatedPatches::combine_equilibria(int most_subsets, int most) {
  const auto all = [&](Patch& patch) {
    Findings answers;
    patch.search.run(answers);
    Choices choices;
    for (const State<double>& state : patch.search.enumerate(most_subsets).states)
      patch.solver.system.to_densities(state, choices.emplace_back());
    return choices;
  };
  return combine(all, most);
}

IsolatedPatches::Starts IsolatedPatches::combine(const std::function<Choices(Patch&)>& choices_of, int most) {
  std::vector<Choices> choices;
  double combinations = 1;
  for (const auto& patch : patches_) {
    patch->landscape.move_to(whole_.axes());
    if (choices.emplace_back(choices_of(*patch)).empty()) return {};
    combinations *= count(choices.back());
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

#include "equilibrium/search/isolated_patches.hpp"

#include <algorithm>
#include <iterator>

#include "core/observation.hpp"
#include "model/language/inputs.hpp"

namespace metacoex::equilibrium {
namespace {

/// The relative error allowed to a patch's own states, which serve only as starts. Tuned.
constexpr double isolated_accuracy = 1e-4;
/// For the same reason they get this share of the budget for enclosing a large model's states. Tuned.
constexpr double isolated_share_of_enclosure = 0.1;

bool depends_on_axes(const model::Equations& equations) {
  return std::any_of(equations.rates.begin(), equations.rates.end(),
                     [&](expr::Node rate) { return (equations.graph.depends(rate) & model::varying_inputs) != 0; });
}

}  // namespace

struct IsolatedPatches::Patch {
  Patch(std::shared_ptr<const model::Equations> equations, const SearchOptions& options)
      : model(std::move(equations)), solver(model, {isolated_accuracy}), search(solver, {}, options) {}

  model::ModelAtParameters model;
  Solver solver;
  Search search;
};

IsolatedPatches::IsolatedPatches(const model::ModelAtParameters& whole, Search::PatchAlone patch_alone,
                                 const SearchOptions& options)
    : whole_(whole),
      patch_alone_(std::move(patch_alone)),
      options_(options),
      patches_(whole.equations().patches),
      fixed_attractors_(patches_.size()) {
  for (double* budget : {&options_.work, &options_.structured_enclosure_work, &options_.plain_enclosure_work})
    *budget /= whole.equations().patches;
  options_.structured_enclosure_work *= isolated_share_of_enclosure;
  options_.proof_work = 0;
}

IsolatedPatches::~IsolatedPatches() = default;

IsolatedPatches::Choices IsolatedPatches::solve_patch(int number, const std::function<Choices(Patch&)>& choices_of) {
  METACOEX_TRACE("search", "looks at patch {} on its own, without dispersal", number + 1);
  std::unique_ptr<Patch>& patch = patches_[number];
  if (!patch) patch = std::make_unique<Patch>(patch_alone_(number), options_);
  patch->model.move_to(whole_.axes());
  Choices choices = choices_of(*patch);
  if (whole_.axes().empty()) patch.reset();  // its caches are large, and there is no other point to use them at
  return choices;
}

IsolatedPatches::Starts IsolatedPatches::combine_attractors(int most) {
  const auto attractors_in = [&](int number) {
    if (fixed_attractors_[number]) return *fixed_attractors_[number];
    return solve_patch(number, [&](Patch& patch) {
      AssessedEquilibria answers;
      patch.search.run(answers);
      Choices choices;
      for (const AssessedEquilibrium<double>& assessed : answers) {
        if (choices.empty() || assessed.assessment.status == Status::stable)
          patch.solver.system.to_densities(assessed.state, choices.emplace_back());
      }
      if (!depends_on_axes(patch.model.equations())) fixed_attractors_[number] = choices;
      return choices;
    });
  };
  return combine(attractors_in, most);
}

IsolatedPatches::Starts IsolatedPatches::combine_equilibria(int most_subsets, int most) {
  const auto all = [&](Patch& patch) {
    AssessedEquilibria answers;
    const SearchRecord record = patch.search.run(answers, SearchGoal::passed_states);
    Choices choices;
    if (const auto& enclosed = patch.search.enclosed(); enclosed && record.is_enclosed) {
      std::transform(enclosed->roots.begin(), enclosed->roots.end(), std::back_inserter(choices), proof::middle_of);
      return choices;
    }
    for (const State<double>& state : patch.search.enumerate(most_subsets).states)
      patch.solver.system.to_densities(state, choices.emplace_back());
    return choices;
  };
  return combine([&](int number) { return solve_patch(number, all); }, most);
}

IsolatedPatches::Starts IsolatedPatches::combine(const std::function<Choices(int patch)>& choices_in, int most) {
  const ProgressStage stage;  // the searches in single patches report no progress of their own
  std::vector<Choices> choices;
  double combinations = 1;
  parallel::for_each_part(
      count(patches_), [&](int patch, parallel::Runner /*runner*/) { return choices_in(patch); },
      [&](int /*patch*/, Choices own) { combinations *= count(choices.emplace_back(std::move(own))); });
  METACOEX_TRACE("search", "returns to all patches together, with {} combinations of their own states", combinations);
  Starts starts{{}, combinations > most};
  for (int start = 0; start < std::min<double>(combinations, most); ++start) {
    std::vector<double>& densities = starts.densities.emplace_back();
    int rest = start;
    for (const auto& own : choices) {
      const double draw = (start_draw(start, densities.size()) + 1) / 2;
      const std::vector<double>& chosen = own[starts.sampled ? static_cast<int>(draw * count(own)) : rest % count(own)];
      rest /= count(own);
      densities.insert(densities.end(), chosen.begin(), chosen.end());
    }
  }
  return starts;
}

}  // namespace metacoex::equilibrium

#include "trials/many_states.hpp"

#include <algorithm>
#include <array>
#include <iterator>

#include "support/cases.hpp"
#include "support/exact_equilibria.hpp"
#include "trials/oracle.hpp"

namespace metacoex::trials {
namespace {

using Names = std::vector<std::string>;

void add_lacking(const Names& all, const Names& some, Finding::Kind kind, const std::string& command,
                 TrialResult& result) {
  Names lacking;
  std::set_difference(all.begin(), all.end(), some.begin(), some.end(), std::back_inserter(lacking));
  for (const std::string& name : lacking) result.findings.push_back({kind, command, name});
}

void compare_lists(const Names& expected, const Names& listed, const std::string& command, TrialResult& result) {
  add_lacking(expected, listed, Finding::missed, command, result);
  add_lacking(listed, expected, Finding::wrong, command, result);
}

TrialResult against_all_equilibria(const testing::ExactCommunity& community, std::string& case_text) {
  const Case source = parse_case(case_text = community.text);
  TrialResult result{static_cast<int>(community.stable.size()), {}};
  compare_lists(community.stable, testing::compositions(solve(source).equilibria, true), "solve", result);
  const InvasionGraph graph = equilibria(source, {.complete = true});
  compare_lists(community.equilibria, testing::compositions(graph.equilibria), "equilibria", result);
  if (graph.completeness && !graph.completeness->complete)
    result.findings.push_back({Finding::unfinished, "equilibria", graph.completeness->reason});
  return result;
}

TrialResult up_to_twenty(unsigned seed, std::string& case_text) {
  const int species = std::array{14, 17, 20, 9, 20}[seed % 5];
  return against_all_equilibria(testing::exact_competitors(seed, species, species), case_text);
}

TrialResult five_resources(unsigned seed, std::string& case_text) {
  return against_all_equilibria(testing::exact_algae(seed, seed % 3 == 0 ? 4 : 5, seed % 4 == 0 ? 4 : 5), case_text);
}

/// A larger stable state than the oracle tries is not known, and does not count either way.
TrialResult thirty(unsigned seed, std::string& case_text) {
  constexpr int species = 30;
  constexpr int largest_subset = 6;
  const testing::ExactCommunity community = testing::exact_competitors(seed, species, largest_subset);
  Names listed = testing::compositions(solve(parse_case(case_text = community.text)).equilibria, true);
  std::erase_if(listed,
                [](const std::string& name) { return std::count(name.begin(), name.end(), '+') >= largest_subset; });
  TrialResult result{static_cast<int>(community.stable.size()), {}};
  compare_lists(community.stable, listed, "solve", result);
  return result;
}

/// The states that are known are those that integration confirms, from its own starts and from a far longer search.
TrialResult in_patches(unsigned seed, std::string& case_text) {
  constexpr int longer_search = 20;
  const RandomModel model = competitors_in_patches(seed);
  const Parameters at{.d = std::array{0.03, 0.1, 0.3, 1.0}[seed % 4]};
  const Case source = parse_case(case_text = model.text).set("d", at.d);
  const std::vector<Equilibrium> listed = solve(source).equilibria;
  std::vector<std::vector<double>> suggestions;
  for (const std::vector<Equilibrium>& states : {listed, solve(source, {.search = longer_search}).equilibria}) {
    for (const Equilibrium& state : states) {
      if (!state.densities.empty()) suggestions.push_back(testing::flat_densities(state));
    }
  }
  const std::optional<Names> known = stable_compositions(model, at, std::move(suggestions));
  if (!known) return {};
  TrialResult result{static_cast<int>(known->size()), {}};
  compare_lists(*known, testing::compositions(listed, true), "solve", result);
  return result;
}

}  // namespace

std::span<const LargeFamily> large_families() {
  static constexpr std::array all{LargeFamily{"twenty-competitors", up_to_twenty},
                                  LargeFamily{"five-resources", five_resources},
                                  LargeFamily{"thirty-competitors", thirty}, LargeFamily{"ten-in-patches", in_patches}};
  return all;
}

}  // namespace metacoex::trials

#include <fmt/format.h>

#include "analysis/analyses.hpp"
#include "analysis/context/analysis_context.hpp"
#include "analysis/cycles/cycle_setup.hpp"
#include "equilibrium/search/enumeration.hpp"

namespace metacoex::analysis {
namespace {

// The most equilibria that are listed. All three numbers are tuned: in a system of more entries than `large_system`,
// the eigenvalues of each equilibrium take a noticeable time.
constexpr int large_system = 200;
constexpr int most_listed_equilibria = 500;
constexpr int most_listed_in_large_system = 100;

/// In interval operations. The starts miss more unstable equilibria than stable ones, so it is more than for `solve`.
/// Tuned.
constexpr double enclosure_work_for_all = 1e8;

}  // namespace

InvasionGraph run_equilibria(const Case& source, const EquilibriaOptions& options) {
  refuse_seasons(source, "the command 'equilibria'");
  ContextOptions context_options;
  context_options.digits = options.digits;
  context_options.prove = options.prove;
  if (options.complete) context_options.ask_for_completeness(options.budget);
  context_options.search.plain_enclosure_work = enclosure_work_for_all;
  if (options.subsets == 0)
    context_options.search.structured_enclosure_work = context_options.search.plain_enclosure_work = 0;
  AnalysisContext context(source, {}, context_options);
  const bool is_large = context.model.equations().entries() > large_system;
  const equilibrium::EquilibriumList list = enumerate_equilibria(
      context.search, {options.subsets, is_large ? most_listed_in_large_system : most_listed_equilibria});

  InvasionGraph graph;
  graph.description = context.description;
  graph.description.with_proofs = options.prove;
  graph.equilibria = context.equilibria(list.equilibria);
  if (list.equilibria.empty()) graph.equilibria.push_back(context.no_equilibrium());
  for (const auto& edge : list.edges) graph.invasions.push_back({edge.from, edge.population, edge.to});
  graph.truncated = list.truncated;
  graph.completeness = context.completeness_of(list.equilibria);
  graph.all_subsets = list.subsets > 0 || list.is_enclosed;
  graph.searched = list.is_enclosed ? "Searched all densities, by branch and prune in interval arithmetic."
                   : graph.all_subsets
                       ? fmt::format(
                             "Tried all {} subsets of the populations, each from many starts. A numerical search can "
                             "still miss an equilibrium within a subset.",
                             list.subsets)
                       : fmt::format(
                             "There are more than {} subsets of the populations, so not all were tried: these "
                             "equilibria were reached by assembly. The option 'subsets' raises that limit.",
                             options.subsets);
  if (list.truncated) graph.searched += " There are more than it could list.";
  return graph;
}

}  // namespace metacoex::analysis

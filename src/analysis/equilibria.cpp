#include "metacoex/analysis/equilibria.hpp"

#include <fmt/format.h>

#include "analysis/command_line.hpp"
#include "analysis/study.hpp"
#include "equilibrium/census.hpp"
#include "model/limits.hpp"

namespace metacoex {

InvasionGraph equilibria(const Case& source, const EquilibriaOptions& options) {
  if (options.subsets < 0 || options.subsets > model::limits::subsets) {
    model::refuse({"--subsets"}, fmt::format("give from 0 to {} subsets", model::limits::subsets));
  }
  analysis::StudyOptions study_options;
  study_options.digits = options.digits;
  study_options.prove = options.prove;
  analysis::Study study(source, {}, study_options);
  constexpr int large = 200;  // entries, past which each equilibrium's eigenvalues take a noticeable time
  const equilibrium::Census census = take_census(
      study.solver, study.search, {options.subsets, study.landscape.equations().entries() > large ? 100 : 500});

  InvasionGraph graph;
  graph.description = study.description;
  graph.description.command = analysis::CommandLine("equilibria", {source})
                                  .number("digits", options.digits)
                                  .number("subsets", options.subsets, EquilibriaOptions().subsets)
                                  .flag("prove", options.prove)
                                  .text;
  graph.description.with_proofs = options.prove;
  for (const auto& finding : census.findings) graph.equilibria.push_back(study.equilibrium(finding));
  if (census.findings.empty()) graph.equilibria.push_back(study.no_equilibrium());
  for (const auto& edge : census.edges) graph.invasions.push_back({edge.from, edge.population, edge.to});
  graph.truncated = census.truncated;
  graph.all_subsets = census.subsets > 0;
  graph.searched = graph.all_subsets
                       ? fmt::format(
                             "Tried all {} subsets of the populations, each from many starts. A numerical search can "
                             "still miss an equilibrium within a subset.",
                             census.subsets)
                       : fmt::format(
                             "There are more than {} subsets of the populations, so not all were tried: these "
                             "equilibria were reached by assembly. --subsets raises that limit.",
                             options.subsets);
  if (census.truncated) graph.searched += " There are more than it could list.";
  return graph;
}

}  // namespace metacoex

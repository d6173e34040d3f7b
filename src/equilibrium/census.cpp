#include "equilibrium/census.hpp"

#include <algorithm>

namespace metacoex::equilibrium {
namespace {

class CensusTaker {
 public:
  explicit CensusTaker(Solver& solver) : solver_(solver) {}

  int position_of(const State<double>& state) const {
    const auto same = [&](const Finding<double>& known) { return is_near(known.state, state); };
    const auto found = std::find_if(census.findings.begin(), census.findings.end(), same);
    return found == census.findings.end() ? -1 : static_cast<int>(found - census.findings.begin());
  }

  /// Judges a converged state unless it is known, and returns its position.
  int add(const State<double>& state, bool may_grow = true) {
    if (const int known = position_of(state); known >= 0) return known;
    Finding<double> finding{state, {}};
    if (!may_grow || !solver_.reassess(finding)) return -1;
    const bool decided = solver_.judge(finding);
    if (const int known = continuum_of(finding); known >= 0) return known;
    if (!decided) solver_.decide(finding, OnInvasion::stay);
    if (const int known = position_of(finding.state); known >= 0) return known;
    census.findings.push_back(std::move(finding));
    return count(census.findings) - 1;
  }

  void follow_invasions(int most_findings) {
    for (int from = 0; from < count(census.findings); ++from) {
      for (int population = 0; population < count(census.findings[from].assessment.growth); ++population) {
        if (!census.findings[from].assessment.growth[population].is_positive()) continue;
        Finding<double> invaded = census.findings[from];
        int to = -1;
        const bool may_grow = count(census.findings) < most_findings;
        if (solver_.invade(invaded, population)) {
          to = add(invaded.state, may_grow);
          census.truncated = census.truncated || (to < 0 && !may_grow);
        }
        // The dynamics never reach an unstable equilibrium, and may not even stay near it.
        const bool reached = to >= 0 && census.findings[to].assessment.status != Status::unstable;
        census.edges.push_back({from, population, reached ? to : -1});
      }
    }
  }

  void sort() {
    const Findings unsorted = census.findings;
    sort_findings(census.findings, count(solver_.system.equations().members));
    std::vector<int> moved;
    for (const Finding<double>& finding : unsorted) moved.push_back(position_of(finding.state));
    for (Census::Edge& edge : census.edges)
      edge = {moved[edge.from], edge.population, edge.to < 0 ? -1 : moved[edge.to]};
    std::stable_sort(census.edges.begin(), census.edges.end(),
                     [](const auto& a, const auto& b) { return a.from < b.from; });
  }

  Census census;

 private:
  int continuum_of(const Finding<double>& finding) const {
    for (int i = 0; i < count(census.findings) && finding.ill_posed; ++i) {
      const Finding<double>& known = census.findings[i];
      if (known.ill_posed && same_support(*known.state.support, *finding.state.support)) return i;
    }
    return -1;
  }

  Solver& solver_;
};

}  // namespace

Census take_census(Solver& solver, Search& search, const CensusOptions& options) {
  CensusTaker taker(solver);
  const SearchRecord record = search.run(taker.census.findings);
  taker.census.truncated = record.truncated;
  const std::vector<State<double>> on_the_way = search.visited();
  const Enumeration enumeration = search.enumerate(options.max_subsets);
  taker.census.subsets = enumeration.subsets;
  for (const State<double>& state : enumeration.states) taker.add(state);
  const int most = count(taker.census.findings) + options.max_assembled;
  for (const State<double>& state : on_the_way) taker.add(state, count(taker.census.findings) < most);
  taker.follow_invasions(most);
  taker.sort();
  return std::move(taker.census);
}

}  // namespace metacoex::equilibrium

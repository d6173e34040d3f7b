#include "equilibrium/search/enumeration.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <map>

#include "core/observation.hpp"
#include "equilibrium/newton/descriptions.hpp"
#include "equilibrium/search/enclosed_roots.hpp"

namespace metacoex::equilibrium {
namespace {

/// An equilibrium with all that can be said of it in double, and without regard to others.
struct Candidate {
  AssessedEquilibrium<double> assessed;
  bool is_settled = false;  // whether double was enough
};

std::optional<Candidate> assess_candidate(Solver& solver, const State<double>& state) {
  check_cancelled();
  Candidate candidate{{state, {}}};
  if (!solver.reassess(candidate.assessed)) return std::nullopt;
  candidate.is_settled = solver.assess_in_double(candidate.assessed);
  return candidate;
}

/// Builds the list of equilibria, with each one in it once.
class EquilibriumCollector {
 public:
  EquilibriumCollector(Search& search, AssessedEquilibria known) : search_(search), solver_(search.solver()) {
    list.equilibria = std::move(known);
    index();
  }

  /// Adds converged states, as long as the list is shorter than `most`.
  void add_all(std::vector<State<double>> states, int most) {
    std::erase_if(states, [&](const State<double>& state) { return position_of(state) >= 0; });
    for (int first = 0; first < count(states) && size() < most;) {
      const int parts = std::min(count(states) - first, most - size());
      search_.for_each_part(
          parts, [&](int part, Search& own) { return assess_candidate(own.solver(), states[first + part]); },
          [&](int part, std::optional<Candidate> candidate) {
            if (candidate && position_of(states[first + part]) < 0) add(std::move(*candidate));
            report_progress("equilibria", first + part + 1, count(states));
          });
      first += parts;
    }
  }

  void follow_invasions(int most) {
    // In rounds, since the list grows meanwhile.
    for (int first = 0; first < size();) {
      const AssessedEquilibria sources(list.equilibria.begin() + first, list.equilibria.end());
      std::vector<EquilibriumList::Edge> edges;
      for (int from = first; from < size(); ++from) {
        const std::vector<Estimate<double>>& growth = list.equilibria[from].assessment.growth;
        for (int population = 0; population < count(growth); ++population) {
          if (growth[population].is_positive()) edges.push_back({from, population, -1});
        }
      }
      const auto invade = [&](int edge, Search& own) {
        return state_after(own.solver(), sources[edges[edge].from - first], edges[edge].population);
      };
      std::vector<std::optional<State<double>>> ends;
      search_.for_each_part(count(edges), invade, [&](int edge, std::optional<State<double>> state) {
        ends.push_back(std::move(state));
        report_progress("invasions", edge + 1, count(edges));
      });
      std::map<int, parallel::Task<std::optional<Candidate>>> assessments = assess_new(ends, most - size());
      for (int edge = 0; edge < count(edges); ++edge) {
        if (!ends[edge]) continue;
        const auto task = assessments.find(edge);
        edges[edge].to = destination(*ends[edge], most, [&] {
          return task == assessments.end() ? assess_candidate(solver_, *ends[edge]) : task->second.get();
        });
      }
      list.edges.insert(list.edges.end(), edges.begin(), edges.end());
      first += count(sources);
    }
  }

  void sort() {
    const AssessedEquilibria unsorted = list.equilibria;
    sort_equilibria(list.equilibria, count(solver_.system.equations().members));
    index();
    std::vector<int> moved;
    for (const AssessedEquilibrium<double>& assessed : unsorted) moved.push_back(position_of(assessed.state));
    for (EquilibriumList::Edge& edge : list.edges)
      edge = {moved[edge.from], edge.population, edge.to < 0 ? -1 : moved[edge.to]};
    std::stable_sort(list.edges.begin(), list.edges.end(),
                     [](const auto& a, const auto& b) { return a.from < b.from; });
  }

  EquilibriumList list;

 private:
  int size() const { return count(list.equilibria); }

  void index() {
    by_support_.clear();
    for (int i = 0; i < size(); ++i) by_support_[list.equilibria[i].state.support->present].push_back(i);
  }

  /// The position of the first equilibrium on this support that passes a test, or -1.
  template <class Test>
  int find_on(const model::Support& support, const Test& test) const {
    const auto known = by_support_.find(support.present);
    if (known == by_support_.end()) return -1;
    const auto found =
        std::find_if(known->second.begin(), known->second.end(), [&](int i) { return test(list.equilibria[i]); });
    return found == known->second.end() ? -1 : *found;
  }

  /// Of an equilibrium that counts as the same, or -1. An equal one goes first, since two that are enclosed apart may
  /// both be that near.
  int position_of(const State<double>& state) const {
    const auto is_within = [&](double tolerance) {
      return [&state, tolerance](const AssessedEquilibrium<double>& known) {
        return is_near(known.state, state, tolerance);
      };
    };
    const int near = find_on(*state.support, is_within(same_state_tolerance));
    const int equal = near < 0 ? near : find_on(*state.support, is_within(0));
    return equal >= 0 ? equal : near;
  }

  /// Returns its position, or -1 if it proves to be no state.
  int add(Candidate candidate) {
    AssessedEquilibrium<double>& assessed = candidate.assessed;
    const auto shares_continuum = [&](const auto& known) { return assessed.ill_posed && known.ill_posed; };
    if (const int known = find_on(*assessed.state.support, shares_continuum); known >= 0) return known;
    if (!candidate.is_settled) solver_.assess_in_multiprecision(assessed, OnInvasion::stay);
    if (assessed.assessment.is_spurious()) return -1;
    if (const int known = position_of(assessed.state); known >= 0) return known;
    by_support_[assessed.state.support->present].push_back(size());
    list.equilibria.push_back(std::move(assessed));
    return size() - 1;
  }

  static std::optional<State<double>> state_after(Solver& solver, AssessedEquilibrium<double> invaded, int population) {
    METACOEX_TRACE(
        "enumeration", "follows the invasion of {} by {}", describe_state(solver.system, invaded.state),
        describe_population(solver.system.equations(), invaded.state.support->populations->absent[population]));
    if (!solver.invade(invaded, population)) return std::nullopt;
    return std::move(invaded.state);
  }

  /// By position: a task for each state that is neither known nor near an earlier one, up to `most` of them.
  std::map<int, parallel::Task<std::optional<Candidate>>> assess_new(
      const std::vector<std::optional<State<double>>>& states, int most) {
    std::map<int, parallel::Task<std::optional<Candidate>>> tasks;
    for (int i = 0; i < count(states) && count(tasks) < most; ++i) {
      const auto is_same = [&](const auto& earlier) { return is_near(*states[earlier.first], *states[i]); };
      if (!states[i] || position_of(*states[i]) >= 0 || std::any_of(tasks.begin(), tasks.end(), is_same)) continue;
      tasks.emplace(i,
                    search_.task([&state = *states[i]](Search& own) { return assess_candidate(own.solver(), state); }));
    }
    return tasks;
  }

  /// The position of the state that an invasion has led to, which is added if there is room. -1 if there is none.
  int destination(const State<double>& state, int most, const std::function<std::optional<Candidate>()>& assess) {
    int to = position_of(state);
    if (to < 0 && size() >= most) list.truncated = true;
    if (to < 0 && size() < most) {
      if (std::optional<Candidate> candidate = assess()) to = add(std::move(*candidate));
    }
    // The dynamics never reach an unstable equilibrium, and may not even stay near it.
    return to >= 0 && list.equilibria[to].assessment.status != Status::unstable ? to : -1;
  }

  Search& search_;
  Solver& solver_;
  std::map<Mask, std::vector<int>> by_support_;
};

}  // namespace

EquilibriumList enumerate_equilibria(Search& search, const EnumerationOptions& options) {
  AssessedEquilibria uninvadable;
  const SearchRecord record = search.run(uninvadable, SearchGoal::passed_states);
  const std::optional<proof::EnclosedEquilibria>& enclosed = search.enclosed();
  AssessedEquilibria known;
  bool has_all = false;
  if (enclosed && (enclosed->is_complete() || search.options().proof_work > 0)) {
    known = EnclosedRoots(enclosed->roots).assess(search);
    has_all = enclosed->is_complete() && known.size() == enclosed->roots.size();
  }
  std::erase_if(uninvadable, [&](const auto& answer) { return contains(known, answer.state); });
  known.insert(known.end(), uninvadable.begin(), uninvadable.end());
  EquilibriumCollector collector(search, std::move(known));
  collector.list.is_enclosed = has_all;
  if (!has_all) {
    collector.list.truncated = record.truncated;
    const Enumeration enumeration = search.enumerate(options.max_subsets);
    collector.list.subsets = enumeration.subsets;
    collector.add_all(enumeration.states, std::numeric_limits<int>::max());
  }
  const int most = count(collector.list.equilibria) + options.max_assembled;
  collector.add_all(search.visited(), most);
  collector.follow_invasions(most);
  collector.sort();
  return std::move(collector.list);
}

}  // namespace metacoex::equilibrium

#include "fuzz_analyses/completeness_check.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "analysis/context/analysis_context.hpp"
#include "core/observation.hpp"
#include "equilibrium/search/enumeration.hpp"
#include "support/cases.hpp"

namespace metacoex::testing {
namespace {

constexpr double fuzz_budget = 0.05;
constexpr double same_density = 1e-4;  // relative

void check_against_starts(const Case& source, const Solution& proved, bool wants_all, const Observer& observer) {
  if (!proved.completeness || !proved.completeness->complete) return;
  Observation observation(observer);
  const Observation::Scope scope(&observation);
  analysis::ContextOptions options;
  options.search.structured_enclosure_work = options.search.plain_enclosure_work = 0;
  analysis::AnalysisContext context(source, {}, options);
  for (const Equilibrium& found : context.equilibria(enumerate_equilibria(context.search, {}).equilibria)) {
    const Status status = found.summary.status;
    if (status == Status::undecided || status == Status::neutral || (!wants_all && status != Status::stable)) continue;
    const auto is_it = [densities = flat_densities(found)](const Equilibrium& listed) {
      const std::vector<double> others = listed.densities.empty() ? std::vector<double>() : flat_densities(listed);
      return std::equal(densities.begin(), densities.end(), others.begin(), others.end(),
                        [](double a, double b) { return std::abs(a - b) <= same_density * std::abs(a); });
    };
    if (std::none_of(proved.equilibria.begin(), proved.equilibria.end(), is_it))
      throw std::logic_error("a complete list lacks " + verdicts({found}));
  }
}

}  // namespace

Report checked_complete_list(const Case& source, bool wants_all, const Observer& observer) {
  if (wants_all) {
    const InvasionGraph graph = equilibria(source, {.observer = observer, .complete = true, .budget = fuzz_budget});
    check_against_starts(source, graph, wants_all, observer);
    return Report(graph);
  }
  const Solution solution = solve(source, {.observer = observer, .complete = true, .budget = fuzz_budget});
  check_against_starts(source, solution, wants_all, observer);
  return Report(solution);
}

}  // namespace metacoex::testing

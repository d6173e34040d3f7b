// The part of `Search` that encloses the equilibria in interval arithmetic. That deals with every side of a kink, with
// every subset where the per-capita rates are linear, and with the small subsets first if the budget is short.

#include <algorithm>

#include "core/observation.hpp"
#include "equilibrium/search/search.hpp"
#include "model/language/inputs.hpp"

namespace metacoex::equilibrium {
namespace {

// With more entries, enclosing seldom finishes within a search's budget. All are tuned.
constexpr int most_entries_if_linear = 64;
constexpr int most_entries_with_kinks = 14;
constexpr int most_entries_otherwise = 16;

/// Of the budget, for the invadable states that `SearchGoal::nearby_states` asks for. Starts find those too.
constexpr double share_for_nearby_states = 0.15;

bool has_kinks(const model::Equations& equations) {
  const std::vector<expr::Node> nodes = equations.graph.reachable(equations.rates);
  return std::any_of(nodes.begin(), nodes.end(), [&](expr::Node node) {
    const expr::Op op = equations.graph[node].op;
    return (op == expr::Op::min || op == expr::Op::max || op == expr::Op::abs || op == expr::Op::select) &&
           (equations.graph.depends(op == expr::Op::select ? equations.graph[node].a : node) & model::state_inputs) !=
               0;
  });
}

}  // namespace

const proof::Enumerator& Search::enumerator() {
  return enumerator_ ? *enumerator_ : enumerator_.emplace(solver_.system.equations());
}

double Search::enclosure_budget() const {
  const model::Equations& equations = solver_.system.equations();
  if (options_.proof_work > 0) return options_.proof_work;
  const int entries = equations.entries();
  const bool is_structured = proof::has_linear_rates(equations)
                                 ? entries <= most_entries_if_linear
                                 : entries <= most_entries_with_kinks && has_kinks(equations);
  if (is_structured) return options_.structured_enclosure_work;
  return entries <= most_entries_otherwise ? options_.plain_enclosure_work : 0;
}

bool Search::take_in_boxes(const std::vector<proof::DensityBox>& boxes, bool hold_roots,
                           std::vector<State<double>>& invadable) {
  bool has_each = true;
  for (const proof::DensityBox& box : boxes) {
    check_cancelled();
    AssessedEquilibrium<double> assessed{state_from<double>(solver_.system, proof::middle_of(box)), {}};
    const State<double> middle = assessed.state;
    // Beside a rate that is 0/0, rounding errors are so large that any point passes for an equilibrium.
    if (!solver_.reassess(assessed) ||
        !(hold_roots ? is_near(middle, assessed.state) : assessed.assessment.state_error < ill_posed_error)) {
      has_each = false;
    } else if (assessed.assessment.is_invadable()) {
      invadable.push_back(std::move(assessed.state));
    } else if (count(*answers_) < options_.max_states) {
      add(assessed, solver_.assess_in_double(assessed));
    } else {
      record_.truncated = true;
    }
  }
  return has_each;
}

bool Search::enclose(SearchGoal goal) {
  const bool wants_all = goal == SearchGoal::nearby_states || goal == SearchGoal::passed_states;
  const proof::Sought sought = wants_all ? proof::Sought::all_equilibria : proof::Sought::uninvadable;
  proof::EnclosureOptions options{sought, enclosure_budget(), options_.proof_work > 0};
  if (options.budget == 0) return false;
  const model::Equations& equations = solver_.system.equations();
  for (int entry = 0; entry < equations.entries(); ++entry)
    options.typical_densities.push_back(scales_->of_entry(entry));
  const bool has_two_stages = goal == SearchGoal::nearby_states && options.budget > options_.plain_enclosure_work;
  if (has_two_stages) options.budget *= share_for_nearby_states;
  proof::EnclosedEquilibria& enclosed = enclosed_.emplace(enumerator().enclose(axes_, options));
  if (has_two_stages && !enclosed.is_complete()) {
    options.sought = proof::Sought::uninvadable;
    options.budget = enclosure_budget();
    enclosed = enumerator().enclose(axes_, options);
  }

  std::vector<State<double>> invadable;
  const bool has_all =
      take_in_boxes(enclosed.roots, true, invadable) && enclosed.is_complete() && enclosed.sought == sought;
  // A visited state ends any start that meets it, so these are kept only if no start will follow.
  if (has_all && equations.steps.empty()) visited_.add(invadable);
  return has_all;
}

}  // namespace metacoex::equilibrium

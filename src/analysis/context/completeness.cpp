#include "analysis/context/completeness.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/observation.hpp"
#include "equilibrium/search/enclosed_roots.hpp"

namespace metacoex::analysis {
namespace {

using proof::DensityBox;

std::string cause_in_words(proof::OpenCause cause) {
  switch (cause) {
    case proof::OpenCause::budget: return "the budget was spent";
    case proof::OpenCause::not_isolated:
      return "an equilibrium could be neither isolated nor ruled out, as on a continuum, at a bifurcation or where a "
             "rate is 0/0";
    case proof::OpenCause::at_infinity:
      return "an equilibrium at huge values could not be ruled out; a range in the model would bound them";
    case proof::OpenCause::undefined: return "a rate is undefined where the others are absent";
    case proof::OpenCause::too_large: break;
  }
  return "the subset has too many densities";
}

Completeness::Unsettled unsettled_part(const model::Equations& equations, const DensityBox& box, std::string cause) {
  Completeness::Unsettled part{std::move(cause), std::vector<std::vector<Bounds>>(equations.members.size())};
  for (int entry = 0; entry < count(box); ++entry) {
    const int member = equations.numbering().member_of(entry);
    proof::Range<double> range = box[entry];
    if (equations.members[member].is_signed) range = range - proof::Range<double>::point(1) / range;
    part.densities[member].push_back({range.low, range.high});
  }
  return part;
}

/// The members that are present somewhere.
std::string members_in(const model::Equations& equations, const Completeness::Unsettled& part) {
  std::vector<std::string> names;
  for (int member = 0; member < count(part.densities); ++member) {
    const auto is_present = [](const Bounds& bounds) { return bounds.lower != 0 || bounds.upper != 0; };
    if (std::any_of(part.densities[member].begin(), part.densities[member].end(), is_present))
      names.push_back(equations.members[member].label);
  }
  return names.empty() ? "the empty state" : fmt::format("{}", fmt::join(names, "+"));
}

/// For an equilibrium without a Jacobian. The solver suggests the invaders, and is not trusted.
bool is_proved_invadable(equilibrium::Search& search, const DensityBox& box) {
  equilibrium::Solver& solver = search.solver();
  equilibrium::AssessedEquilibrium<double> assessed{
      equilibrium::state_from<double>(solver.system, proof::middle_of(box)), {}};
  if (!solver.reassess(assessed)) return false;
  const std::vector<model::Pattern>& absent = assessed.state.support->populations->absent;
  for (int i = 0; i < count(absent); ++i) {
    if (assessed.assessment.growth[i].is_positive() &&
        search.enumerator().proves_invasion(solver.system.model().axes(), box, absent[i].aggregates))
      return true;
  }
  return false;
}

std::string what_is_left(const model::Equations& equations, const proof::EnclosedEquilibria& enclosed,
                         const std::vector<Completeness::Unsettled>& parts) {
  constexpr int most_named = 4;
  std::vector<std::pair<std::string, std::vector<std::string>>> by_cause;
  for (const Completeness::Unsettled& part : parts) {
    auto known =
        std::find_if(by_cause.begin(), by_cause.end(), [&](const auto& one) { return one.first == part.cause; });
    if (known == by_cause.end()) known = by_cause.insert(known, {part.cause, {}});
    known->second.push_back(members_in(equations, part));
  }
  std::string text;
  for (auto& [cause, names] : by_cause) {
    const int more = count(names) - most_named;
    names.resize(std::min(count(names), most_named));
    text += fmt::format("With {}{}, {}. ", fmt::join(names, ", with "),
                        more > 0 ? fmt::format(" and in {} more subsets", more) : "", cause);
  }
  if (enclosed.first_size_not_begun) {
    text += fmt::format("{} before all subsets{} were begun. ",
                        enclosed.has_too_many_roots ? "More equilibria were found than the budget allows to be listed,"
                                                    : "The budget was spent",
                        *enclosed.first_size_not_begun > 1
                            ? fmt::format(" of {} or more populations", *enclosed.first_size_not_begun)
                            : "");
  }
  return text;
}

}  // namespace

Completeness judge_completeness(AnalysisContext& context, const proof::EnclosedEquilibria& enclosed,
                                const equilibrium::AssessedEquilibria& listed) {
  const model::Equations& equations = context.model.equations();
  Completeness verdict;
  if (enclosed.is_refused) {
    verdict.reason = fmt::format(
        "Nothing is proved: the proof takes at most {} densities, and infinite rates of dispersal only with exact "
        "ratios, "
        "and no range that uses total() or mean().",
        proof::most_enumerated_entries);
    return verdict;
  }
  for (const auto& [box, cause] : enclosed.open)
    verdict.unsettled.push_back(unsettled_part(equations, box, cause_in_words(cause)));

  const equilibrium::EnclosedRoots roots(enclosed.roots);
  std::vector<bool> is_listed(enclosed.roots.size());
  for (const equilibrium::AssessedEquilibrium<double>& assessed : listed) {
    if (const int box = roots.box_of(context.solver.system, assessed.state); box >= 0) {
      is_listed[box] = true;
    } else if (enclosed.is_complete()) {
      std::vector<double> densities;
      context.solver.system.to_densities(assessed.state, densities);
      DensityBox point;
      for (const double density : densities) point.push_back(proof::Range<double>::point(density));
      verdict.unsettled.push_back(
          unsettled_part(equations, point, "a state is listed that interval arithmetic does not confirm"));
    }
  }
  const bool wants_all = enclosed.sought == proof::Sought::all_equilibria;
  const proof::Prover* prover = wants_all ? nullptr : &context.prover();
  const auto is_settled = [&, axes = context.model.axes()](int box, parallel::Runner /*runner*/) {
    check_cancelled();
    return is_listed[box] || (prover != nullptr && prover->rules_out_stability(axes, enclosed.roots[box]));
  };
  parallel::for_each_part(count(enclosed.roots), is_settled, [&](int box, bool settled) {
    report_progress("proofs", box + 1, count(enclosed.roots));
    if (settled || (!wants_all && is_proved_invadable(context.search, enclosed.roots[box]))) return;
    verdict.unsettled.push_back(unsettled_part(equations, enclosed.roots[box],
                                               wants_all
                                                   ? "an equilibrium is enclosed that could not be assessed"
                                                   : "an equilibrium that is not listed could not be proved unstable"));
  });

  verdict.complete = enclosed.is_complete() && verdict.unsettled.empty();
  const std::string statement = wants_all ? "there is no other equilibrium" : "no other equilibrium is stable";
  if (verdict.complete) {
    verdict.reason = fmt::format("Interval arithmetic proves that {}, at any non-negative densities.", statement);
    return verdict;
  }
  verdict.reason = what_is_left(equations, enclosed, verdict.unsettled);
  if (enclosed.first_size_not_begun.value_or(2) > 1)
    verdict.reason += fmt::format("In all other subsets, it is proved that {}. ", statement);
  const auto is_for_budget = [](const auto& part) { return part.cause == proof::OpenCause::budget; };
  if (enclosed.first_size_not_begun || std::any_of(enclosed.open.begin(), enclosed.open.end(), is_for_budget))
    verdict.reason += "The option 'budget' allows more work. ";
  verdict.reason.pop_back();
  return verdict;
}

}  // namespace metacoex::analysis

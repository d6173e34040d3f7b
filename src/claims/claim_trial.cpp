#include "claims/claim_trial.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "analysis/context/analysis_context.hpp"
#include "analysis/cycles/cycle_results.hpp"
#include "analysis/cycles/cycle_setup.hpp"
#include "analysis/limits/common_factors.hpp"
#include "claims/state_checks.hpp"
#include "claims/trends.hpp"
#include "community/statistics.hpp"
#include "core/hash_uniform.hpp"
#include "cycle/search/cycle_search.hpp"
#include "equilibrium/search/enumeration.hpp"
#include "equilibrium/search/grid.hpp"

namespace metacoex::claims {
namespace {

using equilibrium::AssessedEquilibria;

model::Definition with_axis(model::Definition definition, const std::vector<model::Varied>& axes) {
  for (const model::Varied& axis : axes)
    definition.assignments.push_back(model::axis_assignment(axis.name, axis.place, 0));
  return definition;
}

std::string joined(const std::vector<std::string>& names, std::string_view between) {
  return fmt::format("{}", fmt::join(names, between));
}

bool needs_all_equilibria(const Claim& claim) { return claim.of || !claim.equilibria.empty(); }

/// Whether the points of the claim's axis pass their states to each other, rather than each being searched in full.
bool is_solved_as_grid(const Claim& claim) {
  return !claim.along.empty() && !needs_all_equilibria(claim) && !claim.complete && !claim.cycles;
}

analysis::ContextOptions context_options_for(const Claim& claim) {
  analysis::ContextOptions options =
      is_solved_as_grid(claim) ? analysis::grid_context_options() : analysis::ContextOptions{};
  if (claim.complete) options.ask_for_completeness(claim.budget.value_or(default_budget));
  return options;
}

/// Checks one claim on one community, point by point along its axis.
class Trial {
 public:
  Trial(const Case& source, const Claim& claim)
      : claim_(claim),
        axis_(axis_of(claim)),
        points_(axis_ ? axis_->values() : std::vector{0.0}),
        context_(
            source,
            axis_ ? std::vector<model::Varied>{{axis_->name, claim.place, points_[0]}} : std::vector<model::Varied>{},
            context_options_for(claim)),
        definition_(with_axis(context_.definition, context_.axes)),
        conditions_(claim, definition_, context_.description),
        curves_(claim.trends.size()) {}

  TrialResult run() {
    std::vector<AssessedEquilibria> cells(points_.size());
    if (is_solved_as_grid(claim_)) cells = solve_grid(context_.search, points_, {}, {}).cells;
    for (int i = 0; i < count(points_); ++i) {
      point_ = points_[i];
      if (axis_) context_.model.move_to({&point_, 1});
      Measured measured;
      if (claim_.cycles) {
        measured = check_cycles();
      } else if (needs_all_equilibria(claim_)) {
        const AssessedEquilibria all = enumerate_equilibria(context_.search, {}).equilibria;
        check_completeness(context_.completeness_of(all));
        check_number_of_stable(all);
        if (!claim_.equilibria.empty()) check_list(all);
        if (claim_.of) measured = check_any_of(all, conditions_.in_order(*claim_.of));
      } else {
        if (!is_solved_as_grid(claim_)) context_.search.run(cells[i]);
        check_completeness(context_.complete_stable_states(cells[i]));
        check_number_of_stable(cells[i]);
        equilibrium::sort_equilibria(cells[i], context_.members());
        measured = check_all(cells[i]);
      }
      extend_curves(measured);
    }
    check_along_axis();
    TrialResult result{std::move(checks_), {}};
    for (int i = 0; i < count(curves_); ++i) {
      if (claim_.trends[i].of_mean) {
        result.curves.push_back(std::move(curves_[i]));
      } else {
        result.checks.push_back(check_trend(claim_, claim_.trends[i], curves_[i]));
      }
    }
    return result;
  }

 private:
  /// The status of each state at one point, and the value there of each of the claim's trends.
  using Measured = std::vector<std::pair<Status, std::vector<double>>>;

  struct Checked {
    ClaimedState state;
    std::vector<ClaimCheck> checks;
  };

  Checked check_state(const equilibrium::AssessedEquilibrium<double>& assessed) {
    bool too_close = false;
    Checked checked{{context_.equilibrium(assessed)}, {}};
    checked.checks = conditions_.check(checked.state, point_, too_close);
    if (too_close) {
      checked.state = {context_.equilibrium(assessed, claim_digits)};
      checked.checks = conditions_.check(checked.state, point_, too_close);
    }
    // A state with a note is in doubt, or lacks the digits that were asked for, so it cannot refute a claim.
    for (ClaimCheck& check : checked.checks) {
      if (!checked.state.summary.note.empty() && check.verdict == Verdict::fails) check.verdict = Verdict::undecided;
    }
    // On a continuum of equilibria, what holds at this one may not at the next, and the other way round.
    if (assessed.ill_posed && assessed.assessment.status == Status::neutral && conditions_.uses_numbers())
      doubt_on_continuum(assessed, checked);
    if (claim_.prove) checked.checks.push_back(check_proof(checked.state));
    return checked;
  }

  /// A failed proof leaves the check undecided, since it does not show that the claim is false.
  ClaimCheck check_proof(Equilibrium& state) {
    const std::string wanted = fmt::format("proved {}", to_string(state.summary.status));
    context_.prove(state);
    const StateProof& proof = *state.summary.proof;
    if (proof.proved) return one_of("proof", {wanted}, wanted);
    return {"proof", "", "a proof", "none: " + proof.reason, not_a_number, Verdict::undecided};
  }

  /// Makes a check undecided if its verdict differs at other points of a continuum of equilibria. To reach those, each
  /// member's densities are scaled by a pseudo-random factor, up and down in turn, and relaxed back to the continuum.
  void doubt_on_continuum(const equilibrium::AssessedEquilibrium<double>& assessed, Checked& checked) {
    equilibrium::Solver& solver = context_.solver;
    const model::EntryNumbering numbering = context_.model.equations().numbering();
    for (int other = 1; other <= continuum_samples; ++other) {
      equilibrium::AssessedEquilibrium<double> moved = assessed;
      for (int i = 0; i < count(moved.state.totals); ++i) {
        const int member = numbering.member_of(assessed.state.support->residents.aggregates[i]);
        moved.state.totals[i] *=
            std::exp(other * (other % 2 == 0 ? 1 : -1) * hash_uniform(member + 1000 * ((other + 1) / 2)));
      }
      if (!solver.relax_with_retries(moved.state) ||
          !equilibrium::same_support(*moved.state.support, *assessed.state.support))
        continue;
      bool too_close = false;
      const std::vector<ClaimCheck> there =
          conditions_.check({context_.equilibrium(moved, claim_digits)}, point_, too_close);
      for (int i = 0; i < count(there); ++i) {
        ClaimCheck& check = checked.checks[i];
        if (check.verdict == there[i].verdict || check.verdict == Verdict::undecided) continue;
        check.verdict = Verdict::undecided;
        check.found += ", but " + there[i].found + " elsewhere on this continuum of equilibria";
      }
    }
  }

  Measured check_all(const AssessedEquilibria& equilibria) {
    Measured measured;
    std::vector<std::string> compositions;
    if (equilibria.empty()) {
      const bool expected = std::count(claim_.statuses.begin(), claim_.statuses.end(), Status::undecided) > 0;
      record("no state",
             {"status", "", "an equilibrium", "undecided: " + analysis::nothing_found(context_.description).note,
              not_a_number, expected ? Verdict::holds : Verdict::undecided});
    }
    for (const auto& assessed : equilibria) {
      const Checked checked = check_state(assessed);
      measured.push_back(record_state(checked));
      compositions.push_back(checked.state.summary.composition);
    }
    if (!equilibria.empty()) record_compositions(compositions);
    return measured;
  }

  /// The stable and the undecided cycles are the states. Unless the claim counts them, it fails if there is none.
  Measured check_cycles() {
    analysis::wants_cycles(context_, true);
    AssessedEquilibria equilibria;
    if (!context_.description.has_seasons) context_.search.run(equilibria);
    cycle::AssessedCycles cycles;
    cycle::CycleSearch(context_.cycle_solver(), context_.search).run(equilibria, cycles);
    keep_attractors(cycles);
    std::vector<Status> statuses;
    std::vector<std::string> compositions;
    Measured measured;
    for (Cycle& cycle : analysis::describe_cycles(context_, cycles, analysis::CycleDetail::with_orbit)) {
      statuses.push_back(cycle.summary.status);
      compositions.push_back(cycle.summary.composition);
      Checked checked{as_claimed_state(std::move(cycle)), {}};
      bool too_close = false;
      checked.checks = conditions_.check(checked.state, point_, too_close);
      for (ClaimCheck& check : checked.checks) {
        if (statuses.back() == Status::undecided && check.verdict == Verdict::fails) check.verdict = Verdict::undecided;
      }
      measured.push_back(record_state(checked));
    }
    check_number_of_stable(statuses);
    if (!claim_.stable_states) record("cycles", one_of("stable cycles", {"some"}, cycles.empty() ? "none" : "some"));
    if (!cycles.empty()) record_compositions(compositions);
    return measured;
  }

  void record_compositions(const std::vector<std::string>& compositions) {
    if (sequence_.empty() || sequence_.back() != joined(compositions, " or "))
      sequence_.push_back(joined(compositions, " or "));
    if (claim_.lists_states) check_compositions("states", claim_.compositions, compositions);
  }

  void check_compositions(const std::string& subject, std::vector<std::string> expected,
                          std::vector<std::string> found) {
    for (std::string& name : expected) name = conditions_.in_order(name);
    std::sort(expected.begin(), expected.end());
    std::sort(found.begin(), found.end());
    record(subject, one_of(subject, {joined(expected, ", ")}, joined(found, ", ")));
  }

  void check_number_of_stable(const AssessedEquilibria& listed) {
    std::vector<Status> statuses;
    for (const auto& one : listed) statuses.push_back(one.assessment.status);
    check_number_of_stable(statuses);
  }

  void check_number_of_stable(const std::vector<Status>& statuses) {
    if (!claim_.stable_states) return;
    const auto number_with = [&](Status status) { return std::count(statuses.begin(), statuses.end(), status); };
    ClaimCheck check =
        one_of("stable states", {std::to_string(*claim_.stable_states)}, std::to_string(number_with(Status::stable)));
    // A neutral or undecided state may or may not attract its neighbours.
    const bool has_doubt = number_with(Status::neutral) + number_with(Status::undecided) > 0;
    if (has_doubt && number_with(Status::stable) <= *claim_.stable_states) check.verdict = Verdict::undecided;
    record("stable states", std::move(check));
  }

  void check_list(const AssessedEquilibria& all) {
    std::vector<std::string> compositions;
    for (const auto& assessed : all) {
      compositions.push_back(analysis::composition_of(context_.model.equations(), *assessed.state.support));
      if (!claim_.prove || claim_.of) continue;
      Equilibrium state = context_.equilibrium(assessed);
      record("proof", check_proof(state));
    }
    check_compositions("equilibria", claim_.equilibria, compositions);
  }

  /// As a failed proof of a state, a list that is not proved whole leaves the claim undecided.
  void check_completeness(const std::optional<Completeness>& verdict) {
    if (!verdict) return;
    record("complete", verdict->complete ? one_of("complete", {"yes"}, "yes")
                                         : ClaimCheck{"complete", "", "yes", "no: " + verdict->reason, not_a_number,
                                                      Verdict::undecided});
  }

  /// Of the equilibria with this composition, the one that meets most conditions counts.
  Measured check_any_of(const AssessedEquilibria& equilibria, const std::string& composition) {
    std::optional<Checked> best;
    const auto met = [](const Checked& checked) {
      return std::count_if(checked.checks.begin(), checked.checks.end(),
                           [](const auto& check) { return check.verdict == Verdict::holds; });
    };
    for (const auto& assessed : equilibria) {
      if (analysis::composition_of(context_.model.equations(), *assessed.state.support) != composition) continue;
      Checked checked = check_state(assessed);
      if (!best || met(checked) > met(*best)) best = std::move(checked);
    }
    record("of", one_of("equilibria of " + composition, {"some"}, best ? "some" : "none"));
    return best ? Measured{record_state(*best)} : Measured{};
  }

  Measured::value_type record_state(const Checked& checked) {
    for (int i = 0; i < count(checked.checks); ++i) record(std::to_string(i), checked.checks[i]);
    return {checked.state.summary.status, conditions_.measures(checked.state, point_)};
  }

  /// A community's own curve needs a single state. For a mean, its stable and neutral states are averaged.
  void extend_curves(const Measured& measured) {
    for (int i = 0; i < count(curves_); ++i) {
      const bool averaged = claim_.trends[i].of_mean && !claim_.of;
      std::vector<double> values;
      for (const auto& [status, measures] : measured) {
        if (averaged && status == Status::undecided) values.push_back(not_a_number);
        if (!averaged || status == Status::stable || status == Status::neutral) values.push_back(measures[i]);
      }
      const bool has_value = averaged ? !values.empty() : values.size() == 1;
      curves_[i].push_back(has_value ? community::mean_of(values) : not_a_number);
    }
  }

  /// For each condition, named by `key`, keeps the check that fares worst over all points and states.
  void record(const std::string& key, ClaimCheck check) {
    if (axis_) check.at = fmt::format("{}={:.6g}", axis_->name, point_);
    const auto [place, added] = positions_.try_emplace(key, checks_.size());
    if (added) checks_.emplace_back();
    keep_worse(checks_[place->second], check);
  }

  void check_along_axis() {
    for (ClaimCheck& check : checks_) {
      if (axis_ && check.verdict == Verdict::holds && std::isnan(check.error)) check.at = claim_.along;
    }
    if (claim_.sequence.empty()) return;
    std::vector<std::string> expected;
    for (const std::string& name : claim_.sequence) expected.push_back(conditions_.in_order(name));
    checks_.push_back(one_of("sequence", {joined(expected, ", ")}, joined(sequence_, ", ")));
    checks_.back().at = claim_.along;
  }

  const Claim& claim_;
  std::optional<Axis> axis_;
  std::vector<double> points_;
  analysis::AnalysisContext context_;
  model::Definition definition_;
  StateChecks conditions_;
  double point_ = 0;  // of the axis, where the model now is
  std::vector<ClaimCheck> checks_;
  std::map<std::string, std::size_t> positions_;
  std::vector<std::string> sequence_;
  std::vector<std::vector<double>> curves_;
};

}  // namespace

TrialResult try_claim(const Case& source, const Claim& claim) {
  const std::optional<Axis> across = second_axis_of(claim);
  if (!across) return Trial(source, claim).run();
  TrialResult all;
  for (const double value : across->values()) {
    const model::Assignment setting = analysis::assignment_of(across->name, fmt::format("{}", value), claim.place);
    for (ClaimCheck& check : Trial(model::Definition::with(source, {setting}), claim).run().checks) {
      const bool is_everywhere = check.at == claim.along;
      check.at += ", " + (is_everywhere ? claim.across : fmt::format("{}={:.6g}", across->name, value));
      const auto same = std::find_if(all.checks.begin(), all.checks.end(),
                                     [&](const ClaimCheck& known) { return known.subject == check.subject; });
      keep_worse(same == all.checks.end() ? all.checks.emplace_back() : *same, check);
    }
  }
  return all;
}

Verdict overall(const std::vector<ClaimCheck>& checks) {
  for (const Verdict verdict : {Verdict::fails, Verdict::undecided}) {
    if (std::any_of(checks.begin(), checks.end(), [&](const ClaimCheck& check) { return check.verdict == verdict; }))
      return verdict;
  }
  return Verdict::holds;
}

}  // namespace metacoex::claims

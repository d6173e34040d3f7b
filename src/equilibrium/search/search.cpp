#include "equilibrium/search/search.hpp"

#include <algorithm>
#include <utility>

#include "core/assert.hpp"
#include "core/observation.hpp"
#include "equilibrium/search/isolated_patches.hpp"
#include "equilibrium/search/subsets.hpp"
#include "model/network/patch_symmetry.hpp"

namespace metacoex::equilibrium {
namespace {

using model::Dissipativity;

// The budgets of the starts, besides `SearchOptions`. All are tuned.

// Any start.
constexpr int work_factor_unless_unique = 10;  // multiplies the budget while there is no state, or there are several
constexpr int max_steps_once_found = 300;      // of a relaxation, once some state is known
constexpr int direct_work_factor = 4;          // then a direct one may cost this many budgets, or first assemblies

// Starts from isolated patches, and from subsets.
constexpr int most_patches_alone = 32;
constexpr int most_entries_for_subsets = 100;
constexpr int least_subsets_if_none_found = 256;
constexpr int subsets_factor_if_none_found = 16;
constexpr int subset_starts_in_search = 1000;  // in all subsets together
constexpr int subset_starts_in_enumeration = 20'000;
constexpr int least_starts_per_subset = 12;
constexpr int most_starts_per_subset = 150;
constexpr int subset_starts_per_combination = 4;  // one combination of isolated patches is added for this many starts

// Starts beside a saddle.
constexpr int saddle_starts = 6;
constexpr int saddle_work_factor = 100;
constexpr double saddle_perturbation = 0.05;  // relative
constexpr double saddle_max_step = 0.3;       // in log density

// Further starts come in rounds, which draw on the states that are known when the round begins. They stop once none
// has found a state for `SearchOptions::patience` starts, or for as many as it took to find the last, if that is more.
constexpr int starts_per_round = 15;
constexpr int patience_divisor_if_unique = 4;  // while one stable state is all that is known

}  // namespace

SearchRecord Search::run(AssessedEquilibria& answers, SearchGoal goal) {
  answers_ = &answers;
  record_ = {};
  repeats_in_multiprecision_ = 0;
  work_in_run_ = 0;
  waiting_thread_ = std::thread::id();
  begin(Phase::first);
  visited_.clear();
  saddles_.clear();
  enclosed_.reset();
  scales_.emplace(solver_);
  axes_ = solver_.system.model().axes();
  dissipativity_ =
      goal == SearchGoal::passed_states ? Dissipativity::not_shown : find_dissipativity(solver_.system.model());
  const bool has_one_state_at_most =
      dissipativity_ != Dissipativity::not_shown && solver_.system.equations().receive.empty();
  const bool one_will_do = goal == SearchGoal::one_stable_state || has_one_state_at_most;
  METACOEX_TRACE("search", "begins{}", model::at_axes(solver_.system.equations(), axes_));
  try {
    assemble_from_nothing(options_.alternatives && !one_will_do);
    record_.is_unique = has_one_state_at_most && has_one_stable_state();
    record_.stopped_at_first = !options_.alternatives || (one_will_do && has_one_stable_state());
    if (!record_.stopped_at_first || options_.proof_work > 0) record_.is_enclosed = enclose(goal);
    // A state that slides on a step of `if` is no equilibrium, so only a start can meet it.
    const bool is_done = record_.is_enclosed && solver_.system.equations().steps.empty();
    if (!record_.stopped_at_first && !is_done) search_for_alternatives();
  } catch (...) {
    expected_.clear();  // no task may outlive the run
    throw;
  }
  expected_.clear();
  if (record_.stopped_at_first) {
    METACOEX_TRACE("search", "ends, since one assembly is enough here");
  } else {
    METACOEX_TRACE("search", "ends with {} uninvadable equilibria from {} starts, of which {} reached no equilibrium",
                   answers.size(), record_.starts, record_.failed);
  }
  return record_;
}

bool Search::has_one_stable_state() {
  return solver_.number_of_states(*answers_) == 1 && (*answers_)[0].assessment.status == Status::stable;
}

void Search::assemble_from_nothing(bool will_go_on) {
  begin_start("the empty state");
  const model::Equations& equations = solver_.system.equations();
  State<double> state = state_from<double>(solver_.system, std::vector<double>(equations.entries(), 0));
  Attempt first;
  const long steps_before = solver_.relaxation.ends_on_step();
  const bool has_converged = solver_.relax_with_retries(state);
  first.met_step = solver_.relaxation.ends_on_step() > steps_before;
  const InvasionOrder order =
      dissipativity_ == Dissipativity::competitive ? InvasionOrder::immaterial : InvasionOrder::may_matter;
  if (has_converged) assemble_from(solver_, std::move(state), visited_, order, first);
  visited_.add(first.states());
  work_of_first_ = first.work;
  if (first.end && will_go_on && parallel::room_for_tasks() > 0) expect_first_starts(first);
  if (first.end) first.is_settled = solver_.assess_in_double(*first.end);
  conclude(first, true);
}

void Search::search_for_alternatives() {
  const model::Equations& equations = solver_.system.equations();
  begin(Phase::scattered);
  try_starts(scattered_starts(equations, *scales_, options_.scattered_starts));
  begin(Phase::lone);
  const bool is_affordable = try_starts(lone_starts(equations, *scales_, options_.lone_starts));
  begin(Phase::isolated);
  start_from_isolated_patches();
  begin(Phase::subsets);
  try_subsets();
  begin(Phase::saddles);
  leave_saddles();
  begin(Phase::pushes);
  push_each();
  begin(Phase::further);
  go_on_while_finding(is_affordable);
  std::vector<State<double>> invadable;
  if (enclosed_) take_in_boxes(enclosed_->suspects, false, invadable);
  visited_.add(invadable);
  add_mirror_images();
}

void Search::begin(Phase phase) {
  expected_.remove_if([&](const Expected& one) { return one.phase < phase; });
  phase_ = phase;
  work_in_phase_ = 0;
}

void Search::begin_start(std::string_view kind) {
  check_cancelled();
  report_progress("starts", record_.starts, 0);
  ++record_.starts;
  METACOEX_TRACE("search", "start {}: {}", record_.starts, kind);
}

// No theorem gives dissipative competitors one stable state at finite rates of dispersal, so every kind of start is
// still tried. Consumers of a dispersing resource can have several, and keep the whole budget.
double Search::budget() {
  if (solver_.number_of_states(*answers_) != 1) return work_factor_unless_unique * options_.work;
  const bool is_plain = dissipativity_ == Dissipativity::competitive && record_.failed == 0 && has_one_stable_state();
  return is_plain ? std::min(options_.work, options_.dissipative_work) : options_.work;
}

RelaxOptions Search::options_for(const Start& start, bool direct, bool has_answer) const {
  RelaxOptions options;
  options.drop_depth += std::log(start.excess);
  if (has_answer) {
    options.max_steps = max_steps_once_found;
    options.max_direct_work = direct_work_factor * std::max(options_.work, work_of_first_);
  }
  options.direct = direct;
  return options;
}

bool Search::try_starts(const StartList& starts) {
  for (int number = 0, expected = 0; number < starts.size; ++number) {
    if (count(*answers_) >= options_.max_states) {
      METACOEX_TRACE("search", "skips some starts, since it has found as many states as it may list");
      record_.truncated = true;
      return false;
    }
    const double work_left = budget() - work_in_phase_;
    if (work_left < 0) {
      METACOEX_TRACE("search", "skips {} starts, since the budget for this kind is spent", starts.size - number);
      return false;
    }
    const bool has_answer = !answers_->empty();
    const bool has_scales = !visited_.all().empty();
    const double likely = 1 + work_left * record_.starts / (work_in_run_ + 1);  // how many starts the budget allows
    const int end =
        std::min(starts.size, number + static_cast<int>(std::min<double>(likely, parallel::room_for_tasks())));
    for (expected = std::max(expected, number); expected < end; ++expected)
      expect(phase_, starts.make(expected), has_answer);

    const Start start = starts.make(number);
    begin_start(start.kind);
    bool converged = take_in(make_or_fetch(start.densities, options_for(start, false, has_answer)));
    if (!converged || start.both_ways || options_.both_ways)
      converged = take_in(make_or_fetch(start.densities, options_for(start, true, has_answer))) || converged;
    record_.failed += converged ? 0 : 1;
    if (has_answer == answers_->empty() || has_scales == visited_.all().empty()) {
      expected_.clear();  // the starts have changed
      expected = 0;
    }
  }
  return true;
}

bool Search::take_in(Attempt attempt) {
  const bool is_first = visited_.all().empty();
  visited_.add(attempt.states());
  conclude(attempt, is_first);
  return attempt.has_converged;
}

void Search::conclude(Attempt& attempt, bool learning) {
  work_in_phase_ += attempt.work;
  work_in_run_ += attempt.work;
  record_.on_step = record_.on_step || attempt.met_step;
  if (attempt.end) add(*attempt.end, attempt.is_settled);
  if (!learning || !options_.alternatives) return;
  // The densities of a state that runs away say nothing of the model's.
  if (attempt.end && attempt.end->assessment.runs_away) attempt.path.pop_back();
  scales_->learn(attempt.states());
}

void Search::add(AssessedEquilibrium<double>& assessed, bool is_settled) {
  if (solver_.is_known(*answers_, assessed.state)) {
    METACOEX_TRACE("verdict", "this equilibrium is already known");
    return;
  }
  const std::vector<Estimate<double>>& growth = assessed.assessment.growth;
  const auto is_open = [](const Estimate<double>& rate) { return rate.is_unclear() && isfinite(rate.error); };
  const bool may_be_invaded = std::any_of(growth.begin(), growth.end(), is_open);
  if (may_be_invaded && repeats_in_multiprecision_ >= options_.repeats_in_multiprecision) {
    METACOEX_TRACE("search", "gives this start up, since only multiprecision could go on with it");
    ++record_.given_up;
    return;
  }
  const bool is_saddle = assessed.assessment.status == Status::unstable && assessed.assessment.leading.im == 0;
  if (is_saddle) saddles_.push_back(assessed.state);
  const std::size_t known = answers_->size();
  const std::shared_ptr<const model::Support> support = assessed.state.support;
  if (solver_.add_assessed(assessed, is_settled, *answers_) == Status::stable && answers_->size() == known &&
      !same_support(*support, *assessed.state.support))
    ++repeats_in_multiprecision_;
}

void Search::push_each() {
  // Each state gets half the budget of the one before, so that the first ones are tried most thoroughly.
  AssessedEquilibria pushed;
  for (int pushes = options_.pushes; pushes > 0; pushes /= 2) {
    const auto next = std::find_if(answers_->begin(), answers_->end(),
                                   [&](const auto& known) { return !contains(pushed, known.state); });
    if (next == answers_->end() ||
        !try_starts(push_starts(solver_.system, *scales_, pushed.emplace_back(*next), pushes)))
      return;
  }
}

// A spatial pattern grows from a slight unevenness in an unstable state, and can take many steps to settle.
void Search::leave_saddles() {
  // A saddle between states with its own residents has been left already, toward those.
  const auto is_unexplored = [&](const State<double>& saddle) {
    return std::none_of(answers_->begin(), answers_->end(), [&](const AssessedEquilibrium<double>& known) {
      return known.assessment.status == Status::stable && same_support(*known.state.support, *saddle.support);
    });
  };
  RelaxOptions options;
  options.max_step = saddle_max_step;
  options.may_iterate = false;
  for (int start = 0; start < saddle_starts && solver_.system.equations().patches > 1; ++start) {
    const auto saddle = std::find_if(saddles_.rbegin(), saddles_.rend(), is_unexplored);
    if (saddle == saddles_.rend() || work_in_phase_ > saddle_work_factor * options_.work) return;
    const auto made_uneven = [&](int number) {
      State<double> state = *saddle;
      for (int i = 0; i < count(state.totals); ++i) state.totals[i] *= 1 + saddle_perturbation * start_draw(number, i);
      std::vector<double> densities;
      solver_.system.to_densities(state, densities);
      return densities;
    };
    for (int next = start; next < std::min(saddle_starts, start + parallel::room_for_tasks()); ++next)
      expect(phase_, made_uneven(next), options);
    begin_start("an unstable state, made slightly uneven");
    take_in(make_or_fetch(made_uneven(start), options));
  }
}

// Where there are several states there are usually more: communities of a few species that no start has favoured,
// mirror images, and mixtures patch by patch.
void Search::go_on_while_finding(bool is_affordable) {
  const model::Equations& equations = solver_.system.equations();
  const bool is_plain = has_one_stable_state();
  if (is_plain && (!is_affordable || dissipativity_ == Dissipativity::competitive)) return;
  int end = options_.patience / (is_plain ? patience_divisor_if_unique : 1);
  for (int done = 0; done < end; done += starts_per_round) {
    const int known = solver_.number_of_states(*answers_);
    StartList starts = small_subset_starts(equations, *scales_, done, starts_per_round);
    const bool has_mixtures = equations.patches > 1 && known > 1;
    if (has_mixtures && (starts.size == 0 || done / starts_per_round % 2 == 0))
      starts = mixed_starts(solver_.system, *answers_, done, starts_per_round);
    if (starts.size == 0) return;
    if (done >= options_.further_starts || !try_starts(starts)) {
      record_.was_still_finding = solver_.number_of_states(*answers_) > 1;
      return;
    }
    const int tried = done + starts_per_round;
    if (solver_.number_of_states(*answers_) > known) end = tried + std::max(options_.patience, tried);
  }
}

void Search::add_mirror_images() {
  System<double>& system = solver_.system;
  if (system.equations().patches == 1 || answers_->empty() || solver_.mirror_images.has_symmetry()) return;
  MirrorImages images(system, patch_symmetries(system.equations(), system.coefficients()));
  for (int known = 0, found = count(*answers_); known < std::min(found, count(*answers_)); ++known) {
    if ((*answers_)[known].assessment.status != Status::stable) continue;
    for (State<double>& image : images.others((*answers_)[known].state)) {
      if (contains(*answers_, image)) continue;
      if (count(*answers_) >= options_.max_states) {
        record_.truncated = true;
        return;
      }
      check_cancelled();
      METACOEX_TRACE("search", "tries a mirror image of a known state");
      AssessedEquilibrium<double> mirrored{std::move(image), {}};
      if (solver_.reassess(mirrored) && !mirrored.assessment.is_invadable())
        solver_.assess_and_add(mirrored, *answers_);
    }
  }
}

IsolatedPatches* Search::isolated_patches() {
  const int patches = solver_.system.equations().patches;
  if (!isolated_ && patch_alone_ && patches > 1 && patches <= most_patches_alone) {
    isolated_ = std::make_unique<IsolatedPatches>(solver_.system.model(), patch_alone_, options_);
  }
  return isolated_.get();
}

void Search::start_from_isolated_patches() {
  if (options_.combinations == 0 || isolated_patches() == nullptr) return;
  IsolatedPatches::Starts starts = isolated_->combine_attractors(options_.combinations);
  std::vector<State<double>> kept;
  std::erase_if(starts.densities, [&](const std::vector<double>& densities) {
    if (!solver_.mirror_images.has_symmetry()) return false;
    const State<double> start = state_from<double>(solver_.system, densities);
    const auto is_image = [&](const State<double>& other) { return solver_.mirror_images.are_alike(start, other); };
    if (std::any_of(kept.begin(), kept.end(), is_image)) return true;
    kept.push_back(start);
    return false;
  });
  try_starts({count(starts.densities), [&](int number) {
                return Start{"a combination of the isolated patches' states", starts.densities[number]};
              }});
  record_.truncated = record_.truncated || (starts.sampled && answers_->size() > 2);
}

Enumeration Search::enumerate(int max_subsets) { return enumerate(max_subsets, subset_starts_in_enumeration, 1); }

Enumeration Search::enumerate(int max_subsets, int total_starts, int factor) {
  METACOEX_ASSERT(scales_ && axes_ == solver_.system.model().axes(), "enumerate needs run at the same parameters");
  SubsetSolver subsets(*this, *scales_);
  if (!subsets.list(max_subsets)) {
    METACOEX_TRACE("subsets", "none is tried, since there are more than {}", max_subsets);
    return {};
  }
  std::vector<std::vector<double>> known;
  for (const State<double>& state : visited_.all()) solver_.system.to_densities(state, known.emplace_back());
  for (int i = 0; enclosed_ && i < count(enclosed_->roots); ++i) known.push_back(proof::middle_of(enclosed_->roots[i]));
  if (isolated_patches() != nullptr) {
    for (std::vector<double>& densities :
         isolated_->combine_equilibria(max_subsets, factor * total_starts / subset_starts_per_combination).densities)
      known.push_back(std::move(densities));
  }
  subsets.try_starts(known);
  const int starts = std::clamp(total_starts / subsets.size(), least_starts_per_subset, most_starts_per_subset);
  return {subsets.solve(factor * starts), subsets.size()};
}

void Search::try_subsets() {
  // Where assembly has found nothing, the cost is always worth paying.
  const int most = answers_->empty()
                       ? std::max(least_subsets_if_none_found, subsets_factor_if_none_found * options_.subsets)
                       : options_.subsets;
  if (most == 0 || solver_.system.equations().entries() > most_entries_for_subsets) return;
  // Where there are several states, there are usually many equilibria in each subset.
  const bool has_several = solver_.number_of_states(*answers_) > 1 && solver_.system.equations().patches > 1;
  const Enumeration all = enumerate(most, subset_starts_in_search, has_several ? work_factor_unless_unique : 1);
  record_.subsets = all.subsets;
  for (const State<double>& state : all.states) {
    AssessedEquilibrium<double> assessed{state, {}};
    if (!contains(*answers_, state) && solver_.reassess(assessed) && !assessed.assessment.is_invadable())
      add(assessed, solver_.assess_in_double(assessed));
  }
}

}  // namespace metacoex::equilibrium

#include "trials/trial.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "support/cases.hpp"
#include "support/draws.hpp"
#include "trials/oracle.hpp"

namespace metacoex::trials {
namespace {

constexpr int solved_places = 2;
constexpr double small_budget = 0.2;
constexpr int sweep_points = 5;
constexpr int places_in_diagram = 4;
constexpr double least_factor = 0.4;
constexpr double greatest_factor = 1.6;
constexpr double least_dispersal = 0.003;
constexpr double greatest_dispersal = 1;
/// An analysis is cancelled once it has asked this many times, which unlike a time is the same in every run.
constexpr long most_cancellation_checks = 3'000'000;

using Compositions = std::vector<std::string>;

Observer work_limit() {
  Observer observer;
  observer.cancelled = [checks = std::make_shared<long>(0)] { return ++*checks > most_cancellation_checks; };
  return observer;
}

class Trial {
 public:
  // The places have a stream of draws other than the model's.
  Trial(const RandomModel& model, unsigned seed) : model_(model), source_(parse_case(model.text)), draws_(~seed) {}

  TrialResult run() && {
    attempt("solve", [&] { try_solve(); });
    attempt("complete", [&] { try_complete(); });
    attempt("sweep", [&] { try_sweep(); });
    attempt("boundaries", [&] { try_boundaries(); });
    return std::move(result_);
  }

 private:
  template <class Action>
  void attempt(const std::string& command, Action action) {
    command_ = command;
    try {
      action();
    } catch (const std::exception& error) {
      add(Finding::unfinished, error.what());
    }
  }

  void try_solve() {
    for (int i = 0; i < solved_places; ++i) {
      const Parameters at = random_place();
      std::vector<Summary> states;
      for (const Equilibrium& state : solve(case_at(at), {.observer = work_limit()}).equilibria)
        states.push_back(state.summary);
      compare(states, at);
    }
  }

  /// A list that is not proved whole is no finding, since the budget is small; the list must still be right.
  void try_complete() {
    const Parameters at = random_place();
    std::vector<Summary> states;
    for (const Equilibrium& state : equilibria(case_at(at), {.complete = true, .budget = small_budget}).equilibria)
      states.push_back(state.summary);
    compare(states, at);
  }

  void try_sweep() {
    Parameters at = random_place();
    const Sweep result =
        sweep(case_at(at), {"s", least_factor, greatest_factor, sweep_points}, {.observer = work_limit()});
    add_problems(result.problems, at);
    std::optional<Compositions> before;
    for (const SweepPoint& point : result.points) {
      const double from = std::exchange(at.s, point.x);
      const std::optional<Compositions> here = compare(point.states, at);
      const auto lies_between = [&](const SweepEvent& event) { return from <= event.x && event.x <= point.x; };
      if (before && here && *before != *here && std::none_of(result.events.begin(), result.events.end(), lies_between))
        add(Finding::missed, fmt::format("no event between s = {} and {}", from, describe(at)));
      before = here;
    }
  }

  void try_boundaries() {
    Parameters at = random_place();
    const bool has_dispersal = model_.patches > 1;
    const Axis y = has_dispersal ? Axis{"d", least_dispersal, greatest_dispersal, 2, true}
                                 : Axis{"g", least_factor, greatest_factor, 2};
    const Boundaries diagram =
        boundaries(case_at(at), {"s", least_factor, greatest_factor, 2}, y, {.observer = work_limit()});
    add_problems(diagram.problems, at);
    for (int i = 0; i < places_in_diagram; ++i) {
      const double fixed_g = at.g;
      at = random_place();
      if (has_dispersal) at.g = fixed_g;
      const int region = diagram.region_at(at.s, has_dispersal ? at.d : at.g);
      compare(region < 0 ? std::vector<Summary>() : diagram.regions[region].states, at);
    }
  }

  Parameters random_place() {
    return {draws_.uniform(least_factor, greatest_factor), draws_.uniform(least_factor, greatest_factor),
            draws_.log_uniform(least_dispersal, greatest_dispersal)};
  }

  Case case_at(const Parameters& at) const { return Case(source_).set("s", at.s).set("g", at.g).set("d", at.d); }

  static std::string describe(const Parameters& at) { return fmt::format("s = {}, g = {}, d = {}", at.s, at.g, at.d); }

  /// Returns the oracle's answer.
  std::optional<Compositions> compare(const std::vector<Summary>& states, const Parameters& at) {
    std::vector<std::vector<double>> suggestions;
    for (const Equilibrium& state : solve(case_at(at), {.observer = work_limit()}).equilibria) {
      if (!state.densities.empty()) suggestions.push_back(testing::flat_densities(state));
    }
    std::optional<Compositions> expected = stable_compositions(model_, at, std::move(suggestions));
    if (!expected) return expected;
    ++result_.places;
    Compositions listed;
    for (const Summary& state : states) {
      if (state.status == Status::stable) listed.push_back(state.composition);
      if (state.status == Status::undecided) add(Finding::undecided, describe(at) + ": " + state.note);
    }
    std::sort(listed.begin(), listed.end());
    const std::string both = fmt::format("{}: it lists [{}], and the oracle [{}]", describe(at), fmt::join(listed, " "),
                                         fmt::join(*expected, " "));
    if (!std::includes(expected->begin(), expected->end(), listed.begin(), listed.end())) add(Finding::wrong, both);
    if (!std::includes(listed.begin(), listed.end(), expected->begin(), expected->end())) add(Finding::missed, both);
    return expected;
  }

  void add_problems(const std::vector<Problem>& problems, const Parameters& fixed) {
    if (problems.empty()) return;
    add(Finding::unfinished, fmt::format("at ({}) on the axes, from {}: {}", fmt::join(problems[0].at, ", "),
                                         describe(fixed), problems[0].cause));
  }

  void add(Finding::Kind kind, std::string detail) {
    const auto is_same = [&](const Finding& known) { return known.kind == kind && known.command == command_; };
    if (std::none_of(result_.findings.begin(), result_.findings.end(), is_same))
      result_.findings.push_back({kind, command_, std::move(detail)});
  }

  const RandomModel& model_;
  Case source_;
  testing::Draws draws_;
  std::string command_;
  TrialResult result_;
};

}  // namespace

TrialResult run_trial(const RandomModel& model, unsigned seed) { return Trial(model, seed).run(); }

}  // namespace metacoex::trials

#include "analysis/sweep/sweep_cycles.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/cycles/cycle_results.hpp"
#include "analysis/cycles/cycle_setup.hpp"
#include "continuation/cycles/cycle_sweeper.hpp"
#include "core/observation.hpp"
#include "cycle/search/cycle_grid.hpp"

namespace metacoex::analysis {
namespace {

// All of these are tuned.
constexpr int cycle_searches = 13, cycle_searches_if_large = 3, most_unknowns_if_small = 16;
constexpr double cycle_search_offset = 0.137;  // of their spacing, since boundaries tend to lie at round numbers
constexpr double large_cycle_step = 0.05, least_doubled_extent = 0.01;  // shares of the axis
constexpr double clearly_wrong_sign = 1e-4;                             // the logarithm of a multiplier

class SweepCycles {
 public:
  SweepCycles(AnalysisContext& context, const continuation::Window& window, const SweepOptions& options, Sweep& sweep)
      : context_(context),
        solver_(context.cycle_solver()),
        window_(window),
        options_(options),
        sweep_(sweep),
        is_small_(solver_.fields.unknowns() <= most_unknowns_if_small),
        sweeper_(solver_, window, {{0, 0}, {1, 0}},
                 {.trace = {options.all, is_small_ ? continuation::CycleTraceOptions().max_step : large_cycle_step},
                  .least_doubled_extent = least_doubled_extent}),
        found_at_points_(sweep.points.size()) {}

  void start_from_hopf_points(const std::vector<continuation::Event>& events) {
    for (const continuation::Event& event : events) {
      if (event.kind != EventKind::hopf) continue;
      continuation::HopfPoint hopf{{event.point.t[0], 0}, {}, event.point.frequency};
      context_.model.move_to(window_.values(hopf.position));
      context_.solver.system.to_densities(event.point.state, hopf.densities);
      sweeper_.add_hopf(hopf);
    }
  }

  int searches() const {
    return options_.search > 0 ? std::max(options_.search, 2) : is_small_ ? cycle_searches : cycle_searches_if_large;
  }

  void start_from_searches() {
    const auto search_at = [&](int i, AnalysisContext& own) {
      // Not at the ends, where the equations often degenerate.
      own.model.move_to(window_.values({(i + cycle_search_offset) / (searches() - 1 + 2 * cycle_search_offset), 0}));
      equilibrium::AssessedEquilibria equilibria;
      if (!own.description.has_seasons) own.search.run(equilibria);
      cycle::AssessedCycles cycles;
      cycle::CycleSearch(own.cycle_solver(), own.search, cycle::CycleSearchOptions::for_grid()).run(equilibria, cycles);
      return cycles;
    };
    cycle::AssessedCycles found;
    context_.for_each_part(searches(), search_at, [&](int /*i*/, const cycle::AssessedCycles& cycles) {
      found.insert(found.end(), cycles.begin(), cycles.end());
    });
    for (const cycle::AssessedCycle& cycle : found) follow(cycle);
  }

  /// Where nothing is known to be stable, an integration may show what is.
  void fill_gaps(const std::vector<equilibrium::AssessedEquilibria>& equilibria) {
    cycle::CycleSearch search(solver_, context_.search, cycle::CycleSearchOptions::for_grid());
    for (int i = 0; i < count(equilibria); ++i) {
      const double x = sweep_.points[i].x;
      const auto attracts = [](const auto& one) { return one.assessment.status != Status::unstable; };
      const auto covers = [t = window_.scales[0].unit(x)](const continuation::OrbitBranch& branch) {
        return branch.stable && (branch.places[0] - t) * (branch.places.back() - t) <= 0;
      };
      if (std::any_of(equilibria[i].begin(), equilibria[i].end(), attracts) ||
          std::any_of(sweeper_.branches().begin(), sweeper_.branches().end(), covers))
        continue;
      context_.model.move_to({&x, 1});
      search.run_briefly(equilibria[i], found_at_points_[i]);
      keep_attractors(found_at_points_[i]);
      for (const cycle::AssessedCycle& cycle : found_at_points_[i]) follow(cycle);
    }
  }

  void describe_points() {
    if (sweeper_.is_truncated())
      sweep_.problems.push_back(
          {{sweep_.x.from}, "from here on there are more cycles than could be followed; try a shorter axis"});
    for (int i = 0; i < count(sweep_.points); ++i) {
      const double x = sweep_.points[i].x;
      const double t = window_.scales[0].unit(x);
      cycle::AssessedCycles& cycles = found_at_points_[i];
      for (const cycle::Solved& solved : sweeper_.cycles_at(std::clamp(t, 0.0, 1.0), options_.all)) {
        // The branches are for the supports that hold around x, and may stop just short of it.
        context_.model.move_to({&x, 1});
        std::optional<cycle::Solved> there = continue_to_present_parameters(solver_, solved.orbit);
        std::optional<cycle::AssessedCycle> cycle = there ? solver_.assess(std::move(*there)) : std::nullopt;
        if (!cycle || find_cycle(solver_.equations(), cycles, cycle->measures) != nullptr) continue;
        if (!options_.all && cycle->floquet.largest() > clearly_wrong_sign)
          sweep_.problems.push_back(
              {{x}, "a branch of stable cycles is not stable here, so events were missed nearby"});
        cycles.push_back(std::move(*cycle));
      }
      options_.all ? sort_cycles(cycles) : keep_attractors(cycles);
      sweep_.points[i].cycles = describe_cycles(context_, cycles);
      cycles = {};
    }
  }

  void describe_events() {
    for (const continuation::CycleEvent& event : sweeper_.events()) {
      if ((event.of_stable || options_.all) && event.place >= 0 && event.place <= 1)
        sweep_.events.push_back(described(event));
    }
    std::stable_sort(sweep_.events.begin(), sweep_.events.end(),
                     [](const auto& a, const auto& b) { return a.x < b.x; });
    for (Problem& problem : problems_of(sweeper_.failures(), window_)) sweep_.problems.push_back(std::move(problem));
  }

  void describe_branches() {
    for (const continuation::OrbitBranch& branch : sweeper_.branches()) {
      if (!branch.stable && !options_.all) continue;
      CycleBranch& described = sweep_.cycle_branches.emplace_back();
      for (const continuation::CyclePoint& point : branch.points) {
        cycle::AssessedCycle cycle{point.orbit(), measure(solver_.equations(), solver_.values, point.orbit()),
                                   point.solved.floquet, branch.stable ? Status::stable : Status::unstable};
        find_extremes(solver_.equations(), solver_.stages, {{cycle.orbit, cycle.measures}});
        const double x = cycle.orbit.axes[0] =
            std::clamp(cycle.orbit.axes[0], window_.scales[0].from, window_.scales[0].to);
        described.points.push_back({x, describe_cycle(context_, cycle)});
      }
    }
  }

 private:
  void follow(const cycle::AssessedCycle& cycle) {
    const double t = window_.scales[0].unit(cycle.orbit.axes[0]);
    // Where a coefficient happens to be zero, the support may hold at that one value only.
    context_.model.move_to(window_.values(continuation::generic_position));
    if (cycle.status != Status::undecided && t >= 0 && t <= 1 &&
        context_.model.structure().is_current(*cycle.orbit.field->support))
      sweeper_.add_cycle(cycle.orbit);
  }

  SweepEvent described(const continuation::CycleEvent& event) {
    const cycle::Orbit& orbit = event.point.orbit();
    const model::Support& support = *orbit.field->support;
    SweepEvent result;
    result.x = window_.scales[0].value(event.place);
    result.kind = event.kind;
    result.on_rise = event.stable_below;
    result.of_stable = event.of_stable;
    result.abrupt = event.of_stable && !event.has_stable_successor && !event.is_last;
    result.period = measure(solver_.equations(), solver_.values, orbit).period;
    result.is_last_doubling = event.is_last;
    result.is_step = event.kind == EventKind::kink;
    result.before = composition_of(solver_.equations(), support);
    result.after = result.abrupt                       ? ""
                   : event.enlarged && event.of_stable ? composition_of(solver_.equations(), *event.enlarged)
                                                       : result.before;
    if (!event.stable_below) std::swap(result.before, result.after);
    if (event.kind == EventKind::cycle_invasion)
      result.populations = {
          population_of(context_.model.structure().populations(support).absent[event.test.index], context_.members())};
    if (options_.prove) {
      auto proof = std::make_shared<EventProof>();
      proof->reason = "proofs cover equilibria only";
      result.proof = std::move(proof);
    }
    return result;
  }

  AnalysisContext& context_;
  cycle::CycleSolver& solver_;
  const continuation::Window& window_;
  const SweepOptions& options_;
  Sweep& sweep_;
  bool is_small_;
  continuation::CycleSweeper sweeper_;
  std::vector<cycle::AssessedCycles> found_at_points_;
};

}  // namespace

void add_sweep_cycles(AnalysisContext& context, const continuation::Window& window, const SweepOptions& options,
                      const std::vector<continuation::Event>& events,
                      const std::vector<equilibrium::AssessedEquilibria>& equilibria, Sweep& sweep) {
  SweepCycles cycles(context, window, options, sweep);
  cycles.start_from_hopf_points(events);
  cycles.start_from_searches();
  cycles.fill_gaps(equilibria);
  cycles.describe_points();
  cycles.describe_events();
  if (options.branches) cycles.describe_branches();
  sweep.description.with_cycles = true;
  sweep.searched += fmt::format(
      "{}Followed the cycles from {}searches at {} values{}.{}", sweep.searched.empty() ? "" : " ",
      sweep.description.has_seasons ? "" : "each Hopf point and from ", cycles.searches(),
      sweep.description.has_seasons ? ", which can miss one" : "", equilibria_only_note(options.digits, options.prove));
}

}  // namespace metacoex::analysis

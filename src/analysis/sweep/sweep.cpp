#include "metacoex/analysis/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <limits>
#include <utility>

#include "analysis/analyses.hpp"
#include "analysis/cycles/cycle_setup.hpp"
#include "analysis/sweep/sweep_alternatives.hpp"
#include "analysis/sweep/sweep_branches.hpp"
#include "analysis/sweep/sweep_cycles.hpp"
#include "analysis/sweep/sweep_events.hpp"
#include "analysis/sweep/sweep_points.hpp"
#include "core/observation.hpp"
#include "equilibrium/search/enumeration.hpp"
#include "equilibrium/search/grid.hpp"

namespace metacoex {
namespace {

using equilibrium::AssessedEquilibria;
using equilibrium::AssessedEquilibrium;

/// How thoroughly a sweep works, which is less in a larger system.
struct SweepEffort {
  int most_entries;
  int searches;     // from many starts, along the axis
  double max_step;  // as a share of the axis
};

// All of these are tuned.
constexpr std::array<SweepEffort, 4> sweep_efforts{
    {{4, 129, 0.002}, {32, 33, 0.002}, {200, 7, 0.01}, {std::numeric_limits<int>::max(), 3, 0.04}}};
constexpr int enumerated_intervals = 16;  // with `all`, about this many of the searches list every equilibrium
/// The searches are shifted by this share of their spacing, since ties and boundaries tend to lie at round numbers.
constexpr double search_offset = 0.0731;
constexpr int steps_in_search = 40;  // for progress: a search takes about as long as this many steps along a branch

bool needs_multiprecision(const AssessedEquilibrium<double>& assessed) {
  constexpr double largest_state_error = 1e-8;  // in double; tuned
  return assessed.assessment.status == Status::stable &&
         (assessed.digits > 0 || assessed.assessment.state_error > largest_state_error);
}

class SweepMaker {
 public:
  SweepMaker(const Case& source, const Axis& x, const SweepOptions& options)
      : options_(options),
        context_(source, analysis::varied({x}), context_options(options)),
        window_(analysis::window_of(context_, {x}, options.threshold)),
        continuation_(context_.solver, window_, context_.description.threshold),
        sweeper_(continuation_, continuation::ParameterPath::line({0, 0}, {1, 0}),
                 {options.all, options.threshold, effort().max_step}) {
    result_.description = context_.description;
    result_.description.with_proofs = options.prove;
    result_.x = x;
    // Nothing tells in advance how many branches there are, so they have a count of their own.
    sweeper_.on_branch = [this] { stage_.report({"branches", count(sweeper_.branches()) + 1, 0}); };
  }

  Sweep make() {
    const bool with_cycles = analysis::wants_cycles(context_, options_.cycles, options_.digits, options_.prove);
    std::vector<AssessedEquilibria> at_points(result_.x.points);
    if (result_.description.has_seasons) {
      if (options_.threshold) analysis::refuse_seasons(context_.source, "the option 'threshold'");
      for (const double x : result_.x.values())
        result_.points.push_back({x, {analysis::only_cycles(result_.description)}});
    } else {
      at_points = follow_equilibria();
    }
    if (with_cycles) analysis::add_sweep_cycles(context_, window_, options_, sweeper_.events(), at_points, result_);
    return std::move(result_);
  }

 private:
  using Starts = std::vector<std::pair<equilibrium::State<double>, double>>;

  /// Returns the states at the output points.
  std::vector<AssessedEquilibria> follow_equilibria() {
    const std::vector<AssessedEquilibria> found = search_along_axis();
    // The output points are solved on their own, so that they check the branches, and meanwhile those are followed.
    const std::vector<double> xs = result_.x.values();
    auto solved = context_.search.task([&](equilibrium::Search& own) {
      long counted = 0;
      const auto count_cells = [&](long cells) { step(cells - std::exchange(counted, cells)); };
      return solve_grid(own, xs, {}, {1, count_cells, at_first_point_}).cells;
    });
    // From the middle a branch is traced both ways, which two threads can share.
    Starts starts;
    for (int turn = 0; turn < searches(); ++turn) {
      const int i = (turn + searches() / 2) % searches();
      add_starts(found[i], window_.scales[0].value(search_place(i)), {}, starts);
    }
    sweeper_.add_states(context_.search, std::exchange(starts, {}));
    step(steps_in_following());
    std::vector<analysis::OutputPoint> points;
    for (AssessedEquilibria& cell : solved.get()) points.push_back({xs[points.size()], std::move(cell), {}});
    analysis::add_branch_states(context_.search, continuation_, sweeper_, points);
    for (const analysis::OutputPoint& point : points) add_starts(point.equilibria, point.x, point.on_branches, starts);
    sweeper_.add_states(context_.search, starts);
    analysis::add_branch_states(context_.search, continuation_, sweeper_, points);
    result_.points = analysis::describe_points(context_, window_, points, options_.all, [&](long done) { step(done); });
    result_.has_neutral_states = neutral_ > 1;
    result_.problems = analysis::problems_of(sweeper_.failures(), window_);
    analysis::describe_events(context_, continuation_, sweeper_, options_.digits, result_);
    result_.alternatives = analysis::find_alternatives(continuation_, sweeper_);
    if (options_.branches) result_.branches = analysis::describe_branches(context_, window_, sweeper_, points);
    std::erase_if(result_.branches, [&](const SweepBranch& branch) { return is_only_neutral(branch); });
    result_.searched = fmt::format(
        "Searched from many starts at {} values, and followed each {} found. A numerical search can miss a state.",
        searches(), options_.all ? "equilibrium" : "stable state");
    if (neutral_ > 1) result_.searched += analysis::neutral_warning;
    std::vector<AssessedEquilibria> at_points;
    for (analysis::OutputPoint& point : points) at_points.push_back(std::move(point.equilibria));
    return at_points;
  }

  static analysis::ContextOptions context_options(const SweepOptions& options) {
    analysis::ContextOptions context = analysis::grid_context_options();
    context.digits = options.digits;
    context.prove = options.prove;
    return context;
  }

  /// Continuation takes the edge of a continuum of equilibria for a stable branch. This tells such a branch by the
  /// output points along it, which are assessed in multiprecision and are all neutral.
  bool is_only_neutral(const SweepBranch& branch) const {
    const Summary& own = branch.points[0].state;
    if (own.status != Status::stable) return false;
    bool neutral = false;
    for (const SweepPoint& point : result_.points) {
      if (point.x <= branch.points[0].x || point.x >= branch.points.back().x) continue;
      for (const Summary& state : point.states) {
        if (state.status == Status::stable && state.composition == own.composition) return false;
        neutral = neutral || state.status == Status::neutral;
      }
    }
    return neutral && result_.has_neutral_states;
  }

  const SweepEffort& effort() const {
    const int entries = context_.model.equations().entries();
    return *std::find_if(sweep_efforts.begin(), sweep_efforts.end(),
                         [&](const SweepEffort& row) { return entries <= row.most_entries; });
  }

  int searches() const { return options_.search > 0 ? std::max(options_.search, 2) : effort().searches; }

  /// If one branch spans the axis.
  long steps_in_following() const { return std::lround(1 / effort().max_step); }

  /// Reports progress. Any thread may call it. An output point counts as two steps.
  void step(long steps) {
    const long total = long{searches()} * steps_in_search + steps_in_following() + 2L * result_.x.points;
    stage_.report({analysis::sweep_unit, steps_ += steps, total});
    check_cancelled();
  }

  /// These do not depend on the output points.
  double search_place(int i) const {
    return i <= 0 ? 0 : i + 1 >= searches() ? 1 : (i + search_offset) / (searches() - 1);
  }

  std::vector<AssessedEquilibria> search_along_axis() {
    const auto enumerates = [&](int i) {
      return options_.all && i % std::max(1, options_.search > 0 ? 1 : searches() / enumerated_intervals) == 0;
    };
    const auto search_at = [&](int i, equilibrium::Search& own) {
      own.solver().system.model().move_to(window_.values({search_place(i), 0}));
      if (enumerates(i)) return enumerate_equilibria(own, {}).equilibria;
      AssessedEquilibria answers;
      own.run(answers);
      return answers;
    };
    const double first_point = result_.x.values()[0];
    std::vector<AssessedEquilibria> found;
    context_.search.for_each_part(searches(), search_at, [&](int i, AssessedEquilibria answers) {
      if (!enumerates(i) && window_.values({search_place(i), 0})[0] == first_point) at_first_point_ = answers;
      found.push_back(std::move(answers));
      step(steps_in_search);
    });
    // A single such value may merely lie near an event.
    const auto is_beyond_double = [&](int i) {
      return std::any_of(found[i].begin(), found[i].end(), needs_multiprecision);
    };
    for (int i = 0; i + 1 < searches(); ++i) {
      if (is_beyond_double(i) && is_beyond_double(i + 1))
        continuation_.problem.use_multiprecision(search_place(i - 1), search_place(i + 2));
    }
    return found;
  }

  /// Adds the equilibria at x that are to be followed, except those among the states that known branches have there.
  void add_starts(const AssessedEquilibria& equilibria, double x, const analysis::BranchStates& known, Starts& starts) {
    const double t = window_.scales[0].unit(x);
    for (const AssessedEquilibrium<double>& assessed : equilibria) {
      const Status status = assessed.assessment.status;
      neutral_ += status == Status::neutral ? 1 : 0;
      const bool wanted = status == Status::stable || (options_.all && !assessed.ill_posed &&
                                                       status != Status::neutral && status != Status::undecided);
      const auto is_it = [&](const auto& state) { return state && equilibrium::is_near(*state, assessed.state); };
      if (wanted && t >= 0 && t <= 1 && std::none_of(known.begin(), known.end(), is_it))
        starts.emplace_back(assessed.state, t);
    }
  }

  SweepOptions options_;
  analysis::AnalysisContext context_;
  continuation::Window window_;
  continuation::ContinuationContext continuation_;
  continuation::Sweeper sweeper_;
  AssessedEquilibria at_first_point_;
  Sweep result_;
  int neutral_ = 0;
  ProgressStage stage_;
  std::atomic<long> steps_ = 0;
};

}  // namespace

Sweep analysis::run_sweep(const Case& source, const Axis& x, const SweepOptions& options) {
  return SweepMaker(source, x, options).make();
}

}  // namespace metacoex

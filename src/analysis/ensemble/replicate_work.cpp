#include "analysis/ensemble/replicate_work.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "analysis/analyses.hpp"
#include "analysis/context/axis_setup.hpp"
#include "analysis/cycles/cycle_setup.hpp"
#include "analysis/ensemble/replicate_piece.hpp"
#include "analysis/map/band_rounds.hpp"
#include "analysis/map/packed_cells.hpp"
#include "analysis/sweep/packed_sweep.hpp"
#include "core/assert.hpp"
#include "core/input_limits.hpp"
#include "core/observation.hpp"

namespace metacoex::analysis {
namespace {

// A replicate's map is one task, unless it is so large that the task would need much memory, or the replicates are too
// few to keep the threads busy. Both numbers are tuned.
constexpr int most_cells_in_one_task = 5000;
constexpr int enough_replicates = 16;

bool is_random(const model::Draw& draw) {
  using Kind = model::Draw::Kind;
  return draw.kind != Kind::gradient && (draw.kind != Kind::similar || draw.deviation.value != 0);
}

/// Whether some random draw is not replaced whole by a later value or an axis.
bool differs_by_seed(const model::Definition& definition, const std::vector<model::Varied>& axes) {
  std::vector<model::Assignment> all = definition.assignments;
  for (const model::Varied& axis : axes) all.push_back(model::axis_assignment(axis.name, axis.place, 0));
  for (auto drawn = all.begin(); drawn != all.end(); ++drawn) {
    const auto replaces = [&](const model::Assignment& later) {
      return later.target.text == drawn->target.text && later.target.subscripts.empty() && !later.target.patch;
    };
    if (drawn->draw && is_random(*drawn->draw) && std::none_of(drawn + 1, all.end(), replaces)) return true;
  }
  return false;
}

/// Refuses options that are each within their range, but do not go together.
void check_ensemble_options(const EnsembleOptions& options, std::size_t axes, int first_seed) {
  METACOEX_ASSERT(axes <= 2 && options.replicates >= 1, "the table of commands has checked each option");
  if (options.replicates - 1 > std::numeric_limits<int>::max() - first_seed)
    refuse(Place::of_option("seed"), fmt::format("the last seed would be above {}", std::numeric_limits<int>::max()));
  if (axes != 1 && (options.all || options.threshold))
    refuse(Place::of_option(options.all ? "all" : "threshold"),
           "this goes with an ensemble of sweeps, which has one axis");
  if (axes == 0 && options.search > input_limits::search_factor)
    refuse(Place::of_option("search"), fmt::format("give a factor from 1 to {}", input_limits::search_factor));
}

/// Returns action(), and adds the seed to the message of any `InputError`.
template <class Action>
auto naming_seed(int seed, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    rethrow_with_context("", error, fmt::format(" (with seed {})", seed));
  }
}

}  // namespace

ReplicateWork::ReplicateWork(Case source, std::vector<Axis> axes, EnsembleOptions options)
    : source_(std::move(source)), axes_(std::move(axes)), options_(std::move(options)) {
  const model::Definition& definition = model::Definition::of(source_);
  check_ensemble_options(options_, axes_.size(), definition.seed);
  ContextOptions context_options;
  context_options.digits = options_.digits;
  AnalysisContext first(source_, varied(axes_), context_options);
  visit_corners(first, axes_);
  if (!differs_by_seed(definition, first.axes)) {
    refuse({definition.file},
           "no parameter is drawn at random, so all replicates would be alike; write one as, for instance, "
           "{ draw = \"uniform\", from = 1, to = 2 }");
  }
  description_ = first.description;
  description_.with_cycles = wants_cycles(first, options_.cycles, options_.digits, options_.prove);
}

int ReplicateWork::points() const {
  int points = 1;
  for (const Axis& axis : axes_) points *= axis.points;
  return points;
}

bool ReplicateWork::is_split_into_bands() const {
  return axes_.size() == 2 && (points() > most_cells_in_one_task || options_.replicates < enough_replicates);
}

std::shared_ptr<const BandWork> ReplicateWork::bands_of(int seed) const {
  const std::lock_guard lock(mutex_);
  if (latest_map_.second && latest_map_.first == seed) return latest_map_.second;
  const auto prepare = [&] {
    return std::make_shared<const BandWork>(Case(source_).seed(seed), axes_[0], axes_[1], map_options(),
                                            [](std::string_view cells) { return make_piece(cells); });
  };
  latest_map_ = {seed, naming_seed(seed, prepare)};
  return latest_map_.second;
}

parallel::Bytes ReplicateWork::operator()(std::string_view request) const {
  parallel::Reader in(request);
  const int seed = in.next<int>();
  if (in.at_end()) return naming_seed(seed, [&] { return solve_whole(seed); });
  const std::shared_ptr<const BandWork> map = bands_of(seed);
  return naming_seed(seed, [&] { return (*map)(in.rest()); });
}

parallel::Bytes ReplicateWork::solve_whole(int seed) const {
  METACOEX_TRACE("ensemble", "the replicate with seed {}", seed);
  const Case community = Case(source_).seed(seed);
  if (axes_.size() == 2) {
    const BandWork map(community, axes_[0], axes_[1], map_options());
    parallel::Executor alone({1});
    parallel::Bytes cells;
    for (const parallel::Stored& band : solve_bands(map, {std::cref(map), "", {}}, alone).cells)
      cells += alone.store()->copy(band);
    return make_piece(cells);
  }
  parallel::Writer cells;
  if (axes_.empty()) {
    std::vector<Summary> states;
    Solution solution = run_solve(community, {.digits = options_.digits,
                                              .search = options_.search == 0 ? 1 : options_.search,
                                              .prove = options_.prove,
                                              .cycles = options_.cycles});
    for (Equilibrium& state : solution.equilibria) {
      state.summary.above_threshold_by_patch.clear();  // no table of an ensemble lists these
      states.push_back(std::move(state.summary));
    }
    pack_cell(cells, 0, 0, states, solution.cycles);
    return make_piece(cells.view());
  }
  const Sweep line = run_sweep(community, axes_[0],
                               {.digits = options_.digits,
                                .all = options_.all,
                                .threshold = options_.threshold,
                                .search = options_.search,
                                .prove = options_.prove,
                                .branches = false,
                                .cycles = options_.cycles});
  for (const SweepPoint& point : line.points) pack_cell(cells, point.x, 0, point.states, point.cycles);
  return make_piece(cells.view(), pack_between_points(line),
                    {seed, {}, !line.alternatives.empty(), line.problems.empty()});
}

}  // namespace metacoex::analysis

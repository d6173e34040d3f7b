#pragma once

#include <atomic>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <string_view>
#include <thread>
#include <vector>

#include "core/assert.hpp"
#include "equilibrium/search/attempt.hpp"
#include "equilibrium/search/starts.hpp"
#include "model/system/dissipative.hpp"
#include "parallel/pool.hpp"
#include "parallel/team.hpp"
#include "proof/enumeration/enumerator.hpp"

namespace metacoex::equilibrium {

/// How many starts of each kind a search may make. The defaults are tuned.
struct SearchOptions {
  bool alternatives = true;   // whether to go on after assembly from the empty state
  int scattered_starts = 24;  // with everything present, at densities over several decades
  int lone_starts = 48;       // with one species on its own
  int pushes = 160;           // of an absent population into a stable state, or of a resident out of it
  int combinations = 256;     // of the stable states of isolated patches
  int subsets = 256;          // if there are at most this many, each is also searched for all its equilibria
  int further_starts = 3000;  // small subsets and mixtures of the states found, for as long as they find new ones,
  int patience = 120;         // which is until at least this many in a row have not
  bool both_ways = true;      // whether every start is also relaxed directly, or only the scattered ones
  int max_states = 256;
  /// Where double cannot tell whether a state is invaded, assembly goes on in multiprecision, which is slow. Once that
  /// has led to a known state this many times, such starts are given up.
  int repeats_in_multiprecision = 8;
  /// The budget of `Newton::work` for each kind of start. It is larger while there is no state, or there are several.
  double work = 1e8;
  /// The most that it is while nothing points to a second state, among dissipative competitors.
  double dissipative_work = 5e6;
  /// The budgets of interval operations for enclosing all equilibria: in a model with linear per-capita rates or with
  /// kinks, and in any other small one. If that finishes, no further start is needed.
  double structured_enclosure_work = 3e8;
  double plain_enclosure_work = 1e7;
  /// If positive, the budget for any model, with multiprecision where it is needed.
  double proof_work = 0;
};

enum class SearchGoal {
  one_stable_state,  // so it stops if assembly from the empty state gives one
  uninvadable_states,
  nearby_states,  // also invadable ones, which may be stable at parameters nearby
  passed_states,  // also invadable ones, for an enumeration, even if a theorem gives one stable state
};

/// What a search did.
struct SearchRecord {
  int starts = 0;
  int failed = 0;    // starts that reached no equilibrium
  int given_up = 0;  // starts that would have needed multiprecision
  int subsets = 0;
  bool truncated = false;          // there may be more states than it was allowed to list
  bool was_still_finding = false;  // new states, when its budget ended
  bool is_enclosed = false;        // interval arithmetic has left no room for another state
  bool stopped_at_first = false;   // it did not look for alternatives to the first assembly
  bool is_unique = false;          // it did not need to, since a theorem rules them out
  bool on_step = false;            // some start settled on a step of `if`, where there is no equilibrium to list
};

struct Enumeration {
  std::vector<State<double>> states;
  int subsets = 0;  // 0 if there were too many to try
};

class IsolatedPatches;

/// Looks for all uninvadable equilibria at one point: by enclosing them where that is cheap, and otherwise by assembly
/// from many starts.
class Search {
 public:
  /// Gives the equations of one patch, cut off from the others.
  using PatchAlone = std::function<std::shared_ptr<const model::Equations>(int patch)>;

  Search(Solver& solver, PatchAlone patch_alone, SearchOptions options = {});
  ~Search();

  /// Adds to `answers` what it finds at the model's present parameters.
  SearchRecord run(AssessedEquilibria& answers, SearchGoal goal = SearchGoal::uninvadable_states);

  /// The equilibria that the last run passed through. Requires `run`.
  const std::vector<State<double>>& visited() const {
    METACOEX_ASSERT(scales_.has_value(), "visited needs run");
    return visited_.all();
  }
  const proof::Enumerator& enumerator();
  /// What the last run has enclosed, if it has tried.
  const std::optional<proof::EnclosedEquilibria>& enclosed() const { return enclosed_; }
  /// All equilibria, stable or not, if there are at most this many subsets of the populations. Requires `run` at the
  /// same parameters, since it starts from the states and the density scales that the run found.
  Enumeration enumerate(int max_subsets);

  Solver& solver() const { return solver_; }
  const SearchOptions& options() const { return options_; }

  // Work that other threads may do. It is given a search with a solver and a model, which are these or a replica, at
  // the parameters that this model has when the work is announced. It may move that model.

  /// A task for work(search).
  template <class Work>
  auto task(Work work) {
    return parallel::Task<std::invoke_result_t<Work, Search&>>(
        [this, axes = solver_.system.model().axes(), work = std::move(work)](parallel::Runner runner) {
          return lend(runner, axes, work);
        });
  }
  /// As `parallel::for_each_part`, with make(part, search).
  template <class Make, class Use>
  void for_each_part(int parts, const Make& make, const Use& use) {
    const auto make_part = [&, axes = solver_.system.model().axes()](int part, parallel::Runner runner) {
      return lend(runner, axes, [&](Search& own) { return make(part, own); });
    };
    parallel::for_each_part(parts, make_part, use);
  }

 private:
  struct Replica;
  /// The kinds of start, in their order.
  enum class Phase { first, scattered, lone, isolated, subsets, saddles, pushes, further };
  /// An attempt that the search expects to need.
  struct Expected {
    Phase phase;
    std::shared_ptr<const std::vector<double>> densities;
    RelaxOptions options;
    parallel::Task<Attempt> task;
  };

  template <class Work>
  auto lend(parallel::Runner runner, const std::vector<double>& axes, const Work& work) {
    std::optional<std::invoke_result_t<Work, Search&>> result;
    lend_to(runner, axes, [&](Search& own) { result.emplace(work(own)); });
    return std::move(*result);
  }
  void lend_to(parallel::Runner runner, const std::vector<double>& axes, const std::function<void(Search&)>& work);

  /// With about `total_starts`, within limits for each subset, and then all multiplied by `factor`.
  Enumeration enumerate(int max_subsets, int total_starts, int factor);
  /// Null if there is only one patch, or there are too many.
  IsolatedPatches* isolated_patches();
  bool has_one_stable_state();

  void assemble_from_nothing(bool will_go_on);
  double enclosure_budget() const;
  /// Returns whether that has found all states.
  bool enclose(SearchGoal goal);
  /// Converges from the middle of each box, and returns whether that has succeeded in all.
  bool take_in_boxes(const std::vector<proof::DensityBox>& boxes, bool hold_roots,
                     std::vector<State<double>>& invadable);
  void search_for_alternatives();
  void begin(Phase phase);
  void try_subsets();
  void start_from_isolated_patches();
  void leave_saddles();
  void push_each();
  void go_on_while_finding(bool is_affordable);
  void add_mirror_images();

  /// Counts a start, and tells the observer. `kind` says in words where it begins.
  void begin_start(std::string_view kind);
  double budget();
  /// Returns false if it has left some out, for want of budget or of room for states.
  bool try_starts(const StartList& starts);
  RelaxOptions options_for(const Start& start, bool direct, bool has_answer) const;
  /// Announces the first start of several kinds, as they will be if the end of the first assembly proves stable.
  void expect_first_starts(const Attempt& first);
  void expect(Phase phase, const Start& start, bool has_answer);
  void expect(Phase phase, const std::vector<double>& densities, const RelaxOptions& options);
  Attempt make_or_fetch(const std::vector<double>& densities, const RelaxOptions& options);
  /// Takes in what an attempt has found, and returns whether its relaxation converged.
  bool take_in(Attempt attempt);
  /// The rest of that, once its path is among the visited states. If `learning`, the density scales are taken from
  /// that.
  void conclude(Attempt& attempt, bool learning);
  /// Adds an uninvadable state to the answers if it is new. `Solver::assess_in_double` has returned `is_settled`.
  void add(AssessedEquilibrium<double>& assessed, bool is_settled);

  Solver& solver_;
  PatchAlone patch_alone_;
  SearchOptions options_;
  std::unique_ptr<IsolatedPatches> isolated_;
  std::optional<proof::Enumerator> enumerator_;  // made when first needed
  parallel::Pool<Replica> own_replicas_;
  parallel::Pool<Replica>* replicas_ = &own_replicas_;  // a replica uses those of its original

  // The state of the current run.
  AssessedEquilibria* answers_ = nullptr;
  std::optional<DensityScales> scales_;
  std::vector<double> axes_;  // the parameters at which it began
  VisitedStates visited_;
  SearchRecord record_;
  std::optional<proof::EnclosedEquilibria> enclosed_;
  std::vector<State<double>> saddles_;  // the uninvadable states that are unstable to a real mode
  model::Dissipativity dissipativity_ = model::Dissipativity::not_shown;
  int repeats_in_multiprecision_ = 0;
  Phase phase_ = Phase::first;
  double work_in_phase_ = 0;
  double work_in_run_ = 0;
  double work_of_first_ = 0;                     // the assembly from the empty state
  std::atomic<std::thread::id> waiting_thread_;  // the one that runs this search, while it waits for an attempt
  std::list<Expected> expected_;
};

}  // namespace metacoex::equilibrium

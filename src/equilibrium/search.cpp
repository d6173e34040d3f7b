#include "equilibrium/search.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "linalg/scatter.hpp"

namespace metacoex::equilibrium {
namespace {

/// Multiples of a typical density. An Allee threshold lies above it, and too high a start eats its own resource out.
constexpr std::array<double, 5> ladder{3, 30, 10, 1e3, 1e5};
constexpr int most_patches_alone = 32;

bool is_attractor(const Finding<double>& finding) { return finding.assessment.status == Status::stable; }

}  // namespace

struct Search::Patch {
  explicit Patch(std::shared_ptr<const model::Equations> equations, const SearchOptions& options)
      : landscape(std::move(equations)), solver(landscape, {1e-4}), search(solver, {}, options) {}

  model::Landscape landscape;
  Solver solver;
  Search search;
};

Search::Search(Solver& solver, PatchAlone patch_alone, SearchOptions options)
    : solver_(solver), patch_alone_(std::move(patch_alone)), options_(options) {}

Search::~Search() = default;

SearchRecord Search::run(Findings& answers) {
  answers_ = &answers;
  record_ = {};
  visited_.clear();
  scales_.emplace(solver_);
  assemble_from_nothing();
  start_with_everything();
  start_with_each_alone();
  start_from_isolated_patches();
  // Each new state gets half of what is left, so that the first ones are tried best.
  Findings pushed;
  for (int budget = options_.pushes; budget > 0; budget /= 2) {
    const auto next =
        std::find_if(answers.begin(), answers.end(), [&](const auto& known) { return !contains(pushed, known.state); });
    if (next == answers.end()) break;
    push_around(pushed.emplace_back(*next), budget);
  }
  return record_;
}

void Search::assemble_from_nothing() {
  ++record_.starts;
  basis_.assign(solver_.system.equations().entries(), 0);
  trial_.state = state_from<double>(solver_.system, basis_);
  if (solver_.relax_patiently(trial_.state)) assemble(true);
}

void Search::assemble(bool learning) {
  const auto is_new = [&](const State<double>& state) {
    if (std::any_of(visited_.begin(), visited_.end(), [&](const auto& known) { return is_near(known, state); }))
      return false;
    // Assembly may come back to a state of its own path, to try again with more care.
    path_.push_back(state);
    return true;
  };
  path_.clear();
  const AssemblyOutcome outcome = solver_.assemble(trial_.state, trial_.assessment, is_new);
  if (outcome == AssemblyOutcome::uninvadable) solver_.offer(trial_, *answers_);
  if (learning) learn_from_path();
  visited_.insert(visited_.end(), path_.begin(), path_.end());
}

void Search::learn_from_path() {
  for (const State<double>& state : path_) scales_->learn_residents(state);
  solver_.system.to_densities(path_.back(), basis_);
  Assessment<double> assessment;
  for (State<double> state : {path_.back(), path_.front()}) {
    if (!solver_.newton.correct(state)) continue;
    solver_.stability.assess_invasion(state, assessment);
    scales_->learn_absent(state, assessment);
  }
}

/// `excess` is how far above its typical density the start may be, and so may fall without collapsing.
void Search::try_start(const std::vector<double>& densities, double excess) {
  if (count(*answers_) >= options_.max_states) {
    record_.truncated = true;
    return;
  }
  ++record_.starts;
  trial_.state = state_from<double>(solver_.system, densities);
  RelaxOptions options;
  options.drop_depth += std::log(excess);
  // While nothing has been found, a start is worth more patience, and even a saddle is an answer.
  options.max_steps = answers_->empty() ? options.max_steps : 300;
  if (answers_->empty() ? solver_.relax_patiently(trial_.state, options)
                        : solver_.relaxation.relax(trial_.state, options)) {
    assemble(visited_.empty());
  }
}

void Search::start_with_everything() {
  const int members = count(solver_.system.equations().members);
  std::vector<double> densities(basis_.size());
  for (int start = 0; start < options_.scattered_starts; ++start) {
    // In turn: all alike; members scattered; members and patches scattered. Each round spans more decades.
    const int round = start / 3;
    const double level = round == 0 ? 0.3 : std::pow(round % 2 == 0 ? 0.1 : 10, (round + 1) / 2);
    const double spread = start % 3 == 0 ? 0.01 : 3 + round;
    for (int entry = 0; entry < count(densities); ++entry) {
      const double draw =
          linalg::scatter((std::uint64_t{1} << 32U) * start + (start % 3 == 1 ? entry % members : entry));
      densities[entry] = scales_->of_entry(entry) * (start % 3 == 0 ? level : std::max(1.0, std::sqrt(level))) *
                         std::exp(spread * (draw - 0.5));
    }
    try_start(densities, std::max(1.0, level) * std::exp(spread / 2));
  }
}

void Search::start_with_each_alone() {
  const std::vector<model::Member>& members = solver_.system.equations().members;
  int starts = 0;
  for (int lone = 0; lone < count(members); ++lone) {
    if (!members[lone].is_species || ++starts > options_.lone_starts) continue;
    std::vector<double> densities(basis_.size());
    for (int entry = 0; entry < count(densities); ++entry) {
      const int member = entry % count(members);
      if (member == lone || !members[member].is_species) densities[entry] = scales_->of_entry(entry);
    }
    try_start(densities);
  }
}

// Weak dispersal keeps every combination of the patches' own stable states.
void Search::start_from_isolated_patches() {
  const int patches = solver_.system.equations().patches;
  if (!patch_alone_ || options_.combinations == 0 || patches == 1 || patches > most_patches_alone) return;
  std::vector<std::vector<std::vector<double>>> choices(patches);
  double combinations = 1;
  for (int patch = 0; patch < patches; ++patch) {
    if (patch == count(patches_)) patches_.push_back(std::make_unique<Patch>(patch_alone_(patch), options_));
    Patch& alone = *patches_[patch];
    alone.landscape.move_to(solver_.system.landscape().axes());
    Findings own;
    alone.search.run(own);
    if (own.empty()) return;
    if (std::none_of(own.begin(), own.end(), is_attractor)) own.resize(1);
    for (const Finding<double>& finding : own)
      alone.solver.system.to_densities(finding.state, choices[patch].emplace_back());
    combinations *= count(own);
  }
  const bool all = combinations <= options_.combinations;
  for (int start = 0; start < std::min<double>(combinations, options_.combinations); ++start) {
    std::vector<double> densities;
    int rest = start;
    for (const auto& own : choices) {
      const double draw = (linalg::scatter((std::uint64_t{1} << 32U) * start + densities.size()) + 1) / 2;
      const std::vector<double>& chosen = own[all ? rest % count(own) : static_cast<int>(draw * count(own))];
      rest /= count(own);
      densities.insert(densities.end(), chosen.begin(), chosen.end());
    }
    try_start(densities);
  }
  record_.truncated = record_.truncated || (!all && answers_->size() > 2);
}

void Search::push_around(const Finding<double>& finding, int budget) {
  std::vector<double> base;
  solver_.system.to_densities(finding.state, base);
  const int members = count(solver_.system.equations().members);
  const int last_start = record_.starts + budget;
  const auto push = [&](double excess, const auto& change) {
    if (record_.starts >= last_start) return;
    std::vector<double> densities = base;
    change(densities);
    try_start(densities, excess);
  };

  const std::vector<Pattern>& absent = finding.state.support->populations->absent;
  std::vector<int> order(absent.size());
  std::iota(order.begin(), order.end(), 0);
  const auto closeness = [&](int i) { return std::fmax(finding.assessment.growth[i].value, -infinity); };
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return closeness(a) > closeness(b); });
  const auto add = [&](int population, double multiple, std::vector<double>& densities) {
    for (const Pattern::Site& site : absent[population].sites)
      densities[site.entry] = multiple * scales_->of_entry(site.entry);
  };
  for (const double multiple : ladder) {
    if (order.size() > 1) {  // partners that need each other
      push(multiple, [&](auto& densities) {
        for (const int i : order) add(i, multiple, densities);
      });
    }
    for (const int i : order) push(multiple, [&](auto& densities) { add(i, multiple, densities); });
    for (int member = 0; member < members && multiple > 10; ++member) {
      if (!finding.state.support->kernel->members[member].is_present) continue;
      for (const double factor : {multiple, 1 / multiple}) {
        push(multiple, [&](auto& densities) {
          for (int entry = member; entry < count(densities); entry += members) densities[entry] *= factor;
        });
      }
    }
  }
}

}  // namespace metacoex::equilibrium

#include "equilibrium/grid.hpp"

#include <algorithm>
#include <array>
#include <deque>

namespace metacoex::equilibrium {
namespace {

class GridSolver {
 public:
  GridSolver(Solver& solver, Search& search, const std::vector<double>& xs, const std::vector<double>& ys)
      : solver_(solver),
        search_(search),
        xs_(xs),
        ys_(ys),
        width_(count(xs)),
        searched_(xs.size() * std::max<std::size_t>(ys.size(), 1)) {
    result_.cells.resize(searched_.size());
  }

  /// Row by row, each cell from the one before it.
  void scan(const GridOptions& options) {
    for (int cell = 0; cell < cells(); ++cell) {
      const int from = cell % width_ == 0 ? cell - width_ : cell - 1;
      if (from >= 0 && !at(from).empty()) carry(at(from)[0], cell, true);
      if (at(cell).empty()) search(cell);
      if (options.progress && (cell + 1) % width_ == 0) options.progress(cell + 1, cells());
    }
    for (int cell = 0; cell < cells(); ++cell) enqueue(cell);
  }

  void search_subgrid(int per_axis) {
    const auto spaced = [&](int points) {
      const int chosen = std::min(per_axis, points);
      std::vector<int> places(chosen, points / 2);
      for (int i = 0; i < chosen && chosen > 1; ++i) {
        places[i] = static_cast<int>(std::lround(i * (points - 1.0) / (chosen - 1)));
      }
      return places;
    };
    for (const int row : spaced(cells() / width_)) {
      for (const int column : spaced(width_)) search(row * width_ + column);
    }
  }

  /// Carries every state to the neighbours that do not evidently have it, until nothing new appears.
  void flood() {
    for (; !queue_.empty(); queue_.pop_front()) {
      const int cell = queue_.front();
      queued_[cell] = false;
      const int column = cell % width_;
      for (const int next :
           {column > 0 ? cell - 1 : -1, column + 1 < width_ ? cell + 1 : -1, cell - width_, cell + width_}) {
        if (next < 0 || next >= cells() || continues(at(cell), at(next))) continue;
        for (const Finding<double>& finding : at(cell)) carry(finding, next, false);
      }
    }
  }

  bool has_alternatives() const {
    return std::any_of(result_.cells.begin(), result_.cells.end(), [](const Findings& cell) {
      return cell.size() != 1 || cell[0].assessment.status == Status::unstable;
    });
  }

  GridResult take_result() { return std::move(result_); }

 private:
  static constexpr int max_states = 256;

  int cells() const { return count(result_.cells); }
  Findings& at(int cell) { return result_.cells[cell]; }
  void move_to(int cell) {
    const std::array point{xs_[cell % width_], ys_.empty() ? 0 : ys_[cell / width_]};
    solver_.system.landscape().move_to({point.data(), ys_.empty() ? 1U : 2U});
  }

  void enqueue(int cell) {
    queued_.resize(cells());
    if (!queued_[cell]) queue_.push_back(cell);
    queued_[cell] = true;
  }

  static bool continues(const Findings& here, const Findings& there) {
    constexpr double evidently_same = 0.4;
    return here.size() == 1 && there.size() == 1 && here[0].assessment.status == there[0].assessment.status &&
           is_near(here[0].state, there[0].state, evidently_same);
  }

  void search(int cell) {
    if (searched_[cell]) return;
    searched_[cell] = true;
    ++result_.searched_cells;
    move_to(cell);
    result_.truncated = search_.run(at(cell)).truncated || result_.truncated;
    enqueue(cell);
  }

  void carry(const Finding<double>& source, int cell, bool scanning) {
    if (count(at(cell)) >= max_states) {
      result_.truncated = true;
      return;
    }
    move_to(cell);
    State<double>& state = trial_.state;
    const auto restart = [&] {
      state = source.state;
      rebase(solver_.system, state);
    };
    restart();
    if (scanning && state.support == source.state.support) extrapolate(cell, state);
    if (!solver_.newton.correct(state)) {
      restart();
      if (!solver_.relax_patiently(state)) return search(cell);
    }
    if (contains(at(cell), state)) return;
    if (solver_.assemble(state, trial_.assessment) != AssemblyOutcome::uninvadable) return search(cell);
    const std::optional<Status> status = solver_.offer(trial_, at(cell));
    if (!status) return;
    if (!scanning && contains(at(cell), state)) enqueue(cell);
    // Where a state has just lost its stability, others may have split off from it.
    if (*status != Status::stable && *status != Status::neutral && source.assessment.status != *status) search(cell);
  }

  // Polynomial extrapolation of log y along the row: the n-th difference is taken to be zero.
  void extrapolate(int cell, State<double>& state) {
    constexpr int highest_order = 5;
    std::array<const double*, highest_order> earlier{};
    int order = 0;
    for (; order < std::min(highest_order, cell % width_); ++order) {
      const Findings& before = at(cell - 1 - order);
      if (before.size() != 1 || before[0].state.support != state.support) break;
      earlier[order] = before[0].state.totals.data();
    }
    for (int i = 0; i < count(state.totals) && order > 1; ++i) {
      std::array<double, highest_order> ratios{};
      for (int k = 0; k < order; ++k) ratios[k] = earlier[k][i];
      double change = 1;
      for (int difference = 1; difference < order; ++difference) {
        for (int k = 0; k + difference < order; ++k) ratios[k] /= ratios[k + 1];
        change *= ratios[0];
      }
      if (change > 0.25 && change < 4) state.totals[i] *= change;
    }
  }

  Solver& solver_;
  Search& search_;
  const std::vector<double>& xs_;
  const std::vector<double>& ys_;
  int width_;
  std::vector<bool> searched_, queued_;
  std::deque<int> queue_;
  Finding<double> trial_;
  GridResult result_;
};

}  // namespace

GridResult solve_grid(Solver& solver, Search& search, const std::vector<double>& xs, const std::vector<double>& ys,
                      const GridOptions& options) {
  const int entries = solver.system.equations().entries();
  const int per_axis = options.searches_per_axis > 0 ? options.searches_per_axis
                       : entries <= 2                ? 41
                       : entries <= 4                ? 14
                       : entries <= 32               ? 6
                                                     : 4;
  GridSolver grid(solver, search, xs, ys);
  grid.scan(options);
  grid.search_subgrid(per_axis);
  grid.flood();
  if (options.searches_per_axis == 0 && grid.has_alternatives()) {
    grid.search_subgrid(std::min(3 * per_axis - 2, 41));
    grid.flood();
  }
  return grid.take_result();
}

}  // namespace metacoex::equilibrium

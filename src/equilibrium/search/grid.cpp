#include "equilibrium/search/grid.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/observation.hpp"
#include "equilibrium/newton/descriptions.hpp"

namespace metacoex::equilibrium {
namespace {

// The controls of the grid. All are tuned.
constexpr int most_searches_per_axis = 41;
constexpr int dense_subgrid_factor = 3;  // the dense subgrid divides each gap of the usual one into this many
constexpr int most_entries_for_densest_search = 16;
constexpr int max_states_per_cell = 256;
constexpr int shortest_piece = 16;  // cells, when a line is cut into pieces
constexpr int most_pieces_in_line = 64;
constexpr int highest_order = 5;             // the most earlier cells from which a state is extrapolated
constexpr double largest_extrapolation = 4;  // a density that would change by this factor or more is left as it is

/// For systems of up to so many entries, the cells that are searched along each axis.
constexpr std::array<std::pair<int, int>, 3> searches_by_entries{{{2, most_searches_per_axis}, {4, 14}, {32, 6}}};
constexpr int least_searches_per_axis = 4;

int usual_searches_per_axis(int entries) {
  for (const auto& [most_entries, searches] : searches_by_entries) {
    if (entries <= most_entries) return searches;
  }
  return least_searches_per_axis;
}

bool evidently_continues(const AssessedEquilibria& here, const AssessedEquilibria& there) {
  return here.size() == 1 && there.size() == 1 && here[0].assessment.status == there[0].assessment.status &&
         is_near(here[0].state, there[0].state, evidently_same);
}

std::vector<int> evenly_spaced(int points, int wanted) {
  const int chosen = std::min(wanted, points);
  std::vector<int> places(chosen, points / 2);
  for (int i = 0; i < chosen && chosen > 1; ++i)
    places[i] = static_cast<int>(std::lround(i * (points - 1.0) / (chosen - 1)));
  return places;
}

}  // namespace

void Grid::move_to(int cell, model::ModelAtParameters& model) const {
  const std::array point{xs[cell % width()], ys.empty() ? 0 : ys[cell / width()]};
  model.move_to({point.data(), ys.empty() ? 1U : 2U});
}

Subgrids::Subgrids(int asked, int entries)
    : usual(asked > 0 ? asked : usual_searches_per_axis(entries)),
      dense(asked > 0 ? 0 : std::min(dense_subgrid_factor * (usual - 1) + 1, most_searches_per_axis)) {}

Subgrids Subgrids::for_map(int asked, const model::Equations& equations) {
  Subgrids subgrids(asked, equations.entries());
  if (asked == 0 && proof::has_linear_rates(equations) && equations.entries() <= most_entries_for_densest_search)
    subgrids.dense = most_searches_per_axis;
  return subgrids;
}

std::vector<int> subgrid_cells(const Grid& grid, Rows rows, int per_axis) {
  std::vector<int> cells;
  for (const int row : evenly_spaced(grid.height(), per_axis)) {
    if (row < rows.first || row >= rows.end) continue;
    for (const int column : evenly_spaced(grid.width(), per_axis)) cells.push_back(row * grid.width() + column);
  }
  return cells;
}

GridSolver::GridSolver(Search& search, const Grid& grid, Rows rows)
    : GridSolver(search, grid, rows.first * grid.width(), rows.end * grid.width()) {}

GridSolver::GridSolver(Search& search, const Grid& grid, int first, int end)
    : solver_(search.solver()),
      search_(search),
      grid_(grid),
      width_(grid.width()),
      first_(first),
      end_(end),
      cells_(end - first) {}

void GridSolver::search_subgrid(int per_axis) {
  search_all(subgrid_cells(grid_, {first_ / width_, end_ / width_}, per_axis));
  propagate_states();
}

bool GridSolver::solve(const Subgrids& subgrids, const std::function<void(long)>& on_cell) {
  scan(on_cell);
  search_subgrid(subgrids.usual);
  if (subgrids.dense == 0 || !has_alternatives()) return false;
  search_subgrid(subgrids.dense);
  return true;
}

template <class Work>
GridSolver::Piece GridSolver::work_on(Search& own, int first, int end, const Work& work) const {
  GridSolver piece(own, grid_, first, end);
  std::copy_n(cells_.begin() + first - first_, end - first, piece.cells_.begin());
  piece.keeps_passed_states = keeps_passed_states;
  work(piece);
  return {std::move(piece.cells_), piece.truncated_};
}

void GridSolver::take_in(int first, Piece piece) {
  truncated_ = truncated_ || piece.truncated;
  for (int cell = first; Cell & found : piece.cells) {
    found.is_queued = record_of(cell).is_queued;
    record_of(cell++) = std::move(found);
  }
}

/// The cells are cut into pieces, which are the rows if there are several. Each piece's first cell starts from that of
/// the piece before. Then the pieces are independent, and in each a cell starts from the one before it.
void GridSolver::scan(const std::function<void(long)>& on_cell) {
  const int length = grid_.ys.empty() ? std::max(shortest_piece, width_ / most_pieces_in_line) : width_;
  if (first_ > 0) begin_band();
  for (int cell = first_; cell < end_; cell += length) scan_cell(cell, cell - length);
  const auto end_of = [&](int part) { return std::min(end_, first_ + (part + 1) * length); };
  const auto scan_piece = [&](int part, Search& own) {
    return work_on(own, first_ + part * length, end_of(part), [](GridSolver& piece) {
      for (int cell = piece.first_ + 1; cell < piece.end_; ++cell) piece.scan_cell(cell, cell - 1);
    });
  };
  search_.for_each_part((end_ - first_ + length - 1) / length, scan_piece, [&](int part, Piece piece) {
    take_in(first_ + part * length, std::move(piece));
    if (on_cell) on_cell(end_of(part) - first_);
  });
  for (int cell = first_; cell < end_; ++cell) enqueue(cell);
}

void GridSolver::scan_cell(int cell, int from) {
  if (from >= first_ && !at(from).empty()) {
    carry(at(from)[0], cell, true);
    if (from == cell - 1) record_of(from).is_passed_on = at(from)[0].assessment.status == Status::stable;
  }
  if (at(cell).empty()) search(cell);
}

void GridSolver::search_all(std::vector<int> cells) {
  std::erase_if(cells, [&](int cell) { return record_of(cell).is_searched; });
  const auto search_one = [&](int part, Search& own) {
    return work_on(own, cells[part], cells[part] + 1, [](GridSolver& piece) { piece.search(piece.first_); });
  };
  search_.for_each_part(count(cells), search_one, [&](int part, Piece piece) {
    take_in(cells[part], std::move(piece));
    enqueue(cells[part]);
  });
}

/// A band's first cell has no row below it to start from, so it is searched, but only until a stable state is found.
void GridSolver::begin_band() {
  grid_.move_to(first_, solver_.system.model());
  const SearchRecord record = search_.run(at(first_), SearchGoal::one_stable_state);
  cells_[0].is_searched = record.starts > 1;
  truncated_ = record.truncated;
}

void GridSolver::propagate_states() {
  for (; !queue_.empty(); queue_.pop_front()) {
    const int cell = queue_.front();
    record_of(cell).is_queued = false;
    const int column = cell % width_;
    for (const int next :
         {column > 0 ? cell - 1 : -1, column + 1 < width_ ? cell + 1 : -1, cell - width_, cell + width_}) {
      if (next < first_ || next >= end_ || evidently_continues(at(cell), at(next))) continue;
      for (int i = next == cell + 1 && record_of(cell).is_passed_on ? 1 : 0; i < count(at(cell)); ++i)
        carry(at(cell)[i], next, false);
    }
  }
}

std::vector<int> GridSolver::searched_cells() const {
  std::vector<int> found;
  for (int cell = first_; cell < end_; ++cell) {
    if (cells_[cell - first_].is_searched) found.push_back(cell);
  }
  return found;
}

bool GridSolver::has_alternatives() const {
  return std::any_of(cells_.begin(), cells_.end(), [&](const Cell& cell) {
    return solver_.number_of_states(cell.states) != 1 || cell.states[0].assessment.status == Status::unstable;
  });
}

void GridSolver::enqueue(int cell) {
  if (!std::exchange(record_of(cell).is_queued, true)) queue_.push_back(cell);
}

void GridSolver::search(int cell) {
  if (record_of(cell).is_searched) return;
  count_as_searched(cell);
  grid_.move_to(cell, solver_.system.model());
  truncated_ = search_.run(at(cell), keeps_passed_states ? SearchGoal::nearby_states : SearchGoal::uninvadable_states)
                   .truncated ||
               truncated_;
  if (keeps_passed_states) passed_at(cell) = search_.visited();
  enqueue(cell);
}

void GridSolver::carry(const AssessedEquilibrium<double>& source, int cell, bool scanning) {
  check_cancelled();
  if (count(at(cell)) >= max_states_per_cell) {
    truncated_ = true;
    return;
  }
  grid_.move_to(cell, solver_.system.model());
  METACOEX_TRACE("grid", "carries {} to cell {}{}", describe_state(solver_.system, source.state), cell,
                 model::at_axes(solver_.system.equations(), solver_.system.model().axes()));
  State<double>& state = trial_.state;
  const auto restart = [&] {
    state = source.state;
    rebase(solver_.system, state);
  };
  restart();
  // From a state that double cannot pin down, its Newton's method would wander off.
  if (source.ill_posed && source.assessment.status == Status::stable) {
    trial_.ill_posed = true;
    solver_.assess_in_multiprecision(trial_, OnInvasion::follow);
    if (trial_.assessment.status == Status::stable) {
      if (!solver_.is_known(at(cell), state) && add_answer(at(cell), trial_) && !scanning) enqueue(cell);
      return;
    }
    restart();
  }
  if (scanning && same_support(*state.support, *source.state.support)) extrapolate(cell, state);
  if (!solver_.newton.correct(state)) {
    restart();
    if (!solver_.relax_with_retries(state)) return search(cell);
  }
  if (solver_.is_known(at(cell), state)) return;
  if (solver_.assemble(state, trial_.assessment) != AssemblyOutcome::uninvadable) return search(cell);
  const std::optional<Status> status = solver_.assess_and_add(trial_, at(cell));
  if (!status) return;
  if (!scanning && contains(at(cell), state)) enqueue(cell);
  // Where a state has just lost its stability, others may have split off from it.
  if (*status != Status::stable && *status != Status::neutral && source.assessment.status != *status) search(cell);
}

// Polynomial extrapolation of log y along the row: the n-th difference is taken to be zero.
void GridSolver::extrapolate(int cell, State<double>& state) {
  std::array<const double*, highest_order> earlier{};
  int order = 0;
  for (; order < std::min({highest_order, cell % width_, cell - first_}); ++order) {
    const AssessedEquilibria& before = at(cell - 1 - order);
    if (before.size() != 1 || !same_support(*before[0].state.support, *state.support)) break;
    earlier[order] = before[0].state.totals.data();
  }
  for (int i = 0; i < count(state.totals) && order > 1; ++i) {
    // With r the ratios of neighbours, the change is r0, r0^2/r1, r0^3 r2/r1^3 or r0^4 r2^4/(r1^6 r3).
    std::array<double, highest_order - 1> r{};
    for (int k = 0; k + 1 < order; ++k) r[k] = earlier[k][i] / earlier[k + 1][i];
    const auto square = [](double x) { return x * x; };
    const double change = order == 2   ? r[0]
                          : order == 3 ? square(r[0]) / r[1]
                          : order == 4 ? square(r[0]) * r[0] * r[2] / (square(r[1]) * r[1])
                                       : square(square(r[0] * r[2])) / (square(square(r[1]) * r[1]) * r[3]);
    if (change > 1 / largest_extrapolation && change < largest_extrapolation) state.totals[i] *= change;
  }
}

GridResult solve_grid(Search& search, const std::vector<double>& xs, const std::vector<double>& ys,
                      const GridOptions& options) {
  const Grid grid{xs, ys};
  GridSolver whole(search, grid, {0, grid.height()});
  whole.keeps_passed_states = options.keeps_passed_states;
  whole.at(0) = options.first_cell;
  if (!options.first_cell.empty()) whole.count_as_searched(0);
  const model::Equations& equations = search.solver().system.equations();
  const Subgrids subgrids(options.searches_per_axis, equations.entries());
  const int densest = Subgrids::for_map(options.searches_per_axis, equations).dense;
  if (whole.solve(subgrids, options.progress) && densest > subgrids.dense) {
    whole.keeps_passed_states = false;  // the invadable states would cost many times as much
    whole.search_subgrid(densest);
  }
  GridResult result{{}, count(whole.searched_cells()), whole.is_truncated()};
  for (int cell = 0; cell < grid.width() * grid.height(); ++cell) {
    result.cells.push_back(std::move(whole.at(cell)));
    if (options.keeps_passed_states) result.passed.push_back(std::move(whole.passed_at(cell)));
  }
  return result;
}

}  // namespace metacoex::equilibrium

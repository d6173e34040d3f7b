#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "equilibrium/search/search.hpp"

namespace metacoex::equilibrium {

/// The points of a model's one or two axes. Cells are numbered with x running fastest.
struct Grid {
  int width() const { return count(xs); }
  int height() const { return std::max(count(ys), 1); }
  void move_to(int cell, model::ModelAtParameters& model) const;

  std::vector<double> xs, ys;
};

/// Some rows of a grid, up to but without the last.
struct Rows {
  int first = 0, end = 0;
};

/// The number of cells along each axis at which the full search runs.
struct Subgrids {
  /// If `asked` is 0 the numbers are chosen, and a smaller system gets more.
  Subgrids(int asked, int entries);
  /// The same, but with the densest second search if the model's equilibria can all be enclosed in a few milliseconds.
  static Subgrids for_map(int asked, const model::Equations& equations);

  int usual = 0;
  int dense = 0;  // if some cell has several stable states or none; 0 for no second search
};

/// The cells of a subgrid that lie in these rows.
std::vector<int> subgrid_cells(const Grid& grid, Rows rows, int per_axis);

/// Totals this near at neighbouring cells, on the same support and with the same status, are taken to be one state.
/// It is a tolerance for `is_near`. Tuned.
inline constexpr double evidently_same = 0.4;

/// The uninvadable equilibria in some rows of a grid. It searches widely at a coarse subgrid and wherever a state is
/// lost, and carries each state that it finds from cell to cell for as long as it lasts.
class GridSolver {
 public:
  GridSolver(Search& search, const Grid& grid, Rows rows);

  /// Returns whether it also searched the dense subgrid. `on_cell` is told how many cells have been scanned.
  bool solve(const Subgrids& subgrids, const std::function<void(long)>& on_cell = {});

  /// Runs the full search at this many cells along each axis, and carries what it finds to their neighbours.
  void search_subgrid(int per_axis);
  /// Follows a state from nearby to a cell, and adds it there if it is new.
  void carry(const AssessedEquilibrium<double>& source, int cell) { carry(source, cell, false); }
  /// Runs the full search at a cell, unless it has been searched.
  void search(int cell);
  void count_as_searched(int cell) { record_of(cell).is_searched = true; }
  /// Carries every new state to the neighbours that do not evidently have it, until nothing new appears.
  void propagate_states();

  /// Empty if no uninvadable equilibrium was found.
  AssessedEquilibria& at(int cell) { return record_of(cell).states; }
  /// The equilibria that the search at a cell has passed through.
  std::vector<State<double>>& passed_at(int cell) { return record_of(cell).passed; }
  std::vector<int> searched_cells() const;
  /// Whether some cell has several states, or none, or only an unstable one.
  bool has_alternatives() const;
  bool is_truncated() const { return truncated_; }

  bool keeps_passed_states = false;

 private:
  struct Cell {
    AssessedEquilibria states;
    std::vector<State<double>> passed;  // by the search, if `keeps_passed_states`
    bool is_searched = false;
    bool is_queued = false;
    bool is_passed_on = false;  // whether the scan has carried its first state, a stable one, to the right
  };
  /// What the work on some consecutive cells has led to.
  struct Piece {
    std::vector<Cell> cells;
    bool truncated = false;
  };

  /// For the cells from `first` up to `end`.
  GridSolver(Search& search, const Grid& grid, int first, int end);

  Cell& record_of(int cell) { return cells_[cell - first_]; }
  /// Calls work(solver) with a solver of its own for the cells from `first` up to `end`. It changes nothing here.
  template <class Work>
  Piece work_on(Search& own, int first, int end, const Work& work) const;
  void take_in(int first, Piece piece);
  void scan(const std::function<void(long)>& on_cell);
  void scan_cell(int cell, int from);
  void search_all(std::vector<int> cells);
  void begin_band();
  void enqueue(int cell);
  void carry(const AssessedEquilibrium<double>& source, int cell, bool scanning);
  void extrapolate(int cell, State<double>& state);

  Solver& solver_;
  Search& search_;
  const Grid& grid_;
  int width_, first_, end_;
  std::vector<Cell> cells_;
  std::deque<int> queue_;
  AssessedEquilibrium<double> trial_;
  bool truncated_ = false;
};

struct GridOptions {
  int searches_per_axis = 0;  // 0 to choose
  std::function<void(long scanned)> progress;
  AssessedEquilibria first_cell{};  // the states of cell 0, if it has already been searched
  bool keeps_passed_states = false;
};

struct GridResult {
  std::vector<AssessedEquilibria> cells;
  int searched_cells = 0;
  bool truncated = false;
  std::vector<std::vector<State<double>>> passed{};  // by cell, if they were to be kept
};

/// Solves all rows of a grid with one `GridSolver`.
GridResult solve_grid(Search& search, const std::vector<double>& xs, const std::vector<double>& ys,
                      const GridOptions& options);

}  // namespace metacoex::equilibrium

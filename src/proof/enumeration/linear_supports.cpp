#include "proof/enumeration/linear_supports.hpp"

#include <atomic>
#include <deque>
#include <tuple>

#include "core/observation.hpp"
#include "parallel/team.hpp"
#include "proof/enumeration/tableau.hpp"

namespace metacoex::proof {
namespace {

// All of these are tuned.
constexpr double least_own_pivot = 0.05;  // relative to the largest entry of its row
constexpr int decisions_in_task = 6;      // the first decisions, which divide the work among threads
constexpr int least_unknowns_for_tasks = 14;
constexpr int most_work_per_support = 14;  // on average over all; about twice what weak competitors take
constexpr int overhead_per_column = 2;     // in interval operations
constexpr double rows_per_operation = 8;   // since they share a vector

/// With w = -(r + A x), an equilibrium has x_k = 0 or w_k = 0 for each k: a linear complementarity problem. Each
/// decision is a linear equation that eliminates one x, so a support costs little more than its neighbour (Murty 1988).
/// A subtree is ruled out by a row that cannot be zero, or cannot be at least zero, while the remaining x are at least
/// zero.
class PivotTree {
 public:
  PivotTree(const LinearRates& rates, const ModelAtPoint& point, Sought sought) : size_(count(rates.intrinsic)) {
    Level& first = levels_.emplace_back(Level{Tableau(size_), {}, {}, {}});
    first.must_not_be_negative.assign(first.tableau.padded_rows(), sought == Sought::uninvadable ? 1 : 0);
    for (int i = 0; i < size_; ++i) {
      first.row_variables.push_back(size_ + i);
      first.columns.push_back(i);
      first.tableau.set(i, size_, -point.coefficients[rates.intrinsic[i]]);
      for (const auto& [j, node] : rates.interactions[i])
        first.tableau.set(i, j, (i == j ? -0.5 : -1.0) * point.coefficients[node]);
    }
  }

  struct Part {
    unsigned first_decisions;  // bit k says whether x_k is positive
    int fixed;                 // how many of them there are
    int largest_size;
    double budget;
  };

  /// The result's `largest_size` is set if that has left anything out. Its work exceeds the budget if that has.
  LinearSupports explore(const Part& part) && {
    part_ = part;
    decide(0, 0);
    return std::move(found_);
  }

 private:
  /// Each row gives a variable as a constant plus multiples of the x that remain, whose indices are the columns.
  struct Level {
    Tableau tableau;
    std::vector<int> row_variables;            // k for x_k, size + k for w_k
    std::vector<double> must_not_be_negative;  // by row, as 1 or 0
    std::vector<int> columns;
  };

  /// The column of an entry that is certainly not zero, or -1. Taking x_k for w_k leaves the later x as columns, where
  /// setting them to zero costs nothing.
  static int choose_pivot(const Level& level, int row, int k) {
    int best = -1;
    double largest = 0;
    for (const int column : level.columns) {
      const double size = level.tableau.least_size(row, column) * (column <= k ? 1 : least_own_pivot);
      if (size > largest) std::tie(best, largest) = std::pair(column, size);
    }
    return best;
  }

  void set_to_zero(int variable, int k, int depth) {
    Level& level = levels_[depth];
    if (const auto column = std::find(level.columns.begin(), level.columns.end(), variable);
        column != level.columns.end()) {
      const auto place = column - level.columns.begin();
      level.columns.erase(column);
      decide(k + 1, depth);
      level.columns.insert(level.columns.begin() + place, variable);
      return;
    }
    const int row =
        std::find(level.row_variables.begin(), level.row_variables.end(), variable) - level.row_variables.begin();
    if (level.tableau.keeps_sign(row, level.columns, true) || level.tableau.keeps_sign(row, level.columns, false))
      return;
    const int pivot = choose_pivot(level, row, k);
    if (pivot < 0) return decide(k + 1, depth);  // the equation is not used, which loses no solution
    if (depth + 1 == count(levels_)) levels_.push_back(level);
    Level& next = levels_[depth + 1];
    (next.row_variables = level.row_variables)[row] = pivot;
    (next.must_not_be_negative = level.must_not_be_negative)[row] = 1;
    std::erase(next.columns = level.columns, pivot);
    next.tableau.eliminate(level.tableau, row, pivot, next.columns);
    found_.work += work_per_column() * count(level.columns);
    decide(k + 1, depth + 1);
  }

  double work_per_column() const { return overhead_per_column + size_ / rows_per_operation; }

  void decide(int k, int depth) {
    const Level& level = levels_[depth];
    found_.work += work_per_column();
    if (found_.work > part_.budget || level.tableau.has_negative_row(level.columns, level.must_not_be_negative)) return;
    if (k == size_) {
      found_.supports.push_back(residents_);
      found_.work += work_per_listed_support;
      return;
    }
    if (size_ - k > decisions_between_checks) check_cancelled();
    const auto is_allowed = [&](unsigned choice) {
      return k >= part_.fixed || (part_.first_decisions >> k & 1U) == choice;
    };
    if (is_allowed(0)) set_to_zero(k, k, depth);
    if (!is_allowed(1)) return;
    if (count(residents_) == part_.largest_size) {
      found_.largest_size = part_.largest_size;
      return;
    }
    residents_.push_back(k);
    set_to_zero(size_ + k, k, depth);
    residents_.pop_back();
  }

  static constexpr int decisions_between_checks = 12;
  static constexpr int work_per_listed_support = 5000;  // which keeps the list to what can be examined

  int size_;
  std::deque<Level> levels_;  // by the number of eliminations
  Part part_{};
  std::vector<int> residents_;
  LinearSupports found_;
};

LinearSupports explore_up_to(const PivotTree& tree, int unknowns, int largest_size, double budget) {
  const int fixed = unknowns < least_unknowns_for_tasks ? 0 : decisions_in_task;
  LinearSupports all;
  std::atomic<bool> is_spent = false;  // then no later result is used
  const auto explore = [&](int part, parallel::Runner /*runner*/) {
    return is_spent ? LinearSupports()
                    : PivotTree(tree).explore({static_cast<unsigned>(part), fixed, largest_size, budget});
  };
  parallel::for_each_part(1 << fixed, explore, [&](int part, const LinearSupports& found) {
    if (is_spent) return;
    all.supports.insert(all.supports.end(), found.supports.begin(), found.supports.end());
    if (found.largest_size) all.largest_size = found.largest_size;
    all.work += found.work;
    is_spent = all.work > budget;
    report_progress("parts of the subsets", part + 1, 1 << fixed);
  });
  return all;
}

}  // namespace

LinearSupports list_linear_supports(const LinearRates& rates, const ModelAtPoint& point, Sought sought, double budget) {
  const int unknowns = count(rates.intrinsic);
  const PivotTree tree(rates, point, sought);
  const bool may_afford_all = most_work_per_support * std::exp2(unknowns) < budget;
  LinearSupports best{{}, -1, 0};
  for (int size = may_afford_all ? unknowns : 1; best.largest_size && best.work < budget; ++size) {
    LinearSupports found = explore_up_to(tree, unknowns, size, budget - best.work);
    found.work += best.work;
    best.work = found.work;
    if (found.work <= budget) best = std::move(found);
  }
  std::stable_sort(best.supports.begin(), best.supports.end(),
                   [](const auto& a, const auto& b) { return a.size() < b.size(); });
  return best;
}

}  // namespace metacoex::proof

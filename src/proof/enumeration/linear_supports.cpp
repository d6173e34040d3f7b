#include "proof/enumeration/linear_supports.hpp"

#include <atomic>
#include <tuple>

#include "core/observation.hpp"
#include "parallel/team.hpp"

namespace metacoex::proof {
namespace {

// All of these are tuned.
constexpr double least_own_pivot = 0.05;  // relative to the largest entry of its row
constexpr int decisions_in_task = 6;      // the first decisions, which divide the work among threads
constexpr int least_unknowns_for_tasks = 14;
constexpr int work_per_support_and_unknown = 2;  // if nothing were ruled out early

/// With w = -(r + A x), an equilibrium has x_k = 0 or w_k = 0 for each k: a linear complementarity problem. Each
/// decision is a linear equation that eliminates one x, so a support costs little more than its neighbour (Murty 1988).
/// A subtree is ruled out by a row that cannot be zero, or cannot be at least zero, while the remaining x are at least
/// zero.
class PivotTree {
 public:
  PivotTree(const LinearRates& rates, const ModelAtPoint& point, Sought sought)
      : size_(count(rates.intrinsic)), sought_(sought), tableaux_(size_ + 1) {
    Tableau& first = tableaux_[0];
    first.entries.resize(static_cast<std::size_t>(size_ + 1) * size_);
    for (int i = 0; i < size_; ++i) {
      first.row_variables.push_back(size_ + i);
      first.columns.push_back(i);
      at(first, i, size_) = -point.coefficients[rates.intrinsic[i]];
      for (const auto& [j, node] : rates.interactions[i])
        at(first, i, j) = (i == j ? -0.5 : -1.0) * point.coefficients[node];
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
  struct Tableau {
    std::vector<Range<double>> entries;  // by column, with the constants last
    std::vector<int> row_variables;      // k for x_k, size + k for w_k
    std::vector<int> columns;
  };

  Range<double>& at(Tableau& tableau, int row, int column) const { return tableau.entries[column * size_ + row]; }

  bool keeps_sign(Tableau& tableau, int row, bool negative) const {
    const Range<double>& constant = at(tableau, row, size_);
    return (negative ? constant.high < 0 : constant.low > 0) &&
           std::all_of(tableau.columns.begin(), tableau.columns.end(), [&](int column) {
             return negative ? at(tableau, row, column).high <= 0 : at(tableau, row, column).low >= 0;
           });
  }

  bool is_ruled_out(Tableau& tableau) {
    found_.work += size_ / 2.0;
    for (int row = 0; row < size_; ++row) {
      const bool has_sign = sought_ == Sought::uninvadable || tableau.row_variables[row] < size_;
      if (has_sign && keeps_sign(tableau, row, true)) return true;
    }
    return false;
  }

  /// The column of an entry that is certainly not zero, or -1. Taking x_k for w_k leaves the later x as columns, where
  /// setting them to zero costs nothing.
  int choose_pivot(Tableau& tableau, int row, int k) const {
    int best = -1;
    double largest = 0;
    for (const int column : tableau.columns) {
      const double size = abs(at(tableau, row, column)).low / (column <= k ? least_own_pivot : 1);
      if (size > largest) std::tie(best, largest) = std::pair(column, size);
    }
    return best;
  }

  /// Sets the row's variable to zero, and solves for the column's x, which takes over the row.
  void eliminate(Tableau& from, int row, int pivot, Tableau& to) {
    to.entries.resize(from.entries.size());
    to.row_variables = from.row_variables;
    to.row_variables[row] = pivot;
    to.columns = from.columns;
    std::erase(to.columns, pivot);
    const auto update = [&](int column) {
      const Range<double> factor = -at(from, row, column) / at(from, row, pivot);
      for (int i = 0; i < size_; ++i) at(to, i, column) = at(from, i, column) + factor * at(from, i, pivot);
      at(to, row, column) = factor;
    };
    std::for_each(to.columns.begin(), to.columns.end(), update);
    update(size_);
    found_.work += size_ * count(from.columns);
  }

  void set_to_zero(int variable, int k, int depth) {
    Tableau& tableau = tableaux_[depth];
    if (const auto column = std::find(tableau.columns.begin(), tableau.columns.end(), variable);
        column != tableau.columns.end()) {
      const auto place = tableau.columns.erase(column) - tableau.columns.begin();
      decide(k + 1, depth);
      tableau.columns.insert(tableau.columns.begin() + place, variable);
      return;
    }
    const int row =
        std::find(tableau.row_variables.begin(), tableau.row_variables.end(), variable) - tableau.row_variables.begin();
    if (keeps_sign(tableau, row, true) || keeps_sign(tableau, row, false)) return;
    const int pivot = choose_pivot(tableau, row, k);
    if (pivot < 0) return decide(k + 1, depth);  // the equation is not used, which loses no solution
    eliminate(tableau, row, pivot, tableaux_[depth + 1]);
    decide(k + 1, depth + 1);
  }

  void decide(int k, int depth) {
    if (found_.work > part_.budget || is_ruled_out(tableaux_[depth])) return;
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
  Sought sought_;
  std::vector<Tableau> tableaux_;  // by the number of eliminations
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
  const bool may_afford_all = work_per_support_and_unknown * unknowns * std::exp2(unknowns) < budget;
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

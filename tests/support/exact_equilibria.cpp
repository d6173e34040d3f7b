#include "support/exact_equilibria.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "support/dense.hpp"
#include "support/draws.hpp"

namespace metacoex::testing {
namespace {

using Rows = std::vector<std::vector<double>>;

constexpr double dilution = 0.25;

/// The solution of A x = b, where entry(i, j) gives A, and b for j = size. Empty unless it is positive.
std::vector<double> positive_solution(int size, const std::function<double(int, int)>& entry) {
  linalg::Matrix<double> matrix(size);
  std::vector<double> right(size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) matrix[i][j] = entry(i, j);
    right[i] = entry(i, size);
  }
  std::vector<double> x = size == 0 ? right : eigen_solve(matrix, right);
  return std::all_of(x.begin(), x.end(), [](double value) { return value > 0; }) ? x : std::vector<double>();
}

void add_equilibrium(ExactCommunity& community, const std::vector<int>& residents, bool is_stable) {
  std::string name;
  for (const int i : residents) name += fmt::format("{}{}", name.empty() ? "" : "+", i + 1);
  community.equilibria.push_back(name.empty() ? "none" : name);
  if (is_stable) community.stable.push_back(community.equilibria.back());
}

ExactCommunity sorted(ExactCommunity community) {
  std::sort(community.equilibria.begin(), community.equilibria.end());
  std::sort(community.stable.begin(), community.stable.end());
  return community;
}

bool is_stable_among_competitors(const Rows& a, const std::vector<double>& r, const std::vector<int>& residents,
                                 const std::vector<double>& x) {
  for (int i = 0; i < count(r); ++i) {
    double growth = r[i];
    for (int k = 0; k < count(x); ++k) growth -= a[i][residents[k]] * x[k];
    if (growth > 0 && !std::binary_search(residents.begin(), residents.end(), i)) return false;
  }
  linalg::Matrix<double> jacobian(count(x));
  for (int i = 0; i < count(x); ++i) {
    for (int j = 0; j < count(x); ++j) jacobian[i][j] = -x[i] * a[residents[i]][residents[j]];
  }
  return eigen_rightmost(jacobian).real() < 0;
}

/// dN_i/dt = N_i (g_i - D) and dR_j/dt = D (S_j - R_j) - sum_i c_ji g_i N_i, with g_i = min_j R_j/(K_ji + R_j).
struct Chemostat {
  int limiting(int i, const std::vector<double>& levels) const {
    int scarcest = 0;
    for (int j = 0; j < count(levels); ++j)
      scarcest = levels[j] / k[j][i] < levels[scarcest] / k[scarcest][i] ? j : scarcest;
    return scarcest;
  }

  /// Resident n is limited by resource limits[n], which it holds at K D/(1 - D).
  void try_limits(const std::vector<int>& residents, const std::vector<int>& limits, ExactCommunity& community) const {
    const int size = count(residents);
    const std::vector<double> x = positive_solution(size, [&](int row, int n) {
      const int j = limits[row];
      return n < size ? c[j][residents[n]] : supply[j] - k[j][residents[row]] * dilution / (1 - dilution);
    });
    if (count(x) != size) return;
    std::vector<double> levels = supply;
    for (int j = 0; j < count(levels); ++j) {
      for (int n = 0; n < size; ++n) levels[j] -= c[j][residents[n]] * x[n];
    }
    for (int n = 0; n < size; ++n) {
      if (limiting(residents[n], levels) != limits[n]) return;
    }
    add_equilibrium(community, residents, is_stable(residents, x, levels));
  }

  bool is_stable(const std::vector<int>& residents, const std::vector<double>& x,
                 const std::vector<double>& levels) const {
    const int species = count(k[0]);
    linalg::Matrix<double> jacobian(species + count(levels));
    for (int j = 0; j < count(levels); ++j) jacobian[species + j][species + j] = -dilution;
    for (int i = 0; i < species; ++i) {
      const auto place = std::find(residents.begin(), residents.end(), i);
      const double density = place == residents.end() ? 0 : x[place - residents.begin()];
      const int l = limiting(i, levels);
      const double growth = levels[l] / (k[l][i] + levels[l]);
      const double slope = (1 - growth) / (k[l][i] + levels[l]);
      jacobian[i][i] = growth - dilution;
      jacobian[i][species + l] = density * slope;
      for (int j = 0; j < count(levels); ++j) {
        jacobian[species + j][i] = -c[j][i] * growth;
        jacobian[species + j][species + l] -= c[j][i] * density * slope;
      }
    }
    return eigen_rightmost(jacobian).real() < 0;
  }

  Rows k, c;
  std::vector<double> supply;
};

}  // namespace

ExactCommunity exact_competitors(unsigned seed, int species, int largest_subset) {
  Draws draws(seed);
  const double spread = draws.uniform(0.3, 0.9);
  const std::vector<double> r = draws.vector(species, 0.8, 1.2);
  Rows a = draws.matrix(species, species, 1 - spread, 1 + spread);
  for (int i = 0; i < species; ++i) a[i][i] = 1;
  ExactCommunity community{fmt::format("model = 'lotka-volterra'\npatches = 1\n[sets]\ncompetitors = {}\n[parameters]\n"
                                       "alpha = 0\nK = {}\na = {}\nr = {}\n",
                                       species, r, a, r),
                           {},
                           {}};
  std::vector<int> residents;
  const std::function<void(int)> extend = [&](int first) {
    const int size = count(residents);
    const std::vector<double> x = positive_solution(
        size, [&](int i, int j) { return j < size ? a[residents[i]][residents[j]] : r[residents[i]]; });
    if (count(x) == size) add_equilibrium(community, residents, is_stable_among_competitors(a, r, residents, x));
    for (int i = first; i < species && size < largest_subset; ++i) {
      residents.push_back(i);
      extend(i + 1);
      residents.pop_back();
    }
  };
  extend(0);
  return sorted(std::move(community));
}

ExactCommunity exact_algae(unsigned seed, int species, int resources) {
  Draws draws(seed);
  Chemostat model{draws.matrix(resources, species, 0.2, 0.35), draws.matrix(resources, species, 0.04, 0.08),
                  draws.vector(resources, 8, 11)};
  for (int i = 0; i < species; ++i) {
    model.k[i % resources][i] += 0.1;
    model.c[(i + draws.integer(0, 1)) % resources][i] += 0.04;
  }
  ExactCommunity community{fmt::format(R"(equations = """
index i in algae
index j in resources
species N[i]
variable R[j]
parameter K[j,i], c[j,i], S[j], D
let g[i] = min(j, R[j]/(K[j,i] + R[j]))
dN[i]/dt = N[i]*(g[i] - D)
dR[j]/dt = D*(S[j] - R[j]) - sum(i, c[j,i]*g[i]*N[i])
"""
patches = 1
[sets]
algae = {}
resources = {}
[parameters]
D = {}
K = {}
c = {}
S = {}
)",
                                       species, resources, dilution, model.k, model.c, model.supply),
                           {},
                           {}};
  std::vector<int> residents;
  std::vector<int> limits;
  const std::function<void(int)> extend = [&](int first) {
    model.try_limits(residents, limits, community);
    for (int choice = first * resources; choice < species * resources; ++choice) {
      if (std::count(limits.begin(), limits.end(), choice % resources) > 0) continue;
      residents.push_back(choice / resources);
      limits.push_back(choice % resources);
      extend(residents.back() + 1);
      residents.pop_back();
      limits.pop_back();
    }
  };
  extend(0);
  return sorted(std::move(community));
}

}  // namespace metacoex::testing

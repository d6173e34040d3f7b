#include "support/paper_models.hpp"

#include <fmt/ranges.h>

#include <algorithm>

namespace metacoex::testing {
namespace {

constexpr int species = 3;

std::string frame(std::string_view model, int patches, std::string_view set) {
  return fmt::format("model = '{}'\npatches = {}\n[sets]\n{} = {}\n", model, patches, set, species);
}

/// d (x_l - x_k) between two patches of `rates.size()` densities each.
void add_exchange(const std::vector<double>& rates, const double* x, double* f) {
  const std::size_t n = rates.size();
  for (std::size_t i = 0; i < n; ++i) {
    f[i] += rates[i] * (x[n + i] - x[i]);
    f[n + i] += rates[i] * (x[i] - x[n + i]);
  }
}

std::vector<double> followed_by(std::vector<double> values, const std::vector<double>& more) {
  values.insert(values.end(), more.begin(), more.end());
  return values;
}

}  // namespace

PaperModel random_lotka_volterra(Draws& draws) {
  constexpr int patches = 3;
  const auto r = draws.matrix(species, patches, 0.5, 2);
  const auto capacity = draws.matrix(species, patches, 0.5, 2);
  auto a = draws.matrix(species, species, 0.2, 1.8);
  for (int i = 0; i < species; ++i) a[i][i] = 1;
  const double alpha = draws.log_uniform(1e-2, 10);
  const auto rates = [=](const double* x, double* f) {
    for (int k = 0; k < patches; ++k) {
      for (int i = 0; i < species; ++i) {
        double crowding = 0;
        double mean = 0;
        for (int j = 0; j < species; ++j) crowding += a[i][j] * x[k * species + j];
        for (int l = 0; l < patches; ++l) mean += x[l * species + i] / patches;
        const double n = x[k * species + i];
        f[k * species + i] = r[i][k] * n * (capacity[i][k] - crowding) / capacity[i][k] + alpha * (mean - n);
      }
    }
  };
  return {frame("lotka-volterra", patches, "competitors") +
              fmt::format("[parameters]\nr = {}\nK = {}\na = {}\nalpha = {}", r, capacity, a, alpha),
          {species * patches, rates, {}},
          draws.vector(species * patches, 0.01, 1)};
}

PaperModel random_lottery(Draws& draws) {
  const int patches = draws.integer(2, 4);
  const auto c = draws.matrix(species, patches, 0.5, 3);
  const auto m = draws.matrix(species, patches, 0.2, 0.4);
  const double a = draws.uniform(0.02, 1);
  const double theta = draws.uniform(0.5, 1);
  const auto rates = [=](const double* x, double* f) {
    for (int k = 0; k < patches; ++k) {
      double vacant = 1;
      for (int j = 0; j < species; ++j) vacant -= x[k * species + j];
      for (int i = 0; i < species; ++i) {
        double arriving = 0;
        for (int l = 0; l < patches; ++l)
          arriving += (l == k ? 1 - a : theta * a / (patches - 1)) * c[i][l] * x[l * species + i];
        f[k * species + i] = vacant * arriving - m[i][k] * x[k * species + i];
      }
    }
  };
  return {frame("lottery", patches, "competitors") +
              fmt::format("[parameters]\nc = {}\nm = {}\na = {}\ntheta = {}", c, m, a, theta),
          {species * patches, rates, {}},
          draws.vector(species * patches, 0.01, 0.3)};
}

PaperModel random_essential_resources(Draws& draws) {
  constexpr int n = species + 2;
  const auto c = draws.matrix(species, 2, 0.5, 2);
  const auto e = draws.matrix(species, 2, 0.5, 2);
  const auto supply = draws.matrix(2, 2, 1, 5);
  const auto d = draws.vector(species, 0.3, 0.6);
  const auto l = draws.vector(2, 0.5, 2);
  const double a = draws.log_uniform(1e-3, 1);
  const auto rates = [=](const double* all, double* changes) {
    for (int k = 0; k < 2; ++k) {
      const double* x = all + k * n;
      double* f = changes + k * n;
      for (int j = 0; j < 2; ++j) f[species + j] = l[j] * (supply[j][k] - x[species + j]);
      for (int i = 0; i < species; ++i) {
        const double mu = std::min(c[i][0] * e[i][0] * x[species], c[i][1] * e[i][1] * x[species + 1]);
        f[i] = (mu - d[i]) * x[i];
        for (int j = 0; j < 2; ++j) f[species + j] -= mu * x[i] / e[i][j];
      }
    }
    add_exchange({a, a, a, 0, 0}, all, changes);
  };
  return {frame("essential-resources", 2, "consumers") +
              fmt::format("resources = 2\n[parameters]\nc = {}\ne = {}\nS = {}\nd = {}\nl = {}\na = {}", c, e, supply,
                          d, l, a),
          {2 * n, rates, {}},
          draws.vector(2 * n, 0.1, 1)};
}

PaperModel random_exploitative(Draws& draws) {
  constexpr int n = species + 1;
  const auto r = draws.vector(2, 1, 4);
  const auto capacity = draws.vector(2, 1, 4);
  const auto a = draws.vector(species, 0.7, 1.5);
  const auto h = draws.vector(species, 0, 0.1);
  const auto b = draws.vector(species, 0.5, 1);
  const auto m = draws.matrix(species, 2, 0.5, 2);
  const auto p = draws.vector(species, 0.1, 0.6);
  const auto d = draws.vector(species, 0.01, 3);
  const double dr = draws.log_uniform(0.01, 10);
  const auto rates = [=](const double* all, double* changes) {
    for (int k = 0; k < 2; ++k) {
      const double* x = all + k * n;
      double* f = changes + k * n;
      f[species] = r[k] * (1 - x[species] / capacity[k]) * x[species];
      for (int i = 0; i < species; ++i) {
        const double g = a[i] * x[species] / (1 + a[i] * h[i] * x[species]);
        f[i] = (b[i] * g - m[i][k] - p[i] * x[i]) * x[i];
        f[species] -= g * x[i];
      }
    }
    add_exchange(followed_by(d, {dr}), all, changes);
  };
  return {frame("exploitative", 2, "consumers") +
              fmt::format("[parameters]\nr = {}\nK = {}\na = {}\nh = {}\nb = {}\nm = {}\np = {}\nd = {}\ndr = {}", r,
                          capacity, a, h, b, m, p, d, dr),
          {2 * n, rates, {}},
          draws.vector(2 * n, 0.1, 1)};
}

PaperModel random_apparent(Draws& draws) {
  constexpr int n = species + 1;
  const auto r = draws.matrix(species, 2, 0.5, 2.5);
  const auto a = draws.vector(species, 0.1, 0.5);
  const auto c = draws.vector(species, 0.5, 2);
  const auto b = draws.vector(species, 0.3, 1);
  const auto m = draws.vector(2, 0.5, 2.5);
  const auto d = draws.vector(species, 0.01, 3);
  const double dc = draws.integer(0, 1) * draws.uniform(0, 1);
  const auto rates = [=](const double* all, double* changes) {
    for (int k = 0; k < 2; ++k) {
      const double* x = all + k * n;
      double* f = changes + k * n;
      f[species] = -m[k] * x[species];
      for (int i = 0; i < species; ++i) {
        f[i] = (r[i][k] - a[i] * x[i] - c[i] * x[species]) * x[i];
        f[species] += b[i] * c[i] * x[i] * x[species];
      }
    }
    add_exchange(followed_by(d, {dc}), all, changes);
  };
  return {
      frame("apparent", 2, "prey") +
          fmt::format("[parameters]\nr = {}\na = {}\nc = {}\nb = {}\nm = {}\nd = {}\ndc = {}", r, a, c, b, m, d, dc),
      {2 * n, rates, {}},
      draws.vector(2 * n, 0.1, 1)};
}

}  // namespace metacoex::testing

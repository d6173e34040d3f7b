#include "support/food_web.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "support/draws.hpp"

namespace metacoex::testing {
namespace {

constexpr int most_web_species = 5;
constexpr double negligible = -200;  // a log density; much lower ones would make the arithmetic slow

char name_of(int species) { return static_cast<char>('A' + species); }

}  // namespace

FoodWeb FoodWeb::draw(unsigned seed) {
  Draws draws(seed);
  FoodWeb web;
  web.patches = draws.integer(1, 4);
  const int resources = draws.integer(1, 2);
  const int consumers = draws.integer(1, 2);
  const int size = resources + consumers + draws.integer(0, 1);
  web.competition = web.attack = std::vector(size, std::vector(size, 0.0));
  for (int i = 0; i < size; ++i) {
    const bool is_top = i == resources + consumers;
    web.growth.push_back(i < resources ? draws.uniform(0.6, 1.5)
                         : is_top      ? -draws.log_uniform(0.03, 0.3)
                                       : -draws.uniform(0.1, 0.45));
    web.handling.push_back(draws.uniform(0.4, 1.3));
    web.efficiency.push_back(draws.uniform(0.6, 0.9));
    web.dispersal.push_back(draws.log_uniform(0.005, 1));
    for (int j = 0; j < resources && i < resources; ++j) web.competition[i][j] = i == j ? 1 : draws.uniform(0, 1.1);
    const double on_resources = !is_top ? 1 : draws.integer(0, 1) * 0.15;
    for (int j = 0; j < resources && i >= resources; ++j) web.attack[i][j] = on_resources * draws.log_uniform(0.4, 3);
    for (int j = resources; j < i && is_top; ++j) web.attack[i][j] = draws.log_uniform(0.15, 1.2);
  }
  const double typical = draws.log_uniform(1.5, 7);
  for (int patch = 0; patch < web.patches; ++patch) web.capacity.push_back(typical * draws.uniform(0.6, 1.4));
  return web;
}

std::string FoodWeb::text() const {
  std::string lets, rates;
  for (int i = 0; i < species(); ++i) {
    const char own = name_of(i);
    std::string food = "0", crowding = "0", losses;
    for (int j = 0; j < species(); ++j) {
      if (attack[i][j] > 0) food += fmt::format(" + {}*{}", attack[i][j], name_of(j));
      if (competition[i][j] > 0) crowding += fmt::format(" + {}*{}", competition[i][j], name_of(j));
      if (attack[j][i] > 0)
        losses += fmt::format(" - {0}*{1}/(1 + {2}*food{1})", attack[j][i], name_of(j), handling[j]);
    }
    lets += fmt::format("species {0}\nlet food{0} = {1}\n", own, food);
    const std::string gain = growth[i] > 0 ? fmt::format("{}*(1 - ({})/(s*K))", growth[i], crowding)
                                           : fmt::format("{0}*food{1}/(1 + {2}*food{1}) - g*{3}", efficiency[i], own,
                                                         handling[i], -growth[i]);
    rates += fmt::format("d{0}/dt = {0}*({1}{2})\ndisperse {0} at {3}\n", own, gain, losses, dispersal[i]);
  }
  return fmt::format(
      "equations = \"\"\"\nparameter K, s = 1, g = 1\n{}{}\"\"\"\npatches = {}\n[parameters]\nK = [{}]\n", lets, rates,
      patches, fmt::join(capacity, ", "));
}

Ode FoodWeb::in_logs(double s, double g) const {
  const auto rates = [this, s, g](const double* all, double* changes) {
    const int size = species();
    for (int patch = 0; patch < patches; ++patch) {
      const double* u = all + patch * size;
      double* change = changes + patch * size;
      std::array<double, most_web_species> x{};
      for (int i = 0; i < size; ++i) x[i] = std::exp(std::max(u[i], negligible));
      std::fill_n(change, size, 0.0);
      for (int i = 0; i < size; ++i) {
        double sum = 0;
        for (int j = 0; j < size; ++j) sum += (growth[i] > 0 ? competition : attack)[i][j] * x[j];
        if (growth[i] > 0) {
          change[i] += growth[i] * (1 - sum / (s * capacity[patch]));
        } else {
          const double searching = 1 / (1 + handling[i] * sum);
          change[i] += efficiency[i] * sum * searching + g * growth[i];
          for (int j = 0; j < i; ++j) change[j] -= attack[i][j] * x[i] * searching;
        }
        for (int other = 0; other < patches; ++other) {
          if (other != patch) change[i] += dispersal[i] * (std::exp(all[other * size + i] - u[i]) - 1) / (patches - 1);
        }
      }
    }
  };
  return {species() * patches, rates, {}};
}

}  // namespace metacoex::testing

#include "trials/families.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "support/draws.hpp"

namespace metacoex::trials {
namespace {

using Values = std::vector<double>;

/// Collects a model's members, equations and parameters.
class CaseWriter {
 public:
  CaseWriter(unsigned seed, int fewest_patches, int most_patches) : draws(seed) {
    model.patches = draws.integer(fewest_patches, most_patches);
  }

  /// Draws a parameter for each patch, or one value for all of them.
  Values parameter(const std::string& name, double low, double high, bool is_uniform = false) {
    Values values = draws.vector(model.patches, low, high);
    if (is_uniform) std::fill(values.begin(), values.end(), values[0]);
    statement("parameter " + name);
    values_ += fmt::format("{} = [{}]\n", name, fmt::join(values, ", "));
    return values;
  }

  void member(const std::string& name, bool is_species, const std::string& rate) {
    model.members.push_back({name, is_species});
    statement(
        fmt::format("{1} {0}\nd{0}/dt = {2}\ndisperse {0} at d", name, is_species ? "species" : "variable", rate));
  }

  void statement(const std::string& text) { equations_ += text + "\n"; }

  RandomModel finish() {
    model.text = fmt::format("equations = '''\nparameter s = 1, g = 1, d = 0\n{}'''\npatches = {}\n[parameters]\n{}",
                             equations_, model.patches, values_);
    return model;
  }

  testing::Draws draws;
  RandomModel model;

 private:
  std::string equations_, values_;
};

std::string numbered(std::string_view name, int i) { return fmt::format("{}{}", name, i + 1); }

/// The sum of b[i][j] N_j over the other species.
std::string competition_text(const std::vector<Values>& b, int i) {
  std::string text = "0";
  for (int j = 0; j < static_cast<int>(b.size()); ++j) {
    if (j != i) text += fmt::format(" + {}*N{}", b[i][j], j + 1);
  }
  return "(" + text + ")";
}

double competition_felt(const std::vector<Values>& b, int i, const double* x) {
  double sum = 0;
  for (int j = 0; j < static_cast<int>(b.size()); ++j) sum += j == i ? 0 : b[i][j] * x[j];
  return sum;
}

/// Lotka-Volterra. `s` scales competition, and `g` the first species' carrying capacity.
RandomModel competitors(CaseWriter writer, int species, bool are_patches_identical) {
  const std::vector<Values> b = writer.draws.matrix(species, species, 0, 2);
  std::vector<Values> capacity;
  for (int i = 0; i < species; ++i) {
    capacity.push_back(writer.parameter(numbered("K", i), 0.7, 1.3, are_patches_identical));
    writer.member(numbered("N", i), true,
                  fmt::format("N{0}*({1}K{0} - N{0} - s*{2})", i + 1, i == 0 ? "g*" : "", competition_text(b, i)));
  }
  writer.model.local_rates = [=](const Parameters& at, int patch, const double* x, double* rates) {
    for (int i = 0; i < species; ++i)
      rates[i] = x[i] * ((i == 0 ? at.g : 1) * capacity[i][patch] - x[i] - at.s * competition_felt(b, i, x));
  };
  return writer.finish();
}

RandomModel competition(unsigned seed) {
  CaseWriter writer(seed, 1, 5);
  const int patches = writer.model.patches;
  const int species = writer.draws.integer(2, patches == 1 ? 8 : patches <= 3 ? 4 : 3);
  return competitors(writer, species, false);
}

RandomModel identical_patches(unsigned seed) { return competitors(CaseWriter(seed, 2, 4), 2, true); }

/// `s` scales the Allee thresholds, and `g` the carrying capacities.
RandomModel allee_effects(unsigned seed) {
  CaseWriter writer(seed, 1, 3);
  const int species = writer.draws.integer(1, writer.model.patches < 3 ? 2 : 1);
  const std::vector<Values> b = writer.draws.matrix(species, species, 0, 0.3);
  std::vector<Values> threshold;
  std::vector<Values> capacity;
  for (int i = 0; i < species; ++i) {
    threshold.push_back(writer.parameter(numbered("A", i), 0.1, 0.4));
    capacity.push_back(writer.parameter(numbered("K", i), 0.8, 1.4));
    writer.member(numbered("N", i), true,
                  fmt::format("N{0}*((N{0} - s*A{0})*(g*K{0} - N{0}) - {1})", i + 1, competition_text(b, i)));
  }
  writer.model.local_rates = [=](const Parameters& at, int patch, const double* x, double* rates) {
    for (int i = 0; i < species; ++i) {
      const double alone = (x[i] - at.s * threshold[i][patch]) * (at.g * capacity[i][patch] - x[i]);
      rates[i] = x[i] * (alone - competition_felt(b, i, x));
    }
  };
  return writer.finish();
}

/// Two consumers with saturating intake, and their predator. `s` scales predation, and `g` enrichment.
RandomModel food_webs(unsigned seed) {
  CaseWriter writer(seed, 1, 2);
  const Values capacity = writer.parameter("K", 0.8, 2);
  const Values a = writer.draws.vector(2, 0.5, 1.5);
  const Values m = writer.draws.vector(3, 0.1, 0.4);
  const Values p = writer.draws.vector(2, 0.2, 1.2);
  const double h = writer.draws.uniform(0, 0.6);
  writer.member("R", true, fmt::format("R*(g*K - R - ({}*C1 + {}*C2)/(1 + {}*R))", a[0], a[1], h));
  for (int i = 0; i < 2; ++i)
    writer.member(numbered("C", i), true,
                  fmt::format("C{}*({}*R/(1 + {}*R) - {} - s*{}*P)", i + 1, a[i], h, m[i], p[i]));
  writer.member("P", true, fmt::format("P*(s*({}*C1 + {}*C2)/2 - {})", p[0], p[1], m[2]));
  writer.model.local_rates = [=](const Parameters& at, int patch, const double* x, double* rates) {
    const double intake = x[0] / (1 + h * x[0]);
    rates[0] = x[0] * (at.g * capacity[patch] - x[0]) - intake * (a[0] * x[1] + a[1] * x[2]);
    for (int i = 0; i < 2; ++i) rates[i + 1] = x[i + 1] * (a[i] * intake - m[i] - at.s * p[i] * x[3]);
    rates[3] = x[3] * (at.s * (p[0] * x[1] + p[1] * x[2]) / 2 - m[2]);
  };
  return writer.finish();
}

/// A chemostat under Liebig's law. `s` and `g` scale the two supplies.
RandomModel essential_resources(unsigned seed) {
  CaseWriter writer(seed, 1, 2);
  const int species = writer.draws.integer(2, 3);
  const std::vector<Values> half_saturation = writer.draws.matrix(species, 2, 0.1, 1);
  const std::vector<Values> content = writer.draws.matrix(species, 2, 0.3, 1.5);
  const std::array supply{writer.parameter("S1", 0.6, 1.4), writer.parameter("S2", 0.6, 1.4)};
  std::array<std::string, 2> resource_rates{"0.25*(s*S1 - R1)", "0.25*(g*S2 - R2)"};
  for (int i = 0; i < species; ++i) {
    writer.statement(
        fmt::format("let mu{} = min(R1/({} + R1), R2/({} + R2))", i + 1, half_saturation[i][0], half_saturation[i][1]));
    writer.member(numbered("N", i), true, fmt::format("N{0}*(mu{0} - 0.25)", i + 1));
    for (int j = 0; j < 2; ++j) resource_rates[j] += fmt::format(" - {1}*mu{0}*N{0}", i + 1, content[i][j]);
  }
  for (int j = 0; j < 2; ++j) writer.member(numbered("R", j), false, resource_rates[j]);
  writer.model.local_rates = [=](const Parameters& at, int patch, const double* x, double* rates) {
    const double* r = x + species;
    for (int j = 0; j < 2; ++j) rates[species + j] = 0.25 * ((j == 0 ? at.s : at.g) * supply[j][patch] - r[j]);
    for (int i = 0; i < species; ++i) {
      const double growth = std::min(r[0] / (half_saturation[i][0] + r[0]), r[1] / (half_saturation[i][1] + r[1]));
      rates[i] = x[i] * (growth - 0.25);
      for (int j = 0; j < 2; ++j) rates[species + j] -= content[i][j] * growth * x[i];
    }
  };
  return writer.finish();
}

/// A nutrient, two algae and a grazer, with nothing lost. `s` scales grazing, and `g` the total.
RandomModel closed_cycles(unsigned seed) {
  CaseWriter writer(seed, 1, 3);
  const std::array uptake{writer.parameter("u1", 0.5, 2), writer.parameter("u2", 0.5, 2)};
  const Values grazing = writer.draws.vector(2, 0.3, 2);
  const Values m = writer.draws.vector(3, 0.05, 0.3);
  writer.model.total = writer.model.patches * writer.draws.uniform(0.3, 1.5);
  writer.statement(fmt::format("let eaten = s*Z*({}*P1 + {}*P2)", grazing[0], grazing[1]));
  for (int i = 0; i < 2; ++i)
    writer.member(numbered("P", i), true,
                  fmt::format("P{0}*(u{0}*N/(0.5 + N) - {1} - s*{2}*Z)", i + 1, m[i], grazing[i]));
  writer.member("Z", true, fmt::format("0.4*eaten - {}*Z", m[2]));
  writer.member("N", false,
                fmt::format("{}*P1 + {}*P2 + {}*Z + 0.6*eaten - (u1*P1 + u2*P2)*N/(0.5 + N)", m[0], m[1], m[2]));
  writer.statement(fmt::format("conserve total(P1 + P2 + Z + N) = g*{}", writer.model.total));
  writer.model.local_rates = [=](const Parameters& at, int patch, const double* x, double* rates) {
    for (int i = 0; i < 2; ++i)
      rates[i] = x[i] * (uptake[i][patch] * x[3] / (0.5 + x[3]) - m[i] - at.s * grazing[i] * x[2]);
    rates[2] = x[2] * (0.4 * at.s * (grazing[0] * x[0] + grazing[1] * x[1]) - m[2]);
    rates[3] = -rates[0] - rates[1] - rates[2];
  };
  return writer.finish();
}

/// Two strains, of which the second can take over the first's hosts. `s` scales that, and `g` the births.
RandomModel epidemics(unsigned seed) {
  CaseWriter writer(seed, 1, 3);
  const std::array transmission{writer.parameter("b1", 0.5, 3), writer.parameter("b2", 0.5, 3)};
  const Values removal = writer.draws.vector(2, 0.4, 2);
  const double takeover = writer.draws.uniform(0, 3);
  writer.member("I1", true, fmt::format("I1*(b1*S - {} - s*{}*I2)", removal[0], takeover));
  writer.member("I2", true, fmt::format("I2*(b2*S - {} + s*{}*I1)", removal[1], takeover));
  writer.member("S", false, "0.2*(g - S) - S*(b1*I1 + b2*I2)");
  writer.model.local_rates = [=](const Parameters& at, int patch, const double* x, double* rates) {
    rates[2] = 0.2 * (at.g - x[2]);
    for (int i = 0; i < 2; ++i) {
      const double infections = transmission[i][patch] * x[2] * x[i];
      rates[i] = infections - removal[i] * x[i] + (i == 0 ? -1 : 1) * at.s * takeover * x[0] * x[1];
      rates[2] -= infections;
    }
  };
  return writer.finish();
}

/// Crowding delays maturation, and a predator takes adults. `s` scales the predator's deaths, and `g` fecundity.
RandomModel stage_structure(unsigned seed) {
  CaseWriter writer(seed, 1, 2);
  const Values fecundity = writer.parameter("b", 0.6, 1.6);
  const double juvenile_deaths = writer.draws.uniform(0.02, 0.1);
  const double adult_deaths = writer.draws.uniform(0.05, 0.2);
  const double predator_deaths = writer.draws.uniform(0.2, 0.7);
  writer.member("J", false, fmt::format("g*b*A - J/(1 + J^2) - {}*J", juvenile_deaths));
  writer.member("A", true, fmt::format("J/(1 + J^2) - {}*A - A*P", adult_deaths));
  writer.member("P", true, fmt::format("P*(A - s*{})", predator_deaths));
  writer.model.local_rates = [=](const Parameters& at, int patch, const double* x, double* rates) {
    const double maturing = x[0] / (1 + x[0] * x[0]);
    rates[0] = at.g * fecundity[patch] * x[1] - maturing - juvenile_deaths * x[0];
    rates[1] = maturing - (adult_deaths + x[2]) * x[1];
    rates[2] = x[2] * (x[1] - at.s * predator_deaths);
  };
  return writer.finish();
}

}  // namespace

RandomModel competitors_in_patches(unsigned seed) {
  CaseWriter writer(seed, 2, 3);
  const int species = writer.draws.integer(6, 10);
  return competitors(writer, species, false);
}

std::span<const Family> families() {
  static constexpr std::array all{Family{"competition", competition},
                                  Family{"allee-effects", allee_effects},
                                  Family{"food-webs", food_webs},
                                  Family{"essential-resources", essential_resources},
                                  Family{"closed-cycles", closed_cycles},
                                  Family{"epidemics", epidemics},
                                  Family{"stage-structure", stage_structure},
                                  Family{"identical-patches", identical_patches}};
  return all;
}

}  // namespace metacoex::trials

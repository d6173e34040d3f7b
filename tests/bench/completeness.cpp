#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <regex>
#include <sstream>

#include "bench/bench.hpp"
#include "support/cases.hpp"
#include "support/draws.hpp"
#include "support/exact_equilibria.hpp"

namespace metacoex::bench {
namespace {

using Root = std::vector<double>;  // patch by patch

/// Species x1, x2, .. in patches that all exchange individuals. Each has a parameter k, which differs between patches.
struct PolynomialCase {
  int members() const { return static_cast<int>(rates.size()); }

  std::string text() const {
    std::string equations;
    std::string values;
    for (int i = 1; i <= members(); ++i) {
      equations += fmt::format("species x{0}\nparameter k{0}\ndx{0}/dt = {1}\ndisperse x{0} at {2}\n", i, rates[i - 1],
                               dispersal[i - 1]);
      values += fmt::format("k{} = {}\n", i, k[i - 1]);
    }
    return fmt::format("equations = \"\"\"\n{}\"\"\"\npatches = {}\n[parameters]\n{}", equations, patches, values);
  }

  /// In PHCpack's format, where x2p0 is x2 in the first patch.
  std::string polynomials() const {
    std::string all = fmt::format("{}\n", members() * patches);
    for (int patch = 0; patch < patches; ++patch) {
      for (int i = 1; i <= members(); ++i) {
        std::string rate = std::regex_replace(rates[i - 1], std::regex("x[0-9]+"), fmt::format("$&p{}", patch));
        for (int j = 1; j <= members(); ++j)
          rate = std::regex_replace(rate, std::regex(fmt::format(R"(k{}\b)", j)), fmt::format("{}", k[j - 1][patch]));
        all += rate;
        for (int other = 0; other < patches; ++other) {
          if (other != patch && dispersal[i - 1] > 0)
            all += fmt::format(" + {0}*x{1}p{2} - {0}*x{1}p{3}", dispersal[i - 1] / (patches - 1), i, other, patch);
        }
        all += ";\n";
      }
    }
    return all;
  }

  std::string name;
  int patches;
  std::vector<std::string> rates;
  std::vector<std::vector<double>> k;
  std::vector<double> dispersal;
};

PolynomialCase competing(int species, int patches, unsigned seed) {
  testing::Draws draws(seed);
  PolynomialCase model{fmt::format("{} competitors in {}", species, patches),
                       patches,
                       {},
                       draws.matrix(species, patches, 0.8, 1.2),
                       draws.vector(species, 0.05, 0.2)};
  for (int i = 1; i <= species; ++i) {
    std::string rate = fmt::format("x{0}*(k{0}", i);
    for (int j = 1; j <= species; ++j) rate += fmt::format(" - {:.4f}*x{}", i == j ? 1 : draws.uniform(0.6, 1.6), j);
    model.rates.push_back(rate + ")");
  }
  return model;
}

PolynomialCase allee_patches(int patches) {
  return {fmt::format("Allee effect in {}", patches),
          patches,
          {"x1*(k1 - x1)*(x1 - 0.3)"},
          testing::Draws(1).matrix(1, patches, 0.9, 1.2),
          {0.02}};
}

/// The real and non-negative solutions in the last list of PHCpack's output, each once.
std::vector<Root> non_negative_roots(const std::string& output, const PolynomialCase& model) {
  constexpr double zero = 1e-8;
  const std::regex coordinate(R"(\s*x([0-9]+)p([0-9]+) :\s+(\S+)\s+(\S+).*)");
  std::vector<Root> roots;
  Root root(static_cast<std::size_t>(model.members()) * model.patches);
  int good = 0;
  std::istringstream lines(output);
  for (std::string line; std::getline(lines, line);) {
    if (std::smatch parts; std::regex_match(line, parts, coordinate)) {
      const double real = std::stod(parts[3]);
      root[std::stoi(parts[2]) * model.members() + std::stoi(parts[1]) - 1] = real;
      good += real > -zero && std::abs(std::stod(parts[4])) < zero ? 1 : 0;
    } else if (line.starts_with("== err")) {
      const bool is_solved = std::abs(std::stod(line.substr(line.find("res :") + 5))) < zero;
      if (std::exchange(good, 0) == static_cast<int>(root.size()) && is_solved) roots.push_back(root);
    }
  }
  return roots;
}

bool against_phcpack(const PolynomialCase& model) {
  constexpr double same_root = 1e-6;
  const testing::Workspace workspace;
  workspace.write("case.toml", model.text());
  workspace.write("system", model.polynomials());
  int status = 0;
  const double theirs =
      seconds_of(1, [&] { status = workspace.run_other("phc", "-b -0 system output </dev/null").status; });
  const double ours = seconds_of(3, [&] { workspace.run("equilibria case.toml --complete --threads 1 --format csv"); });
  const InvasionGraph graph = equilibria(parse_case(model.text()), {.complete = true});

  std::vector<bool> is_shared(graph.equilibria.size());
  int lacking = 0;
  for (const Root& root : non_negative_roots(workspace.read("system"), model)) {
    const auto same = std::find_if(graph.equilibria.begin(), graph.equilibria.end(), [&](const Equilibrium& state) {
      const Root own = testing::flat_densities(state);
      return std::equal(own.begin(), own.end(), root.begin(),
                        [](double a, double b) { return std::abs(a - b) < same_root; });
    });
    lacking += same == graph.equilibria.end() ? 1 : 0;
    if (same != graph.equilibria.end()) is_shared[same - graph.equilibria.begin()] = true;
  }
  const auto shared = std::count(is_shared.begin(), is_shared.end(), true);
  const bool is_complete = graph.completeness && graph.completeness->complete;
  fmt::print(
      "{:<24} {:8.3f} s, phc {:8.2f} s: {:5.0f} times (target 10); {} equilibria{}, phc has {} of them and {} more\n",
      model.name, ours, theirs, theirs / ours, is_shared.size(), is_complete ? "" : " (NOT complete)", shared, lacking);
  return status == 0 && is_complete && shared > 0 && lacking == 0 && theirs >= 10 * ours;
}

/// The median and the longest time of `solve --complete` on some seeds, with all cores.
template <class TextFor>
bool time_seeds(const std::string& name, const TextFor& text_for) {
  constexpr int seeds = 5;
  std::vector<double> times;
  int proved = 0;
  for (unsigned seed = 1; seed <= seeds; ++seed) {
    const Case source = parse_case(text_for(seed));
    times.push_back(seconds_of(1, [&] {
      const Solution solution = solve(source, {.complete = true});
      proved += solution.completeness && solution.completeness->complete ? 1 : 0;
    }));
  }
  std::sort(times.begin(), times.end());
  fmt::print("{:<24} median {:8.3f} s, at most {:8.3f} s; {} of {} are complete\n", name, times[seeds / 2],
             times.back(), proved, seeds);
  return proved == seeds;
}

}  // namespace

bool completeness_against_phcpack() {
  const std::vector<std::vector<double>> fig2d{{3, 0}, {0, 2.6}, {1.8, 1.6}, {0.6, 1.4}};
  const std::vector<std::vector<double>> namba{{1, 1}, {1, 1}, {2, 1}};
  bool holds = true;
  for (const PolynomialCase& model :
       {PolynomialCase{"Fig. 2d",
                       2,
                       {"x1*(k1*x4 - 1)", "x2*(k2*x4 - 1)", "x3*(k3*x4 - 1)", "x4*(k4 - x4 - k1*x1 - k2*x2 - k3*x3)"},
                       fig2d,
                       {0.5, 0.5, 0.5, 0.05}},
        PolynomialCase{"Namba's Fig. 3",
                       2,
                       {"x1*(k1 - 0.1*x1 - x3)", "x2*(k2 - 0.1*x2 - 2*x3)", "x3*(x1 + x2 - k3)"},
                       namba,
                       {1, 0.1, 0}},
        allee_patches(4), allee_patches(6), competing(10, 1, 1), competing(3, 3, 1), competing(4, 3, 1)})
    holds = against_phcpack(model) && holds;
  return holds;
}

bool cost_of_completeness() {
  bool holds = true;
  for (const int species : {12, 16, 20, 24}) {
    holds = time_seeds(fmt::format("{} competitors in 1", species),
                       [&](unsigned seed) { return testing::exact_competitors(seed, species, 0).text; }) &&
            holds;
  }
  for (const int size : {3, 4, 5, 6}) {
    holds = time_seeds(fmt::format("{0} algae on {0} resources", size),
                       [&](unsigned seed) { return testing::exact_algae(seed, size, size).text; }) &&
            holds;
  }
  for (const auto& [species, patches] : std::vector<std::pair<int, int>>{{2, 2}, {3, 2}, {4, 2}, {3, 3}, {4, 3}}) {
    const auto text_for = [species = species, patches = patches](unsigned seed) {
      return competing(species, patches, seed).text();
    };
    holds = time_seeds(competing(species, patches, 1).name, text_for) && holds;
  }
  return holds;
}

}  // namespace metacoex::bench

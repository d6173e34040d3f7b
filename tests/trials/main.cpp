// usage: metacoex_trials SEEDS [FIRST_SEED [FAMILY]]
//
// Prints each finding with its seed, then a line of counts for each family. With one seed of one family, it prints the
// case. The exit status is 1 if there is any finding.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cstdio>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "trials/diagrams.hpp"
#include "trials/food_webs.hpp"
#include "trials/many_states.hpp"
#include "trials/trial.hpp"

namespace metacoex::trials {
namespace {

constexpr std::array kinds{"wrong", "missed", "undecided", "unfinished"};

/// Runs the chosen families, and keeps their counts.
struct Tally {
  void run(std::string_view family, const std::function<TrialResult(unsigned seed)>& trial) {
    if (!chosen.empty() && chosen != family) return;
    int places = 0;
    std::array<int, kinds.size()> counts{};
    for (unsigned seed = first; seed - first < seeds; ++seed) {
      const TrialResult result = trial(seed);
      places += result.places;
      for (const Finding& finding : result.findings) {
        ++counts[finding.kind];
        fmt::print("{} seed {}, {}, {}: {}\n", family, seed, finding.command, kinds[finding.kind], finding.detail);
      }
      std::fflush(stdout);
    }
    table += fmt::format("{:<20}{:>11}{:>11}{:>11}\n", family, seeds, places, fmt::join(counts, ""));
    passed = passed && places > 0 && counts == decltype(counts){};
  }

  void show_case(const std::string& text) const {
    if (seeds == 1 && !chosen.empty()) fmt::print("{}\n", text);
    std::fflush(stdout);
  }

  unsigned seeds, first;
  std::string chosen;
  std::string table{};
  bool passed = true;
};

}  // namespace
}  // namespace metacoex::trials

int main(int argc, char** argv) try {
  using namespace metacoex::trials;
  if (argc < 2 || argc > 4) throw std::invalid_argument("usage: metacoex_trials SEEDS [FIRST_SEED [FAMILY]]");
  Tally tally{static_cast<unsigned>(std::stoul(argv[1])), static_cast<unsigned>(argc > 2 ? std::stoul(argv[2]) : 0),
              argc > 3 ? argv[3] : ""};
  for (const Family& family : families()) {
    tally.run(family.name, [&](unsigned seed) {
      const RandomModel model = family.draw(seed);
      tally.show_case(model.text);
      return run_trial(model, seed);
    });
  }
  for (const LargeFamily& family : large_families()) {
    tally.run(family.name, [&](unsigned seed) {
      std::string text;
      TrialResult result = family.run(seed, text);
      tally.show_case(text);
      return result;
    });
  }
  tally.run("cycles", [&](unsigned seed) {
    std::string text;
    TrialResult result = run_food_web_trial(seed, text);
    tally.show_case(text);
    return result;
  });
  tally.run("diagrams", [&](unsigned seed) {
    const RandomDiagram diagram = draw_diagram(seed);
    tally.show_case(diagram.text);
    return run_diagram_trial(diagram, seed);
  });
  if (tally.table.empty()) throw std::invalid_argument("there is no family '" + tally.chosen + "'");
  fmt::print("{:<20}{:>11}{:>11}{:>11}\n{}", "family", "models", "places", fmt::join(kinds, ""), tally.table);
  return tally.passed ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}

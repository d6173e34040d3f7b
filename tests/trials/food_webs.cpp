#include "trials/food_webs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "metacoex/metacoex.hpp"
#include "support/draws.hpp"
#include "support/food_web.hpp"

namespace metacoex::trials {
namespace {

constexpr int web_starts = 8;
constexpr double web_time = 3e4, repeat_tolerance = 1e-7;
constexpr double same_web_period = 1e-4;
constexpr double web_disturbance = 1e-4, web_inoculum = -20;  // in log density
constexpr testing::IntegrationOptions web_integration{
    .relative_tolerance = 1e-14, .absolute_tolerance = 1e-11, .max_order = 12, .max_steps = 20'000, .adams = true};

struct Attractor {
  bool operator==(const Attractor& other) const {
    return composition == other.composition && std::abs(period / other.period - 1) < same_web_period;
  }
  std::string text() const { return fmt::format("{} with period {:.8g}", composition, period); }

  std::string composition;
  double period;
};

std::optional<Attractor> attractor_from(const testing::FoodWeb& web, std::vector<double> u, double longest_time) {
  const std::optional<testing::Repetition> found =
      integrate_to_cycle(web.in_logs(), u, web_integration, repeat_tolerance, longest_time);
  if (!found) return std::nullopt;
  Attractor attractor{"", found->period};
  for (int i = 0; i < web.species(); ++i) {
    if (found->persists[i])
      attractor.composition +=
          fmt::format("{}{}", attractor.composition.empty() ? "" : "+", static_cast<char>('A' + i));
  }
  return attractor;
}

}  // namespace

TrialResult run_food_web_trial(unsigned seed, std::string& case_text) {
  const testing::FoodWeb web = testing::FoodWeb::draw(seed);
  case_text = web.text();
  testing::Draws draws(seed);
  TrialResult result;
  const auto report = [&](Finding::Kind kind, std::string detail) {
    result.findings.push_back({kind, "solve --cycles", std::move(detail)});
  };

  std::vector<Attractor> listed;
  for (const Cycle& cycle : solve(parse_case(case_text), {.cycles = true}).cycles) {
    const Attractor& own = listed.emplace_back(Attractor{cycle.summary.composition, cycle.period});
    ++result.places;
    if (cycle.summary.status != Status::stable) {
      report(Finding::undecided, own.text() + ": " + cycle.summary.note);
      continue;
    }
    std::vector<double> u;
    for (int patch = 0; patch < web.patches; ++patch) {
      for (const std::vector<double>& member : cycle.orbit[0])
        u.push_back((member[patch] > 0 ? std::log(member[patch]) : web_inoculum) +
                    draws.uniform(-web_disturbance, web_disturbance));
    }
    // An absent species must have time to die out, at the rate that is claimed.
    const std::optional<Attractor> reached =
        attractor_from(web, u, web_time + 4 * web_inoculum / cycle.summary.eigen_re);
    if (!reached || !(*reached == own))
      report(Finding::wrong, fmt::format("{} is called stable, but integration leads to {}", own.text(),
                                         reached ? reached->text() : "no cycle"));
  }
  for (int start = 0; start < web_starts; ++start) {
    const std::optional<Attractor> reached =
        attractor_from(web, draws.vector(web.species() * web.patches, -6, 1), web_time);
    if (!reached || std::count(listed.begin(), listed.end(), *reached) > 0) continue;
    listed.push_back(*reached);
    ++result.places;
    report(Finding::missed, reached->text());
  }
  return result;
}

}  // namespace metacoex::trials

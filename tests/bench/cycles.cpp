#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "analysis/context/axis_setup.hpp"
#include "bench/auto_07p.hpp"
#include "bench/bench.hpp"
#include "continuation/cycles/cycle_branch.hpp"
#include "cycle/search/cycle_search.hpp"
#include "support/cases.hpp"
#include "support/integration.hpp"

namespace metacoex::bench {
namespace {

constexpr double cycle_accuracy = 1e-6;

/// A model whose whole map cycles, as a case and by hand in log densities.
struct CyclingModel {
  std::string name;
  Case source;
  Axis x, y;
  int unknowns;
  void (*rates)(double x, double y, const double* u, double* change);
};

Case predators_in_two_patches() {
  return testing::typed(
      "species R, C\nparameter K, d\ndR/dt = R*(1 - R/K) - R*C/(1 + R)\ndC/dt = (R/(1 + R) - 0.4)*C\ndisperse C at d",
      2, "K = [4, 1.2]\nd = 0.1");
}

std::vector<CyclingModel> cycling_models() {
  const auto predators = [](double capacity, double dispersal, const double* u, double* change) {
    const double ratio = std::exp(u[3] - u[1]);
    for (int patch = 0; patch < 2; ++patch) {
      const double prey = std::exp(u[2 * patch]);
      change[2 * patch] = 1 - prey / (patch == 0 ? capacity : 1.2) - std::exp(u[2 * patch + 1]) / (1 + prey);
      change[2 * patch + 1] = prey / (1 + prey) - 0.4 + dispersal * ((patch == 0 ? ratio : 1 / ratio) - 1);
    }
  };
  const auto consumers = [](double capacity, double mortality, const double* u, double* change) {
    const double n = std::exp(u[0]);
    change[0] = 1 - n / capacity - std::exp(u[1]) / (1 + n) - std::exp(u[2]);
    change[1] = 2 * n / (1 + n) - 1;
    change[2] = n - mortality;
  };
  const Case two_consumers = testing::typed(
      "species n, p, q\nparameter K = 4, m = 1.2\ndn/dt = n*(1 - n/K) - n*p/(1 + n) - n*q\n"
      "dp/dt = p*(2*n/(1 + n) - 1)\ndq/dt = q*(n - m)");
  constexpr int points = 161;
  return {{"a predator in two patches",
           predators_in_two_patches(),
           {"K@1", 3.5, 6, points},
           {"d", 0.01, 0.3, points, true},
           4,
           predators},
          {"two consumers", two_consumers, {"K", 4, 5, points}, {"m", 1.1, 1.45, points}, 3, consumers}};
}

/// CVODE's time for a cell, at every `stride`th along each axis, and the largest relative error of a period. Each cell
/// starts from densities of 0.5.
std::pair<double, double> integrate_cells(const CyclingModel& model, const CoexistenceMap& whole,
                                          const testing::IntegrationOptions& options, int stride) {
  int cells = 0;
  double worst = 0;
  const double seconds = seconds_of(1, [&] {
    for (int row = cells = 0; row < model.y.points; row += stride) {
      for (int column = 0; column < model.x.points; column += stride, ++cells) {
        const MapCell& cell = whole.at(column, row);
        const testing::Ode ode{
            model.unknowns, [&](const double* u, double* change) { model.rates(cell.x, cell.y, u, change); }, {}};
        std::vector<double> u(model.unknowns, std::log(0.5));
        const std::optional<testing::Repetition> found = integrate_to_cycle(ode, u, options, cycle_accuracy, 1e5);
        worst = std::max(worst, found ? std::abs(found->period / cell.cycles[0].period - 1) : 1);
      }
    }
  });
  return {seconds / cells, worst};
}

// The setting that counts is the fastest that gets every period of a small sample to 1e-6. Then the two take turns in
// runs of about the same length, since on a shared host a short run is more likely to be undisturbed.
bool cycling_map(const CyclingModel& model) {
  constexpr double target = 10;
  constexpr int tuning_stride = 20, turns = 5;
  CoexistenceMap whole;
  const auto our_turn = [&] {
    whole = {};
    const double seconds = seconds_of(
        1, [&] { whole = map(model.source, model.x, model.y, {.progress = {}, .threads = 1, .cycles = true}); });
    return seconds / count(whole.cells);
  };
  double ours = our_turn();
  if (!std::all_of(whole.cells.begin(), whole.cells.end(), [](const MapCell& cell) { return cell.cycles.size() == 1; }))
    return false;
  double tuned = infinity;
  testing::IntegrationOptions best;
  for (int round = 0; round < turns; ++round) {
    for (const bool adams : {true, false}) {
      for (const double tolerance : {1e-6, 3e-7, 1e-7, 3e-8, 1e-8, 3e-9, 1e-9}) {
        const testing::IntegrationOptions options{
            .relative_tolerance = 1e-14, .absolute_tolerance = tolerance, .max_order = adams ? 12 : 5, .adams = adams};
        const auto [seconds, worst] = integrate_cells(model, whole, options, tuning_stride);
        if (worst > cycle_accuracy) continue;
        if (seconds < tuned) best = options;
        tuned = std::min(tuned, seconds);
        break;  // a smaller tolerance is slower
      }
    }
  }
  if (!std::isfinite(tuned)) return false;
  const int stride = std::max(1, static_cast<int>(std::lround(std::sqrt(tuned / ours))));
  double theirs = infinity, worst = 0;
  for (int turn = 0; turn < turns; ++turn) {
    const auto [seconds, error] = integrate_cells(model, whole, best, stride);
    theirs = std::min(theirs, seconds);
    worst = error;
    if (turn > 0) ours = std::min(ours, our_turn());
  }
  fmt::print(
      "{}: a cycling cell takes {:.0f} us, and CVODE {:.0f} us: {:.1f} times as fast (target {})\n  {}, tolerance {}; "
      "the periods agree to {:.0e}\n",
      model.name, ours * 1e6, theirs * 1e6, theirs / ours, target, best.adams ? "Adams" : "BDF",
      best.absolute_tolerance, worst);
  return theirs / ours >= target;
}

double confirmed_period(double capacity) {
  return solve(predators_in_two_patches().set("K@1", capacity)).cycles.at(0).period;
}

/// Our time for a step from K = 3 to 6, and the largest relative error of a period on the way.
std::pair<double, double> our_cycle_step() {
  const Axis axis{"K@1", 3, 6, 2};
  analysis::AnalysisContext context(predators_in_two_patches(), analysis::varied({axis}), {});
  const continuation::Window window = analysis::window_of(context, {axis}, false);
  context.model.move_to(window.values({0, 0}));
  cycle::AssessedCycles found;
  cycle::CycleSearch(context.cycle_solver(), context.search).run({}, found);
  continuation::CycleStepper stepper(context.cycle_solver(), window);
  const std::optional<continuation::CyclePoint> start =
      stepper.correct({{found.at(0).orbit}, {{}, {}, {1, 0}}}, continuation::CycleStepper::Mesh::adapt);
  if (!start) return {infinity, 0};
  continuation::CycleTrace trace;
  const double seconds = seconds_of(7, [&] {
    trace = trace_cycle(stepper, {{0, 0}, {1, 0}}, *start, {.max_step = 0.01});
  });
  double worst = 0;
  for (const continuation::CyclePoint& point : trace.branches.at(0).points)
    worst = std::max(worst, std::abs(point.orbit().duration() / confirmed_period(point.orbit().axes[0]) - 1));
  return {seconds / count(trace.branches[0].steps), worst};
}

// AUTO gets the fastest mesh and degree at which its periods are as accurate as ours.
bool cycle_step() {
  constexpr double target = 2;
  const auto [ours, our_error] = our_cycle_step();
  const testing::Workspace workspace;
  if (!compile_for_auto(workspace, "predators")) return false;
  const auto run = [&](const std::string& constants) {
    workspace.write("fort.2",
                    "NDIM=4, NPAR=11, ILP=0, ISW=1, MXBF=0, JAC=1, IID=0, NPR=10000, IPLT=0, IAD=3, IADS=1, ITMX=20, "
                    "ITNW=7, NWTN=3\n"
                    "EPSL=1e-7, EPSU=1e-7, EPSS=1e-5, DSMIN=1e-7\n" +
                        constants + "\n");
    return seconds_of(5, [&] { workspace.run_other("OMP_NUM_THREADS=1 ./predators.exe", ""); });
  };
  run("IPS=1, IRS=0, ICP=[1], ISP=2, DS=0.02, DSMAX=0.05, NMX=500, STOP=['HB1']");
  std::filesystem::copy_file(workspace.path("fort.8"), workspace.path("fort.3"));
  double theirs = infinity;
  std::string setting;
  for (const int degree : {4, 5, 6, 7}) {
    for (const int intervals : {6, 8, 10, 12, 16, 20, 25, 32, 40, 50}) {
      const std::string constants =
          fmt::format("IPS=2, IRS='HB1', ICP=[1, 11], ISP=2, NTST={}, NCOL={}, DS=0.02, DSMAX=0.04, UZSTOP={{1: 6.0}}",
                      intervals, degree);
      const double start_up = run(constants + ", NMX=2");
      const double seconds = run(constants + ", NMX=1000") - start_up;
      const std::vector<std::vector<double>> rows = rows_of(workspace.read("fort.7"));
      double worst = rows.size() > 2 && rows.back()[4] > 5.99 ? 0 : 1;
      for (std::size_t i = 0; i < rows.size() && worst <= our_error; i += 3) {
        if (rows[i][4] >= 3) worst = std::max(worst, std::abs(rows[i].back() / confirmed_period(rows[i][4]) - 1));
      }
      if (worst > our_error) continue;
      if (seconds / (count(rows) - 2) < theirs)
        setting = fmt::format("NTST={}, NCOL={}: {:.0e}", intervals, degree, worst);
      theirs = std::min(theirs, seconds / (count(rows) - 2));
      break;
    }
  }
  fmt::print(
      "a step with multipliers takes {:.0f} us, and AUTO's {:.0f} us: {:.1f} times as fast (target {})\n  our periods "
      "are off by at most {:.0e}; {}\n",
      ours * 1e6, theirs * 1e6, theirs / ours, target, our_error, setting);
  return std::isfinite(theirs) && theirs / ours >= target;
}

bool hundred_unknowns() {
  bool found = true;
  for (const char* network : {"ring", "all"}) {
    const Case source = testing::typed(
        "species R, C\nparameter K\ndR/dt = R*(1 - R/K) - R*C/(1 + R)\ndC/dt = (R/(1 + R) - 0.4)*C\ndisperse R at "
        "2\ndisperse C at 2",
        50, fmt::format("K = {{ draw = \"uniform\", from = 3, to = 4 }}\n[network]\nkind = \"{}\"", network));
    Solution solution;
    const double seconds = seconds_of(1, [&] { solution = solve(source); });
    fmt::print("2 species in 50 patches, network {}: solve takes {:.1f} s; stable cycles: {}\n", network, seconds,
               solution.cycles.size());
    found = found && !solution.cycles.empty() && solution.cycles[0].summary.status == Status::stable;
  }
  return found;
}

}  // namespace

bool cycles_against_peers() {
  bool held = true;
  for (const CyclingModel& model : cycling_models()) held = cycling_map(model) && held;
  held = cycle_step() && held;
  return hundred_unknowns() && held;
}

}  // namespace metacoex::bench

#include <fmt/format.h>

#include <cmath>

#include "analysis/context/axis_setup.hpp"
#include "bench/auto_07p.hpp"
#include "bench/bench.hpp"
#include "support/cases.hpp"
#include "support/consumer_resource.hpp"
#include "support/workspace.hpp"

namespace metacoex::bench {
namespace {

std::string fortran_list(const std::vector<double>& values) {
  std::string text;
  for (const double value : values) text += fmt::format("{}{:.17e}_8", text.empty() ? "[" : ", &\n", value);
  return text + "]";
}

/// Compiles the problem as consumers.exe. AUTO has to be given its first equilibrium, so it gets ours.
bool compile(const testing::Workspace& workspace, const std::string& file, double alpha, double beta) {
  const testing::ConsumerResource model = testing::ConsumerResource::read(file);
  std::vector<double> rates;
  for (const auto& row : model.c) rates.insert(rates.end(), row.begin(), row.end());
  const std::vector<double> start =
      testing::flat_densities(testing::only_state(read_case(file).set("alpha", alpha).set("beta", beta)));
  workspace.write(
      "community.inc",
      fmt::format("INTEGER, PARAMETER :: SPECIES = {}, PATCHES = {}\n"
                  "REAL(8), PARAMETER :: C(PATCHES, SPECIES) = RESHAPE({}, [PATCHES, SPECIES])\n"
                  "REAL(8), PARAMETER :: B(PATCHES) = {}, RATES(2) = {}, START({}) = {}\n",
                  model.c.size(), model.fertility.size(), fortran_list(rates), fortran_list(model.fertility),
                  fortran_list({alpha, beta}), start.size(), fortran_list(start)));
  return compile_for_auto(workspace, "consumers");
}

std::string constants(int unknowns, const std::string& more) {
  return fmt::format(
      "NDIM={}, NPAR=2, IPS=1, IRS=0, ILP=1, ICP=[1], ISP=2, ISW=1, MXBF=0, JAC=1, IID=0, NPR=10000, IPLT=0\n"
      "EPSL=1e-9, EPSU=1e-9, EPSS=1e-7, ITMX=20, ITNW=7, NWTN=3, IADS=1, DSMIN=1e-7\n{}\n",
      unknowns, more);
}

bool whole_diagram() {
  const std::string file = SOURCE_DIR "/cases/haegeman-loreau-2014/fig2d.toml";
  const testing::Workspace workspace;
  if (!compile(workspace, file, 10, 1)) return false;
  // Along alpha to where S2 leaves, then that point in both parameters and both directions.
  workspace.write("c.consumers", constants(8, "DS=0.02, DSMAX=0.1, NMX=200, STOP=['BP1']"));
  workspace.write("curve.auto",
                  "point = run('consumers')('BP1')\n"
                  "options = dict(ISW=2, ICP=[1, 2], ILP=0, ISP=0, STOP=[], UZSTOP={1: [-3, 3], 2: [-3, 3]})\n"
                  "save(run(point, **options) + run(point, DS='-', **options), 'curve')\n");
  const double theirs =
      seconds_of(7, [&] { workspace.run_other("OMP_NUM_THREADS=1 auto-07p", "curve.auto </dev/null"); });
  int status = 0;
  const double ours = seconds_of(7, [&] {
    status =
        workspace.run(fmt::format("boundaries '{}' --x alpha=1e-3:1e3:log --y beta=1e-3:1e3:log --out diagram", file))
            .status;
  });

  // Its curve runs on past the junction at alpha = 3.64, where the state has ceased to be stable.
  int compared = 0;
  double worst = 0;
  for (const std::vector<double>& row : rows_of(workspace.read("b.curve"))) {
    const double alpha = std::pow(10.0, row[4]);
    if (alpha < 4) continue;
    const Sweep across = sweep(read_case(file).set("alpha", alpha), {"beta", 0.5, 6, 2, true});
    worst = std::max(worst, across.events.size() == 1 ? std::abs(std::log10(across.events[0].x) - row.back()) : 1);
    ++compared;
  }
  fmt::print(
      "fig2d: the whole diagram takes {:.3f} s, and AUTO's script for one curve {:.3f} s: {:.2f} times as fast (target "
      "1)\n",
      ours, theirs, theirs / ours);
  fmt::print("  at {} of AUTO's points, log10(beta) agrees to {:.1e}\n", compared, worst);
  return status == 0 && compared > 10 && worst < 1e-6 && ours <= theirs;
}

/// Along alpha from 1e-3, for steps that end before the first event, so that AUTO spends no time on locating one.
bool one_step(const std::string& file, int unknowns, int steps, double target) {
  const testing::Workspace workspace;
  if (!compile(workspace, file, 1e-3, 0.01)) return false;
  const auto auto_seconds = [&](int most) {
    workspace.write("fort.2", constants(unknowns, fmt::format("DS=0.01, DSMAX=0.01, NMX={}", most)));
    return seconds_of(3, [&] { workspace.run_other("OMP_NUM_THREADS=1 ./consumers.exe", ""); });
  };
  const double start_up = auto_seconds(2);
  const double theirs = (auto_seconds(steps) - start_up) / (steps - 2);
  const std::vector<std::vector<double>> rows = rows_of(workspace.read("fort.7"));
  const bool stable = count(rows) == steps && rows.back()[1] < 0;

  const Axis axis{"alpha", 1e-3, std::pow(10.0, rows.back()[4]), 2, true};
  analysis::AnalysisContext context(read_case(file).set("beta", 0.01), analysis::varied({axis}), {});
  const continuation::Window window = analysis::window_of(context, {axis}, false);
  continuation::ContinuationContext continuation(context.solver, window, 0);
  continuation::Tracer tracer(continuation.problem, continuation::ParameterPath::line({0, 0}, {1, 0}));
  continuation.move_to({0, 0});
  equilibrium::AssessedEquilibria found;
  context.search.run(found);
  continuation::Point<double> start = point_at(continuation.problem, tracer.path(), found.at(0).state, {0, 0});
  start.tangent = along_parameters(start, {1, 0});
  tracer.correct(start, {});
  continuation::TraceOptions options;
  options.max_step = 1.0 / steps;
  continuation::Trace trace;
  const double seconds = seconds_of(7, [&] { trace = tracer.trace(start, options); });
  const double ours = seconds / static_cast<double>(trace.points.size());
  fmt::print(
      "{} unknowns: a step with stability takes {:.0f} us, and AUTO's {:.0f} us: {:.0f} times as fast (target {})\n",
      unknowns, ours * 1e6, theirs * 1e6, theirs / ours, target);
  fmt::print("  over {} and {} steps along the same stable branch, with {} densities present\n", trace.points.size(),
             rows.size(), start.unknowns());
  return stable && trace.stable && trace.end == continuation::Trace::End::edge && theirs / ours >= target;
}

}  // namespace

bool continuation_against_auto() {
  const bool diagram = whole_diagram();
  const bool small = one_step(SOURCE_DIR "/tests/bench/five-patches.toml", 105, 300, 20);
  return one_step(SOURCE_DIR "/tests/bench/twenty-patches.toml", 420, 30, 200) && small && diagram;
}

}  // namespace metacoex::bench

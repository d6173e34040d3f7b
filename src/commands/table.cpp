// The table of commands. A new option is a field of the command's public struct and one `field` here. A new command is
// one entry here, an alternative of `Result` with its report, and a public function in public_functions.cpp.

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <utility>

#include "analysis/analyses.hpp"
#include "analysis/ensemble/stored_ensemble.hpp"
#include "claims/verify.hpp"
#include "commands/command.hpp"
#include "commands/command_line.hpp"
#include "commands/run.hpp"
#include "core/input_limits.hpp"

namespace metacoex::commands {
namespace {

using parallel::Executor;

/// An option, tied to the member of a public struct that holds its value.
template <class Options>
struct Field {
  Option option;
  std::function<OptionValue(const Options&)> get;
  std::function<void(Options&, const OptionValue&)> set;
};

/// The option takes its type and its default from the member.
template <class Options, class Value>
Field<Options> field(Value Options::*member, Option option) {
  static const Options defaults{};
  const OptionValue default_value = defaults.*member;
  option.type = type_of(default_value);
  option.default_value = default_value;
  return {std::move(option), [member](const Options& options) { return OptionValue(options.*member); },
          [member](Options& options, const OptionValue& value) { options.*member = std::get<Value>(value); }};
}

// Each result records the command line that reproduces it.

template <class Described>
Result with_command_line(Described result, const std::string& line) {
  result.description.command = line;
  return result;
}

Result with_command_line(analysis::MapParts map, const std::string& line) {
  map.outline.description.command = line;
  return map;
}

Result with_command_line(analysis::StoredEnsemble ensemble, const std::string& line) {
  ensemble.description.command = line;
  return analysis::StoredEnsemble::to_ensemble(std::move(ensemble));
}

Result with_command_line(Verification verification, const std::string& line) {
  verification.command = line;
  return verification;
}

Result with_command_line(RunParts run, const std::string& line) {
  run.command = line;
  return run;
}

/// Completes a command with its fields, and with run(call, options, executor), which returns the analysis's result.
template <class Options, class Run>
Command entry(Command command, const std::vector<Field<Options>>& fields, Run run,
              parallel::Work (*remote_work)(const Call&, const Options&) = nullptr) {
  for (const Field<Options>& each : fields) command.options.push_back(each.option);
  const auto options_of = [fields](const Call& call) {
    Options options;
    for (const Field<Options>& each : fields) each.set(options, call.values().at(each.option.name));
    return options;
  };
  command.run = [=](const Call& call, Executor& executor) {
    auto result = run(call, options_of(call), executor);
    return with_command_line(std::move(result), command_line(call));
  };
  if (remote_work != nullptr)
    command.remote_work = [=](const Call& call) { return remote_work(call, options_of(call)); };
  command.values_in_struct = [fields](const std::any& pointer) {
    const Options& options = *std::any_cast<const Options*>(pointer);
    OptionValues values;
    for (const Field<Options>& each : fields) values.emplace(each.option.name, each.get(options));
    return values;
  };
  return command;
}

Option described_as(Option option, std::string help) {
  option.help = std::move(help);
  return option;
}

Option optional_axis(Option axis, std::string needs = "") {
  axis.is_required = false;
  axis.needs = std::move(needs);
  return axis;
}

/// A whole number, for which `advice` is formatted with the largest value.
Option count_option(std::string name, std::string help, int low, int high, std::string_view advice) {
  return {std::move(name), std::move(help), "N",
          Option::Range{static_cast<double>(low), static_cast<double>(high), fmt::format(fmt::runtime(advice), high)}};
}

std::vector<Command> make_command_table() {
  // The options that several commands share.
  const Option x{.name = "x",
                 .help = "The first axis",
                 .placeholder = std::string(axis_syntax),
                 .type = OptionType::axis,
                 .is_required = true};
  Option y = described_as(x, "The second axis");
  y.name = "y";
  const Option digits =
      count_option("digits", "Give results to this many digits", 0, input_limits::digits, "give from 1 to {} digits");
  const Option prove{"prove", "Try to prove each state and event, in interval arithmetic"};
  const Option search = count_option("search", "Search widely at N places along each axis", 0,
                                     input_limits::axis_points, "give a number of places along each axis");
  const Option budget{.name = "budget",
                      .help = "For --complete, in billions of interval operations",
                      .placeholder = "N",
                      .range = Option::Range{input_limits::least_budget, input_limits::largest_budget,
                                             fmt::format("give from {:f} to {:.0f} billion operations",
                                                         input_limits::least_budget, input_limits::largest_budget)},
                      .needs = "complete"};
  const Option all{"all", "Follow unstable branches too"};
  const Option threshold{"threshold", "Also find where densities cross the case's threshold"};

  const Option cycles{"cycles", "Look for cycles too, everywhere; seasons imply it"};

  std::vector<Command> table;

  table.push_back(entry<SolveOptions>(
      {.name = "solve",
       .help = "Who persists, how abundant, how stable, and who cannot invade",
       .example = "case.toml --set alpha=10"},
      {field(&SolveOptions::digits, digits),
       field(&SolveOptions::search,
             count_option("search", "Search from N times as many starts; 0 assembles one community only", 0,
                          input_limits::search_factor, "give a factor from 0 to {}")),
       field(&SolveOptions::prove, prove),
       field(&SolveOptions::complete, {"complete", "Try to prove that no other equilibrium is stable"}),
       field(&SolveOptions::budget, budget), field(&SolveOptions::cycles, cycles)},
      [](const Call& call, const SolveOptions& options, Executor& /*executor*/) {
        return analysis::run_solve(call.source(), options, true);
      }));

  table.push_back(entry<EquilibriaOptions>(
      {.name = "equilibria",
       .help = "Every non-negative equilibrium, and which can invade which",
       .example = "case.toml --format dot",
       .has_graph = true},
      {field(&EquilibriaOptions::digits, digits),
       field(&EquilibriaOptions::subsets, count_option("subsets", "Try all subsets if there are at most this many", 0,
                                                       input_limits::subsets, "give from 0 to {} subsets")),
       field(&EquilibriaOptions::prove, prove),
       field(&EquilibriaOptions::complete, {"complete", "Try to prove that there is no other equilibrium"}),
       field(&EquilibriaOptions::budget, budget)},
      [](const Call& call, const EquilibriaOptions& options, Executor& /*executor*/) {
        return analysis::run_equilibria(call.source(), options);
      }));

  table.push_back(entry<LimitsOptions>(
      {.name = "limits",
       .help = "Each combination of dispersal rates at 0 and infinity",
       .example = "case.toml --rate 'alpha[S1]'"},
      {field(&LimitsOptions::digits, digits),
       field(&LimitsOptions::rates,
             {"rate", "A parameter or element to take to its limits, instead of all rates", "NAME"}),
       field(&LimitsOptions::prove, prove)},
      [](const Call& call, const LimitsOptions& options, Executor& /*executor*/) {
        return analysis::run_limits(call.source(), options);
      }));

  table.push_back(entry<SweepOptions>(
      {.name = "sweep",
       .help = "The stable states along one parameter, and where they change",
       .example = "case.toml --x alpha=0.001:1000:log",
       .options = {x}},
      {field(&SweepOptions::digits, digits), field(&SweepOptions::search, search), field(&SweepOptions::all, all),
       field(&SweepOptions::threshold, threshold), field(&SweepOptions::prove, prove),
       field(&SweepOptions::cycles, cycles),
       field(&SweepOptions::branches,
             {.name = "branches", .help = "Keep the branches, which the figures draw", .is_library_only = true})},
      [](const Call& call, const SweepOptions& options, Executor& /*executor*/) {
        return analysis::run_sweep(call.source(), call.axes()[0], options);
      }));

  table.push_back(entry<MapOptions>(
      {.name = "map",
       .help = "The stable states on a grid of two parameters",
       .example = "case.toml --x alpha=0.001:1000:61:log --y beta=0.001:1000:25:log --out results",
       .options = {x, y},
       .can_resume = true},
      {field(&MapOptions::digits, digits), field(&MapOptions::search, search), field(&MapOptions::prove, prove),
       field(&MapOptions::cycles, cycles)},
      [](const Call& call, const MapOptions& options, Executor& executor) {
        return analysis::run_map(executor, call.source(), call.axes()[0], call.axes()[1], options);
      },
      [](const Call& call, const MapOptions& options) {
        return analysis::map_work(call.source(), call.axes()[0], call.axes()[1], options);
      }));

  table.push_back(entry<BoundariesOptions>(
      {.name = "boundaries",
       .help = "The exact curves between regions, their junctions, the regions",
       .example = "case.toml --x alpha=0.001:1000:log --y beta=0.001:1000:log",
       .options = {x, y}},
      {field(&BoundariesOptions::search, search), field(&BoundariesOptions::threshold, threshold),
       field(&BoundariesOptions::cycles, cycles)},
      [](const Call& call, const BoundariesOptions& options, Executor& /*executor*/) {
        return analysis::run_boundaries(call.source(), call.axes()[0], call.axes()[1], options);
      }));

  Option replicates = count_option("replicates", "How many communities, each with the next seed", 1,
                                   input_limits::replicates, "give from 1 to {} replicates");
  replicates.is_always_shown = true;
  const Option tolerance{.name = "tolerance",
                         .help = "In a shape, the least change that counts, as a share",
                         .placeholder = "SHARE",
                         .range = Option::Range{0, std::nextafter(1.0, 0.0), "it is relative: from 0 to below 1"},
                         .affects_tasks = false};
  table.push_back(entry<EnsembleOptions>(
      {.name = "ensemble",
       .help = "A solve, sweep or map of many random communities",
       .example = "case.toml --x alpha=0.001:1000:25:log --replicates 100 --out results",
       .options = {optional_axis(x), optional_axis(y, x.name)},
       .seed_help = "The first replicate's seed",
       .can_resume = true},
      {field(&EnsembleOptions::replicates, replicates), field(&EnsembleOptions::tolerance, tolerance),
       field(&EnsembleOptions::digits, digits),
       field(&EnsembleOptions::search, described_as(search, "As for solve, sweep or map")),
       field(&EnsembleOptions::all, described_as(all, "In a sweep, follow unstable branches too")),
       field(&EnsembleOptions::threshold, threshold), field(&EnsembleOptions::prove, prove),
       field(&EnsembleOptions::cycles, cycles)},
      [](const Call& call, const EnsembleOptions& options, Executor& executor) {
        return analysis::run_ensemble(executor, call.source(), call.axes(), options);
      },
      [](const Call& call, const EnsembleOptions& options) {
        return analysis::ensemble_work(call.source(), call.axes(), options);
      }));

  const Option until{.name = "until",
                     .help = "The last time; 0 for the default of 100, or with seasons of 10 years",
                     .placeholder = "T",
                     .range = Option::Range{0, std::numeric_limits<double>::max(), "give a positive, finite time"}};
  table.push_back(entry<SimulateOptions>(
      {.name = "simulate",
       .help = "A trajectory, for looking at the dynamics",
       .example = "case.toml --start R=1 --start C=0.1 --until 200"},
      {field(&SimulateOptions::start, {"start", "A species or variable's first value; 0.1 if not given", "NAME=VALUE"}),
       field(&SimulateOptions::until, until),
       field(&SimulateOptions::points, count_option("points", "At how many times to give the state", 2,
                                                    input_limits::axis_points, "give from 2 to {} points"))},
      [](const Call& call, const SimulateOptions& options, Executor& /*executor*/) {
        return analysis::run_simulate(call.source(), options);
      }));

  table.push_back(entry<VerifyOptions>({.name = "verify",
                                        .help = "Whether the cases' claims hold",
                                        .example = "cases/namba-2007",
                                        .takes_many_cases = true,
                                        .can_be_planned = false},
                                       {}, [](const Call& call, const VerifyOptions& /*options*/, Executor& executor) {
                                         return claims::verify_claims(executor, call.cases());
                                       }));

  table.push_back(entry<RunOptions>(
      {.name = "run",
       .help = "All the analyses and claims that a case lists",
       .example = "case.toml --out results",
       .can_be_planned = false,
       .can_resume = true},
      {field(&RunOptions::digits, digits), field(&RunOptions::prove, prove)},
      [](const Call& call, const RunOptions& /*options*/, Executor& executor) { return run_plans(call, executor); }));

  return table;
}

}  // namespace

const std::vector<Command>& command_table() {
  static const std::vector<Command> table = make_command_table();
  return table;
}

}  // namespace metacoex::commands

#pragma once

// The command line, [[analysis]] in a case file and the public functions all reach an analysis the same way: they find
// its `Command` in the table, make a `Call` of it from cases and option values, and ask that for its answer.

#include <any>
#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "commands/option.hpp"
#include "commands/run_parts.hpp"
#include "parallel/executor.hpp"

namespace metacoex::commands {

class Call;

using Result = std::variant<Solution, InvasionGraph, Limits, Sweep, analysis::MapParts, Boundaries, Ensemble,
                            Simulation, Verification, RunParts>;

struct Command {
  /// Null if the command has no such option.
  const Option* find_option(std::string_view option_name) const;

  std::string name{};
  std::string help{};
  std::string example{};  // of the arguments on the command line
  /// The axes come first. Parameter values and the seed are not options: they belong to the `Case`.
  std::vector<Option> options{};
  std::string seed_help = "Draw the random parameters with this seed";
  bool takes_many_cases = false;
  bool can_be_planned = true;  // whether an [[analysis]] may name it
  bool can_resume = false;     // whether it keeps a journal of its tasks
  bool has_graph = false;      // whether its report can be written for Graphviz

  std::function<Result(const Call&, parallel::Executor&)> run{};
  /// What another process does with the command's tasks. Empty if processes cannot share them.
  std::function<parallel::Work(const Call&)> remote_work{};
  /// The values in the command's public struct of options, given as a pointer such as `const SolveOptions*`.
  std::function<OptionValues(const std::any&)> values_in_struct{};
};

/// Every command that analyses cases, in the order in which the help lists them.
const std::vector<Command>& command_table();

/// Throws `InputError`, with the nearest names, if there is none.
const Command& command_named(std::string_view name);

/// A command with its cases, and with a checked value for each of its options.
class Call {
 public:
  /// Options that are not given get their defaults. Throws `InputError` for one that is unknown, missing or invalid.
  Call(const Command& command, std::vector<Case> cases, const OptionValues& given);

  /// Runs the command, and reports to the current `Observation`. Throws `InputError` and `Cancelled`.
  Result answer(parallel::Executor& executor) const;

  const Command& command() const { return *command_; }
  const std::vector<Case>& cases() const { return cases_; }
  /// The case of a command that takes just one.
  const Case& source() const { return cases_.at(0); }
  const OptionValues& values() const { return values_; }
  /// The values of the options that are axes, in the table's order.
  const std::vector<Axis>& axes() const { return axes_; }

 private:
  const Command* command_;
  std::vector<Case> cases_;
  OptionValues values_;
  std::vector<Axis> axes_;
};

/// How a call is carried out. None of this changes a result.
struct Execution {
  parallel::ExecutorOptions executor{};
  Observer observer{};
};

/// Answers a call on an executor of its own, under the given observer. Throws `InputError` and `Cancelled`.
Result execute(const Call& call, const Execution& execution = {});

}  // namespace metacoex::commands

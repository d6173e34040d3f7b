// The analyses of the public headers. Each turns its struct of options into a `Call` of the table's command.

#include <utility>

#include "analysis/analyses.hpp"
#include "commands/command.hpp"
#include "core/diagnostics.hpp"

namespace metacoex {
namespace {

template <class Answer, class Options>
Answer call_command(std::string_view name, const std::vector<Case>& cases, const std::vector<Axis>& axes,
                    const Options& options, int threads, const Observer& observer,
                    std::size_t memory = parallel::ExecutorOptions().memory) {
  commands::Execution execution;
  execution.executor.threads = threads;
  execution.executor.memory = memory;
  execution.observer = observer;
  const commands::Command& command = commands::command_named(name);
  commands::OptionValues values = command.values_in_struct(&options);
  for (std::size_t i = 0; i < axes.size(); ++i) values.emplace(command.options.at(i).name, axes[i]);
  return std::get<Answer>(commands::execute(commands::Call(command, cases, values), execution));
}

/// An observer that also serves the `progress` field of a struct of options. That callback hears of one unit only, and
/// only when the count has risen.
Observer with_callback(Observer observer, std::string_view unit, const std::function<void(long, long)>& callback) {
  if (!callback) return observer;
  observer.progress = [own = observer.progress, unit, &callback, last = 0L](const Progress& progress) mutable {
    if (own) own(progress);
    if (progress.unit != unit || progress.done <= last) return;
    last = progress.done;
    callback(progress.done, progress.total);
  };
  return observer;
}

}  // namespace

Solution solve(const Case& source, const SolveOptions& options) {
  return call_command<Solution>("solve", {source}, {}, options, options.threads, options.observer);
}

InvasionGraph equilibria(const Case& source, const EquilibriaOptions& options) {
  return call_command<InvasionGraph>("equilibria", {source}, {}, options, options.threads, options.observer);
}

Limits limits(const Case& source, const LimitsOptions& options) {
  return call_command<Limits>("limits", {source}, {}, options, options.threads, options.observer);
}

Sweep sweep(const Case& source, const Axis& x, const SweepOptions& options) {
  const Observer observer = with_callback(options.observer, analysis::sweep_unit, options.progress);
  return call_command<Sweep>("sweep", {source}, {x}, options, options.threads, observer);
}

CoexistenceMap map(const Case& source, const Axis& x, const Axis& y, const MapOptions& options) {
  const Observer observer = with_callback(options.observer, analysis::map_unit, options.progress);
  return gather(call_command<analysis::MapParts>("map", {source}, {x, y}, options, options.threads, observer));
}

Boundaries boundaries(const Case& source, const Axis& x, const Axis& y, const BoundariesOptions& options) {
  return call_command<Boundaries>("boundaries", {source}, {x, y}, options, options.threads, options.observer);
}

Ensemble ensemble(const Case& source, const std::vector<Axis>& axes, const EnsembleOptions& options) {
  if (axes.size() > 2) refuse({"ensemble"}, "there are at most two axes");
  const Observer observer = with_callback(options.observer, analysis::ensemble_unit, options.progress);
  return call_command<Ensemble>("ensemble", {source}, axes, options, options.threads, observer,
                                parallel::bounded_memory);
}

Simulation simulate(const Case& source, const SimulateOptions& options) {
  return call_command<Simulation>("simulate", {source}, {}, options, 1, options.observer);
}

Verification verify(const std::vector<Case>& cases, const VerifyOptions& options) {
  return call_command<Verification>("verify", cases, {}, options, options.threads, options.observer);
}

Verification verify(const std::vector<Case>& cases) { return verify(cases, {}); }

Run run(const Case& source, const RunOptions& options) {
  auto parts = call_command<commands::RunParts>("run", {source}, {}, options, options.threads, options.observer);
  Run result{{}, std::move(parts.verification), parts.command};
  for (auto& [name, answer] : parts.analyses) {
    if (const auto* stored_map = std::get_if<analysis::MapParts>(&answer)) {
      result.analyses.push_back({name, gather(*stored_map)});
    } else {
      result.analyses.push_back({name, std::move(std::get<0>(answer))});
    }
  }
  return result;
}

}  // namespace metacoex

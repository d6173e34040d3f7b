#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <map>
#include <set>
#include <sstream>
#include <string>
#include <thread>

#include "commands/command.hpp"
#include "core/observation.hpp"
#include "support/cases.hpp"

namespace metacoex::testing {
namespace {

Case observed_case() {
  return typed("species n\nparameter r = 1, K = 1\nparameter a = 1 in [0, inf]\ndn/dt = n*(r - n/K)\ndisperse n at a",
               2,
               "K = { draw = 'uniform', from = 1, to = 2 }\n[[claim]]\nseeds = 3\nstatus = 'stable'\n"
               "[[analysis]]\ncommand = 'ensemble'\nreplicates = 2");
}

const Axis observed_x{"r", 0.5, 2, 5};
const Axis observed_y{"a", 0.1, 1, 4};

/// Each public analysis, by the name of its command.
const std::map<std::string, std::function<Report(const Observer&)>> public_analyses{
    {"solve", [](const Observer& o) { return Report(solve(observed_case(), {.observer = o})); }},
    {"equilibria", [](const Observer& o) { return Report(equilibria(observed_case(), {.observer = o})); }},
    {"limits", [](const Observer& o) { return Report(limits(observed_case(), {.rates = {}, .observer = o})); }},
    {"sweep", [](const Observer& o) { return Report(sweep(observed_case(), observed_x, {.observer = o})); }},
    {"map",
     [](const Observer& o) {
       return Report(map(observed_case(), observed_x, observed_y, {.progress = {}, .observer = o}));
     }},
    {"boundaries",
     [](const Observer& o) { return Report(boundaries(observed_case(), observed_x, observed_y, {.observer = o})); }},
    {"ensemble",
     [](const Observer& o) {
       return Report(ensemble(observed_case(), {observed_x}, {.replicates = 3, .observer = o}));
     }},
    {"simulate", [](const Observer& o) { return Report(simulate(observed_case(), {.observer = o})); }},
    {"verify", [](const Observer& o) { return Report(verify({observed_case()}, {.observer = o})); }},
    {"run", [](const Observer& o) { return Report(run(observed_case(), {.observer = o})); }}};

std::string tables_of(const Report& report) {
  std::ostringstream out;
  report.write_json(out);
  return out.str();
}

TEST(Observer, ChangesNoResultAndIsAskedOnTheCallingThreadOnly) {
  for (const commands::Command& command : commands::command_table()) {
    const auto& analyse = public_analyses.at(command.name);
    const auto expect_calling_thread = [caller = std::this_thread::get_id()] {
      EXPECT_EQ(std::this_thread::get_id(), caller);
      return false;
    };
    std::string trace;
    const Observer observer{[&](const Progress& /*progress*/) { expect_calling_thread(); }, expect_calling_thread,
                            [&](std::string_view line) { trace += line; }};
    EXPECT_TRUE(tables_of(analyse(observer)) == tables_of(analyse({}))) << command.name;
    EXPECT_TRUE(trace.starts_with("command: " + command.name + " starts"));
  }
}

TEST(Observer, CancelsEveryCommandAndIsNotAskedAgain) {
  for (const commands::Command& command : commands::command_table()) {
    for (const int answers_until_cancelled : {1, 2}) {
      int asked = 0;
      std::string trace;
      const Observer observer{
          {}, [&] { return ++asked == answers_until_cancelled; }, [&](std::string_view line) { trace += line; }};
      EXPECT_THROW(public_analyses.at(command.name)(observer), Cancelled) << command.name;
      EXPECT_EQ(asked, answers_until_cancelled) << command.name;
      EXPECT_EQ(trace.find("is done"), std::string::npos) << command.name;
    }
  }
}

TEST(Observer, ACancelledEnsembleStartsNoFurtherReplicate) {
  long done = 0;
  int started = 0;
  const Observer observer{[&](const Progress& progress) { done = progress.done; }, [&] { return done >= 3; },
                          [&](std::string_view line) { started += line.starts_with("ensemble:") ? 1 : 0; }};
  EXPECT_THROW(ensemble(observed_case(), {}, {.replicates = 50, .threads = 1, .observer = observer}), Cancelled);
  EXPECT_EQ(started, 3);
}

TEST(Observer, HearsOfTheOutermostStageOnlyAlongWithTheOlderCallback) {
  std::set<std::string_view> units;
  long observed = 0;
  long called_back = 0;
  EnsembleOptions options{.replicates = 4};
  options.progress = [&](long done, long /*total*/) { called_back = done; };
  options.observer.progress = [&](const Progress& progress) {
    units.insert(progress.unit);
    observed = progress.done;
  };
  ensemble(observed_case(), {observed_x}, options);
  EXPECT_EQ(units, std::set<std::string_view>{"points"});
  EXPECT_EQ(observed, 4 * observed_x.points);
  EXPECT_EQ(called_back, observed);

  long steps_left = -1;
  sweep(observed_case(), observed_x, {.progress = [&](long done, long total) { steps_left = total - done; }});
  EXPECT_EQ(steps_left, 0);
}

TEST(Observer, HearsOfTheStartsOfASingleSearch) {
  for (const char* name : {"solve", "equilibria"}) {
    std::set<std::string_view> units;
    public_analyses.at(name)({[&](const Progress& progress) { units.insert(progress.unit); }});
    EXPECT_TRUE(units.contains("starts") || units.contains("subsets")) << name;
  }
}

TEST(Observer, ItsOwnExceptionReachesTheCaller) {
  const Observer observer{[](const Progress& /*progress*/) { throw std::domain_error("stop"); }};
  for (const char* name : {"limits", "sweep", "map", "ensemble", "verify", "run"})
    EXPECT_THROW(public_analyses.at(name)(observer), std::domain_error) << name;
}

TEST(Observer, StopsATaskOnAnotherThreadAfterTheCallingThreadHasRunOutOfTasks) {
  parallel::Executor executor({2});
  if (executor.threads() < 2) GTEST_SKIP() << "there is only one core";
  std::atomic<bool> other_started = false;
  std::atomic<bool> other_cancelled = false;
  int asked_since = 0;  // the first time is straight after the calling thread's own task
  const Observer observer{{}, [&] { return other_started && ++asked_since == 3; }};
  Observation observation(observer);
  const Observation::Scope scope(&observation);
  const auto work = [&, caller = std::this_thread::get_id()](std::string_view /*request*/) {
    const bool is_caller = std::this_thread::get_id() == caller;
    if (!is_caller) other_started = true;
    constexpr int most_waits = 20'000;  // so that a failure does not hang
    for (int wait = 0; wait < most_waits && !(is_caller && other_started); ++wait) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      try {
        if (!is_caller) check_cancelled();
      } catch (const Cancelled&) {
        other_cancelled = true;
        throw;
      }
    }
    return parallel::Bytes();
  };
  EXPECT_THROW(executor.run({2, parallel::number_request, {}}, work), Cancelled);
  EXPECT_TRUE(other_cancelled);
}

}  // namespace
}  // namespace metacoex::testing

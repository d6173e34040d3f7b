// usage: fuzz_analyses FIRST_SEED SEEDS [SECONDS]
//
// Runs one analysis of a generated case for each seed, and writes its report. A crash, an exception other than a
// refusal, a status that the prover disproves, or a list that is wrongly called complete is a fault. With one seed, it
// prints the case.

#include <fmt/format.h>

#include <chrono>
#include <cstdio>
#include <sstream>
#include <string>

#include "fuzz_analyses/completeness_check.hpp"
#include "fuzz_analyses/random_model.hpp"
#include "metacoex/metacoex.hpp"
#include "support/workspace.hpp"

namespace {

using namespace metacoex;

/// An analysis is cancelled once it has asked this many times, which unlike a time is the same in every run.
constexpr long most_cancellation_checks = 150'000;

template <class Options>
Options limited(Options options) {
  options.observer.cancelled = [checks = std::make_shared<long>(0)] { return ++*checks > most_cancellation_checks; };
  return options;
}

Report analyse(const Case& source, unsigned seed) {
  const Axis x{"a", 0, 2, 5};
  const Axis y{"b", 0, 2, 3};
  switch (seed % 10) {
    case 0: return Report(solve(source, limited(SolveOptions{.digits = 20})));
    case 1: return Report(solve(source, limited(SolveOptions{.prove = true})));
    case 2: return Report(equilibria(source, limited(EquilibriaOptions{.prove = true})));
    case 3: return Report(limits(source, limited(LimitsOptions{.rates = {"b"}})));
    case 4: return Report(sweep(source, x, limited(SweepOptions{.search = 3, .prove = true})));
    case 5: return Report(sweep(source, x, limited(SweepOptions{.all = true, .search = 2})));
    case 6: return Report(map(source, x, y, limited(MapOptions{.search = 2, .progress = {}, .threads = 1})));
    case 7:
    case 8: return testing::checked_complete_list(source, seed % 10 == 7, limited(SolveOptions{}).observer);
    default: return Report(boundaries(source, x, y, limited(BoundariesOptions{.search = 2})));
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 3) throw std::invalid_argument("usage: fuzz_analyses FIRST_SEED SEEDS [SECONDS]");
  const auto first = static_cast<unsigned>(std::stoul(argv[1]));
  const auto seeds = static_cast<unsigned>(std::stoul(argv[2]));
  const auto start = std::chrono::steady_clock::now();
  const auto has_time = [&] {
    return argc < 4 || std::chrono::steady_clock::now() - start < std::chrono::seconds(std::stol(argv[3]));
  };
  int answered = 0;
  int refused = 0;
  int cancelled = 0;
  int faults = 0;
  for (unsigned seed = first; seed - first < seeds && has_time(); ++seed) {
    const std::string text = testing::random_case_text(seed);
    fmt::print("seed {}\n{}", seed, seeds == 1 ? text : "");
    std::fflush(stdout);  // so that a crash shows its seed
    try {
      const Report report = analyse(parse_case(text), seed);
      report.save(testing::Workspace().path("out"));
      std::ostringstream tables;
      report.write_json(tables);
      if (tables.str().find("is proved to be") != std::string::npos) throw std::logic_error("a status is disproved");
      ++answered;
    } catch (const InputError&) {
      ++refused;
    } catch (const Cancelled&) {
      ++cancelled;
    } catch (const std::exception& error) {
      fmt::print("FAULT at seed {}: {}\n", seed, error.what());
      ++faults;
    }
  }
  fmt::print("{} answered, {} refused, {} cancelled, {} faults\n", answered, refused, cancelled, faults);
  return faults == 0 && (answered > 0 || seeds == 1) ? 0 : 1;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 2;
}

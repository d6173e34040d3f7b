#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <iostream>
#include <set>

#include "cli/request.hpp"
#include "metacoex/metacoex.hpp"

namespace metacoex::cli {
namespace {

enum ExitStatus : int { done = 0, false_claim = 1, bad_input = 2, undecided = 3, internal_error = 70 };

Case load(const std::string& file, const Request& request) {
  Case source = read_case(file);
  if (request.seed) source.seed(*request.seed);
  for (const std::string& setting : request.settings) {
    const std::size_t equals = setting.rfind('=');
    if (equals == std::string::npos) throw InputError("--set '" + setting + "': write it as NAME=VALUE");
    source.set(setting.substr(0, equals), setting.substr(equals + 1));
  }
  return source;
}

/// Shown on a terminal, once a run has lasted a second.
std::function<void(long, long)> progress_line() {
  if (isatty(STDERR_FILENO) == 0) return {};
  using Clock = std::chrono::steady_clock;
  return [next = Clock::now() + std::chrono::seconds(1)](long finished, long total) mutable {
    if (finished == total) {
      std::cerr << "\r\033[K";
    } else if (Clock::now() >= next) {
      std::cerr << '\r' << finished << " of " << total << " cells";
      next = Clock::now() + std::chrono::milliseconds(200);
    }
  };
}

std::vector<Case> load_all(const Request& request) {
  std::vector<Case> cases;
  for (const std::string& name : request.cases) {
    std::error_code error;
    std::set<std::string> files;
    if (!std::filesystem::is_directory(name, error)) files.insert(name);
    for (std::filesystem::recursive_directory_iterator entry(name, error), end; !error && entry != end;
         entry.increment(error)) {
      if (entry->path().extension() == ".toml") files.insert(entry->path().string());
    }
    if (files.empty()) throw InputError(name + ": this folder holds no .toml file");
    for (const std::string& file : files) cases.push_back(load(file, request));
  }
  return cases;
}

Report answer(const Request& request) {
  if (request.command == "verify") return Report(verify(load_all(request)));
  const Case source = load(request.cases[0], request);
  if (request.command == "solve") return Report(solve(source, {request.digits, request.search.value_or(1)}));
  if (request.command == "equilibria")
    return Report(equilibria(source, {request.digits, request.subsets.value_or(EquilibriaOptions().subsets)}));
  if (request.command == "limits") return Report(limits(source, {request.digits, request.rates}));
  if (request.command == "run") return Report(run(source, {request.digits}));
  const Axis x = Axis::parse(request.x);
  if (request.command == "sweep")
    return Report(sweep(source, x, {request.digits, request.all, request.threshold, request.search.value_or(0)}));
  if (request.command == "boundaries")
    return Report(boundaries(source, x, Axis::parse(request.y), {request.threshold, request.search.value_or(0)}));
  return Report(map(source, x, Axis::parse(request.y), {request.digits, request.search.value_or(0), progress_line()}));
}

ExitStatus carry_out(const Request& request) {
  const Report report = answer(request);
  if (!request.table.empty()) report.check_table(request.table);
  if (!request.out.empty()) report.save(request.out);
  if (request.format == "text") report.write_text(std::cout);
  if (request.format == "csv") report.write_csv(std::cout, request.table);
  if (request.format == "json") report.write_json(std::cout, request.table);
  if (request.format == "dot") report.write_dot(std::cout);
  if (!std::cout.flush()) throw InputError("standard output: writing failed");
  if (report.has_false_claim()) return false_claim;
  return report.has_undecided() ? undecided : done;
}

}  // namespace
}  // namespace metacoex::cli

int main(int argc, char** argv) {
  using namespace metacoex::cli;
  try {
    const std::optional<Request> request = parse_arguments(argc, argv);
    return request ? carry_out(*request) : done;
  } catch (const metacoex::InputError& error) {
    std::cerr << "metacoex: " << error.what() << '\n';
    return bad_input;
  } catch (const std::bad_alloc&) {
    std::cerr << "metacoex: this case needs more memory than there is\n";
    return bad_input;
  } catch (const std::exception& error) {
    std::cerr << "metacoex: internal error: " << error.what() << '\n';
    return internal_error;
  }
}

#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <iostream>

#include "cli/request.hpp"
#include "metacoex/metacoex.hpp"

namespace metacoex::cli {
namespace {

enum ExitStatus : int { done = 0, bad_input = 2, undecided = 3, internal_error = 70 };

Case load(const std::string& file, const Request& request) {
  Case source = read_case(file);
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

Report answer(const Request& request) {
  const Case source = load(request.cases[0], request);
  if (request.command == "solve") return Report(solve(source, {request.digits}));
  const Axis x = Axis::parse(request.x);
  return Report(map(source, x, Axis::parse(request.y), {request.digits, request.search, progress_line()}));
}

ExitStatus run(const Request& request) {
  const Report report = answer(request);
  if (!request.table.empty()) report.check_table(request.table);
  if (!request.out.empty()) report.save(request.out);
  if (request.format == "text") report.write_text(std::cout);
  if (request.format == "csv") report.write_csv(std::cout, request.table);
  if (request.format == "json") report.write_json(std::cout, request.table);
  if (!std::cout.flush()) throw InputError("standard output: writing failed");
  return report.has_undecided() ? undecided : done;
}

}  // namespace
}  // namespace metacoex::cli

int main(int argc, char** argv) {
  using namespace metacoex::cli;
  try {
    const std::optional<Request> request = parse_arguments(argc, argv);
    return request ? run(*request) : done;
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

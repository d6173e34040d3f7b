#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <iostream>

#include "cli/interruption.hpp"
#include "cli/progress_line.hpp"
#include "cli/question.hpp"
#include "cli/ranks.hpp"
#include "cli/standard_output.hpp"
#include "cli/starting.hpp"
#include "farm/crew.hpp"

namespace metacoex::cli {
namespace {

enum ExitStatus : int { done = 0, false_claim = 1, bad_input = 2, undecided = 3, internal_error = 70 };

/// Each task frees a few megabytes that the next one needs. Handing them back to the system in between costs a tenth of
/// a large map's time.
void keep_freed_memory() {
#ifdef M_TRIM_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 8 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
}

std::shared_ptr<farm::Journal> journal_for(const Request& request, const Question& question) {
  if (request.out.empty() || !request.can_resume()) return nullptr;
  const auto tell = [](const std::string& news) { std::cerr << "metacoex: " + news + "\n"; };
  return std::make_shared<farm::Journal>(
      farm::JournalOptions{request.out, question.fingerprint(), request.resume, tell});
}

Report work_out(const Request& request, const Question& question, const std::shared_ptr<farm::Journal>& journal,
                farm::Crew* crew) {
  ProgressLine line;
  farm::Farm farm({request.threads, line.progress(), farm::bounded_memory, journal, crew});
  try {
    return question.answer(farm);
  } catch (const farm::StorageError&) {
    throw;
  } catch (const InputError&) {
    if (journal) journal->remove();  // resuming would meet the same fault
    throw;
  }
}

void print(const Request& request, const Report& report) {
  StandardOutput out;
  if (request.format == "text") report.write_text(out);
  if (request.format == "csv") report.write_csv(out, request.table);
  if (request.format == "json") report.write_json(out, request.table);
  if (request.format == "dot") report.write_dot(out);
  out.finish();
}

ExitStatus lead(const Request& request, farm::Link* link) {
  std::optional<farm::Crew> crew;
  if (link != nullptr) crew.emplace(*link);
  const Question question(request);
  if (crew) crew->expect(question.fingerprint());
  const std::shared_ptr<farm::Journal> journal = journal_for(request, question);
  try {
    offer_to_resume(journal != nullptr);
    const Report report = work_out(request, question, journal, crew ? &*crew : nullptr);
    crew.reset();
    if (!request.table.empty()) report.check_table(request.table);
    if (!request.out.empty()) report.save(request.out);
    offer_to_resume(false);
    if (journal) journal->remove();
    print(request, report);
    if (report.has_false_claim()) return false_claim;
    return report.has_undecided() ? undecided : done;
  } catch (const InputError& error) {
    if (!journal || !journal->exists()) throw;
    throw InputError(std::string(error.what()) + " (--resume will use the work done so far)");
  }
}

/// Under mpirun every rank gets the same command line, so only the first speaks of it.
std::optional<Request> read_request(int argc, char** argv, const Launch& launch) {
  if (launch.rank > 0) std::cout.setstate(std::ios::badbit);
  try {
    std::optional<Request> request = parse_arguments(argc, argv);
    if (request && launch.ranks > 1) check_shareable(request->command);
    return request;
  } catch (const InputError&) {
    if (launch.rank == 0) throw;
    return std::nullopt;
  }
}

ExitStatus carry_out(int argc, char** argv) {
  const Launch launch = Launch::from_environment();
  const std::optional<Request> request = read_request(argc, argv, launch);
  if (!request) return done;
  watch_for_interruption();
  if (request->command == "models" || request->command == "new") {
    request->command == "models" ? show_models(*request) : write_new_case(*request);
    return done;
  }
  if (request->can_resume()) keep_freed_memory();
  const std::unique_ptr<farm::Link> link = launch.ranks > 1 ? connect_ranks() : nullptr;
  if (!link || link->rank() == 0) return lead(*request, link.get());
  farm::serve(*link, [&] {
    const Question question(*request);
    return farm::Duty{question.fingerprint(), request->threads, question.work()};
  });
  return done;
}

}  // namespace
}  // namespace metacoex::cli

int main(int argc, char** argv) {
  using namespace metacoex::cli;
  try {
    return carry_out(argc, argv);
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

#include "farm/crew.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "farm/threads.hpp"

namespace metacoex::farm {
namespace {

constexpr int reporting_channel = 0;

/// The last byte of a message. A dismissal is an empty message.
enum class Sequel : char { request, result, bad_input, no_memory, internal_error };

Bytes tagged(Bytes bytes, Sequel sequel) {
  bytes += static_cast<char>(sequel);
  return bytes;
}

Bytes attempt(const std::function<Bytes()>& action) {
  try {
    return tagged(action(), Sequel::result);
  } catch (const InputError& error) {
    return tagged(error.what(), Sequel::bad_input);
  } catch (const std::bad_alloc&) {
    return tagged("", Sequel::no_memory);
  } catch (const std::exception& error) {
    return tagged(error.what(), Sequel::internal_error);
  }
}

/// Returns or throws what the action of `attempt` did.
Bytes outcome_of(Bytes reply) {
  const auto sequel = static_cast<Sequel>(reply.back());
  reply.pop_back();
  if (sequel == Sequel::bad_input) throw InputError(reply);
  if (sequel == Sequel::no_memory) throw std::bad_alloc();
  if (sequel == Sequel::internal_error) throw std::runtime_error(reply);
  return reply;
}

}  // namespace

Crew::~Crew() {
  hear_reports();
  for (const Seat& seat : seats_) link_.send(seat.address, "");
}

void Crew::hear_reports() {
  if (std::exchange(heard_, true)) return;
  for (int rank = 1; rank < link_.ranks(); ++rank) {
    const auto complain = [&](std::string_view cause) {
      if (complaint_.empty()) complaint_ = fmt::format("rank {}: {}", rank, cause);
    };
    Bytes report;
    link_.receive({rank, reporting_channel}, report);
    Fingerprint theirs;
    int threads = 0;
    try {
      Reader(outcome_of(report)).get(theirs.build, theirs.question, threads);
    } catch (const std::exception& error) {
      complain(error.what());
    }
    if (theirs.build != fingerprint_.build) complain("this is another build of metacoex than rank 0 runs");
    if (theirs.question != fingerprint_.question) complain("the case, its files or the flags are not those of rank 0");
    for (int thread = 1; thread <= threads; ++thread) seats_.push_back({{rank, thread}, {}});
  }
}

void Crew::muster() {
  hear_reports();
  if (!complaint_.empty()) throw InputError(complaint_);
}

bool Crew::assign(Seat& seat, Ledger& ledger) {
  seat.task = ledger.take();
  if (!seat.task) return false;
  try {
    link_.send(seat.address, tagged(ledger.request(*seat.task), Sequel::request));
    return true;
  } catch (...) {
    ledger.fail(*seat.task, std::current_exception());
    return false;
  }
}

std::future<void> Crew::start(Ledger& ledger) {
  int busy = 0;
  // In a small batch, one task is left for rank 0.
  for (Seat& seat : seats_) busy += busy + 1 < ledger.open_tasks() && assign(seat, ledger) ? 1 : 0;
  return std::async(std::launch::async, [this, &ledger, busy] { collect(ledger, busy); });
}

void Crew::collect(Ledger& ledger, int busy) {
  while (busy > 0) {
    Bytes reply;
    const Link::Address from = link_.receive({Link::any, Link::any}, reply);
    Seat& seat = *std::find_if(seats_.begin(), seats_.end(), [&](const Seat& known) {
      return known.address.rank == from.rank && known.address.channel == from.channel;
    });
    try {
      ledger.finish(*seat.task, outcome_of(std::move(reply)));
    } catch (...) {
      ledger.fail(*seat.task, std::current_exception());
    }
    if (!assign(seat, ledger)) --busy;
  }
}

void serve(Link& link, const std::function<Duty()>& prepare) {
  Work work;
  int threads = 0;
  link.send({0, reporting_channel}, attempt([&] {
              Duty duty = prepare();
              work = std::move(duty.work);
              threads = usable_threads(duty.threads);
              Writer report;
              report.put(duty.fingerprint.build, duty.fingerprint.question, threads);
              return report.take();
            }));
  const auto answer_on = [&](int channel) {
    for (Bytes request; link.receive({0, channel}, request), !request.empty();) {
      request.pop_back();
      link.send({0, channel}, attempt([&] { return work(request); }));
    }
  };
  // Each must be able to wait for its channel while the others work, which oneTBB does not promise.
  std::vector<std::thread> others;
  for (int channel = 2; channel <= threads; ++channel) others.emplace_back(answer_on, channel);
  if (threads > 0) answer_on(1);
  for (std::thread& thread : others) thread.join();
}

}  // namespace metacoex::farm

#include "farm/farm.hpp"

#include <future>
#include <thread>

#include "farm/crew.hpp"
#include "farm/threads.hpp"

namespace metacoex::farm {

Farm::Farm(FarmOptions options)
    : options_(std::move(options)),
      threads_(usable_threads(options_.threads)),
      store_(std::make_shared<Store>(options_.memory, options_.journal)) {}

std::vector<Stored> Farm::run(const Batch& batch, const Work& work) {
  if (options_.crew != nullptr) options_.crew->muster();
  if (options_.journal) options_.journal->open();
  Ledger ledger(batch, *store_, batches_++);
  const auto report = [&, caller = std::this_thread::get_id()] {
    if (options_.progress && std::this_thread::get_id() == caller) options_.progress(ledger.advance());
  };
  report();
  std::future<void> remote;
  if (options_.crew != nullptr) remote = options_.crew->start(ledger);
  on_threads(std::min(threads_, ledger.open_tasks()), [&] {
    while (const std::optional<int> task = ledger.take()) {
      try {
        ledger.finish(*task, work(ledger.request(*task)));
        report();
      } catch (...) {
        ledger.fail(*task, std::current_exception());
      }
    }
  });
  if (remote.valid()) remote.get();
  std::vector<Stored> results = ledger.results();
  report();
  return results;
}

Progress progress_in(std::string_view unit, const std::function<void(long, long)>& callback) {
  if (!callback) return {};
  return [unit, callback, last = 0L](const Advance& advance) mutable {
    if (advance.unit == unit && advance.done > last) callback(last = advance.done, advance.total);
  };
}

Bytes number_request(int number) {
  Writer request(sizeof number);
  request.put(number);
  return request.take();
}

}  // namespace metacoex::farm

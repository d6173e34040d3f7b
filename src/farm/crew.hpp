#pragma once

// Rank 0 leads. Each other rank reports for duty once, and then each of its threads answers requests on its own
// channel until it is dismissed.

#include <future>

#include "farm/batch.hpp"
#include "farm/link.hpp"

namespace metacoex::farm {

/// Rank 0's view of the other ranks.
class Crew {
 public:
  explicit Crew(Link& link) : link_(link) {}
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  /// Dismisses them, also if the run failed before it needed them.
  ~Crew();

  void expect(const Fingerprint& fingerprint) { fingerprint_ = fingerprint; }
  /// Throws `InputError` unless all are ready and have the fingerprint that is expected.
  void muster();
  /// Gives each of their threads a task, and goes on doing so in the background until the ledger has no more.
  std::future<void> start(Ledger& ledger);

 private:
  struct Seat {
    Link::Address address;
    std::optional<int> task;
  };

  void hear_reports();
  bool assign(Seat& seat, Ledger& ledger);
  void collect(Ledger& ledger, int busy);

  Link& link_;
  Fingerprint fingerprint_;
  bool heard_ = false;
  std::string complaint_;
  std::vector<Seat> seats_;
};

/// What another rank has prepared.
struct Duty {
  Fingerprint fingerprint;
  int threads = 0;
  Work work;
};

/// The whole life of another rank. Whatever fails, here or in `prepare`, is left for rank 0 to report.
void serve(Link& link, const std::function<Duty()>& prepare);

}  // namespace metacoex::farm

#pragma once

#include <mutex>

#include "analysis/map/band_work.hpp"
#include "metacoex/analysis/ensemble.hpp"

namespace metacoex::analysis {

/// The tasks of an ensemble. A request is a seed, and for a map that is solved in bands also the band's request.
class ReplicateWork {
 public:
  /// Throws `InputError` if the options do not go together, or the first replicate has a fault.
  ReplicateWork(Case source, std::vector<Axis> axes, EnsembleOptions options);

  /// Threads may call this at once.
  parallel::Bytes operator()(std::string_view request) const;

  const Description& description() const { return description_; }
  int points() const;
  /// Whether a task is a band of a map and not a whole replicate: if the map is large, or the replicates few.
  bool is_split_into_bands() const;
  /// The tasks of one replicate's map.
  std::shared_ptr<const BandWork> bands_of(int seed) const;

 private:
  parallel::Bytes solve_whole(int seed) const;
  MapOptions map_options() const {
    return {.digits = options_.digits,
            .search = options_.search,
            .progress = {},
            .prove = options_.prove,
            .cycles = options_.cycles};
  }

  Case source_;
  std::vector<Axis> axes_;
  EnsembleOptions options_;
  Description description_;
  mutable std::mutex mutex_;
  mutable std::pair<int, std::shared_ptr<const BandWork>> latest_map_;  // the last result of `bands_of`, with its seed
};

}  // namespace metacoex::analysis

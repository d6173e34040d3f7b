#pragma once

#include "analysis/band_work.hpp"
#include "farm/farm.hpp"

namespace metacoex::analysis {

struct SolvedBands {
  std::vector<farm::Stored> cells;  // by band
  BandHead whole;
};

/// Where a map stands within a larger job.
struct BandJob {
  farm::Work work;     // which leads to the map's `BandWork`
  farm::Bytes prefix;  // of each request
  farm::Advance start;
};

/// Solves each band, and mends them round after round until no state passes from one to the next.
SolvedBands solve_bands(const BandWork& map, const BandJob& job, farm::Farm& farm);

}  // namespace metacoex::analysis

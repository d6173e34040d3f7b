#include "analysis/map/band_rounds.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <vector>

#include "core/assert.hpp"

namespace metacoex::analysis {
namespace {

/// A state crosses one edge between bands in each round, and a winding region crosses the same edge several times. Only
/// a numerical fault should reach this limit, which is tuned.
constexpr int most_rounds_per_band = 100;

class BandRounds {
 public:
  BandRounds(const BandWork& map, const BandJob& job, parallel::Executor& executor)
      : map_(map), job_(job), executor_(executor), store_(*executor.store()), bands_(map.bands()) {}

  SolvedBands run() {
    const auto request = [&](int band) { return job_.prefix + solve_request(band); };
    const std::vector<parallel::Stored> results =
        executor_.run({map_.bands(), request, job_.start, map_.cells()}, job_.work);
    for (int band = 0; band < map_.bands(); ++band) take(band, results[band]);
    int rounds_left = most_rounds_per_band * map_.bands();
    while (rounds_left > 0 && exchange()) --rounds_left;

    SolvedBands solved;
    solved.whole.truncated = rounds_left == 0;
    for (const Band& band : bands_) {
      solved.cells.push_back(band.sections[band_cells]);
      solved.whole.searched_cells += band.head.searched_cells;
      solved.whole.truncated = solved.whole.truncated || band.head.truncated;
      solved.whole.undecided = solved.whole.undecided || band.head.undecided;
    }
    return solved;
  }

 private:
  struct Band {
    std::array<parallel::Stored, band_inner_cells + 1> sections;
    BandHead head;
    bool is_new = false;  // solved in the last round, so that its neighbours have not seen its edges
  };

  /// Sections that the result lacks keep their contents from the round before.
  void take(int number, const parallel::Stored& result) {
    Band& band = bands_[number];
    const std::vector<parallel::Stored> sections = store_.sections(result);
    METACOEX_ASSERT(sections.size() == band_cells || sections.size() == band.sections.size(),
                    "a result has the first two sections or all");
    std::copy(sections.begin(), sections.end(), band.sections.begin());
    band.head = parallel::unpack<BandHead>(store_.copy(sections[band_head]));
    band.is_new = sections.size() > band_cells;
  }

  bool is_new(int band) const { return band >= 0 && band < count(bands_) && bands_[band].is_new; }

  parallel::Bytes request_for(int band, bool dense) const {
    std::deque<parallel::Bytes> buffers;  // that the views point into
    const auto read = [&](int of, BandSection section) {
      return of == band || is_new(of) ? store_.read(bands_[of].sections[section], buffers.emplace_back())
                                      : std::string_view();
    };
    return job_.prefix +
           exchange_request(
               band, {dense, read(band, band_head), read(band, band_notes), read(band, band_first_row),
                      read(band, band_last_row), read(band, band_inner_cells), read(band - 1, band_last_row),
                      read(band + 1, band_first_row), read(band, band_first_cycles), read(band, band_last_cycles),
                      read(band - 1, band_last_cycles), read(band + 1, band_first_cycles)});
  }

  /// One round of exchange. False if no band needed it.
  bool exchange() {
    const bool dense = map_.has_dense_subgrid() && std::any_of(bands_.begin(), bands_.end(),
                                                               [](const Band& band) { return band.head.alternatives; });
    std::vector<int> due;
    for (int band = 0; band < count(bands_); ++band) {
      if (is_new(band - 1) || is_new(band + 1) || (dense && !bands_[band].head.dense)) due.push_back(band);
    }
    if (due.empty()) return false;
    const auto request = [&](int task) { return request_for(due[task], dense); };
    const std::vector<parallel::Stored> results =
        executor_.run({count(due), request, {"bands joined up", 0, count(due)}}, job_.work);
    for (Band& band : bands_) band.is_new = false;
    for (int task = 0; task < count(due); ++task) take(due[task], results[task]);
    return true;
  }

  const BandWork& map_;
  const BandJob& job_;
  parallel::Executor& executor_;
  const parallel::Store& store_;
  std::vector<Band> bands_;
};

}  // namespace

SolvedBands solve_bands(const BandWork& map, const BandJob& job, parallel::Executor& executor) {
  return BandRounds(map, job, executor).run();
}

}  // namespace metacoex::analysis

#include <gtest/gtest.h>

#include <array>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "analysis/ensemble/replicate_piece.hpp"
#include "analysis/map/band_work.hpp"
#include "analysis/map/packed_cells.hpp"
#include "analysis/sweep/packed_sweep.hpp"
#include "parallel/bytes.hpp"

namespace metacoex::testing {
namespace {

constexpr std::array summary_numbers{&Summary::eigen_re,         &Summary::eigen_im,          &Summary::residual,
                                     &Summary::richness_local,   &Summary::richness_regional, &Summary::shannon_local,
                                     &Summary::shannon_regional, &Summary::diversity_alpha,   &Summary::diversity_beta,
                                     &Summary::diversity_gamma};

/// No field has its default value, and no two are equal.
Summary full_summary() {
  Summary summary;
  summary.status = Status::neutral;
  summary.composition = "a composition too long for a small string";
  summary.note = "note";
  for (std::size_t i = 0; i < summary_numbers.size(); ++i) summary.*summary_numbers[i] = static_cast<double>(i);
  summary.mean_densities = {Number(0.25, "0.2500"), 11.0};
  summary.outputs = {12.0};
  summary.above_threshold = "A";
  summary.above_threshold_by_patch = {"", "B"};
  summary.proof = std::make_shared<StateProof>(
      StateProof{{true, "reason", 30}, {{}, {{1.0, 2.0}}}, {{{3}, {4, 5}, {6.0, 7.0}}}, {8.0, 9.0}, 10});
  return summary;
}

std::vector<MapCell> through_bytes(const std::vector<MapCell>& cells) {
  parallel::Writer out;
  for (const MapCell& cell : cells) analysis::pack_cell(out, cell.x, cell.y, cell.states, {});
  std::vector<MapCell> found;
  analysis::visit_cells(out.view(), [&](const MapCell& cell) { found.push_back(cell); });
  return found;
}

TEST(Packing, ACellKeepsEveryField) {
  const MapCell cell = through_bytes({{1, 2, {full_summary()}}}).at(0);
  EXPECT_TRUE(cell.x == 1 && cell.y == 2);
  const Summary& state = cell.states.at(0);
  EXPECT_TRUE(state.status == Status::neutral && state.composition == full_summary().composition &&
              state.note == "note");
  for (std::size_t i = 0; i < summary_numbers.size(); ++i) EXPECT_EQ((state.*summary_numbers[i]).value(), i);
  ASSERT_NE(state.mean_densities.at(0).digits(), nullptr);
  EXPECT_TRUE(state.mean_densities[0] == 0.25 && *state.mean_densities[0].digits() == "0.2500");
  EXPECT_TRUE(state.mean_densities.at(1) == 11 && state.outputs.at(0) == 12 && state.above_threshold == "A");
  EXPECT_EQ(state.above_threshold_by_patch, full_summary().above_threshold_by_patch);
  ASSERT_TRUE(state.proof);
  const StateProof& proof = *state.proof;
  EXPECT_TRUE(proof.proved && proof.reason == "reason" && proof.digits == 30 && proof.kinks == 10);
  EXPECT_TRUE(proof.densities.at(0).empty() && proof.densities.at(1).at(0).upper == 2 && proof.residents.lower == 8);
  EXPECT_TRUE(proof.absent.at(0).members.at(0) == 3 && proof.absent[0].patches.at(1) == 5 &&
              proof.absent[0].rate.upper == 7);
}

TEST(Packing, ACellInheritsNothingFromTheOneBefore) {
  Summary plain;
  plain.mean_densities = {1.0};
  const MapCell cell = through_bytes({{0, 0, {full_summary(), full_summary()}}, {0, 0, {plain}}}).at(1);
  ASSERT_EQ(cell.states.size(), 1);
  const Summary& state = cell.states[0];
  EXPECT_TRUE(!state.proof && state.composition.empty() && state.outputs.empty() &&
              state.above_threshold_by_patch.empty());
  EXPECT_TRUE(state.mean_densities.size() == 1 && state.mean_densities[0].digits() == nullptr);
}

TEST(Packing, VisitingCellsReusesTheirMemory) {
  parallel::Writer out;
  Summary smaller = full_summary();
  smaller.mean_densities.pop_back();
  for (const Summary& state : {full_summary(), smaller}) analysis::pack_cell(out, 0, 0, {&state, 1}, {});
  std::vector<std::size_t> capacities;
  analysis::visit_cells(out.view(),
                        [&](const MapCell& cell) { capacities.push_back(cell.states[0].mean_densities.capacity()); });
  EXPECT_EQ(capacities.at(1), capacities.at(0));
}

TEST(Packing, ASweepKeepsWhatLiesBetweenItsPoints) {
  Sweep sweep;
  const auto proof = std::make_shared<EventProof>(EventProof{{true, "reason", 20}, {1.0, 2.0}});
  sweep.events = {{1.5, EventKind::hopf, "A", "B", {{{1}, {2}, 3.0}}, {{{4}, {5}, 6.0}}, false, true, false, 7, proof}};
  sweep.problems = {{{8, 9}, "cause"}};
  sweep.alternatives = {{10, 11}};
  Sweep found;
  analysis::unpack_between_points(analysis::pack_between_points(sweep), found);
  const SweepEvent& event = found.events.at(0);
  EXPECT_TRUE(event.x == 1.5 && event.kind == EventKind::hopf && event.before == "A" && event.after == "B");
  EXPECT_TRUE(event.populations.at(0).members.at(0) == 1 && event.populations[0].patches.at(0) == 2 &&
              event.replaced.at(0).growth_rate == 6);
  EXPECT_TRUE(!event.on_rise && event.abrupt && !event.of_stable && event.frequency == 7);
  EXPECT_TRUE(event.proof && event.proof->digits == 20 && event.proof->x.lower == 1 && event.proof->x.upper == 2);
  EXPECT_TRUE(found.problems.at(0).at.at(1) == 9 && found.problems[0].cause == "cause");
  EXPECT_TRUE(found.alternatives.at(0).from == 10 && found.alternatives[0].to == 11);
}

TEST(Packing, ABandsHeadKeepsEachFlag) {
  for (int flag = 0; flag < 4; ++flag) {
    const auto head = parallel::unpack<analysis::BandHead>(
        parallel::pack(analysis::BandHead{7, flag == 0, flag == 1, flag == 2, flag == 3}));
    EXPECT_TRUE(head.searched_cells == 7 && head.dense == (flag == 0) && head.truncated == (flag == 1) &&
                head.alternatives == (flag == 2) && head.undecided == (flag == 3));
  }
}

TEST(Packing, APiecesTallyCountsItsCells) {
  parallel::Writer cells;
  const Summary neutral = full_summary();
  for (int cell = 0; cell < 3; ++cell) analysis::pack_cell(cells, cell, 0, {&neutral, 1}, {});
  const parallel::Bytes piece = analysis::make_piece(cells.view(), {}, {0, {}, true, false});
  Replicate replicate;
  analysis::add_tally(parallel::Reader(piece).section(), replicate);
  EXPECT_TRUE(replicate.points.neutral == 3 && replicate.points.one_stable == 0 && replicate.has_alternatives &&
              !replicate.is_settled);
}

TEST(Packing, BytesThatAreCutShortThrow) {
  const parallel::Bytes bytes = parallel::pack(std::vector<std::string>{"one", "two"});
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_THROW(parallel::unpack<std::vector<std::string>>(bytes.substr(0, size)), std::logic_error) << size;
}

}  // namespace
}  // namespace metacoex::testing

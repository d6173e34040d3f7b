#include "analysis/ensemble/replicate_piece.hpp"

#include <algorithm>

#include "analysis/cycles/cycle_results.hpp"
#include "analysis/map/packed_cells.hpp"
#include "community/statistics.hpp"
#include "core/real.hpp"

namespace metacoex::analysis {
namespace {

constexpr std::array<std::pair<std::string_view, Number Summary::*>, 8> fixed_measures{
    {{"richness_local", &Summary::richness_local},
     {"richness_regional", &Summary::richness_regional},
     {"shannon_local", &Summary::shannon_local},
     {"shannon_regional", &Summary::shannon_regional},
     {"diversity_alpha", &Summary::diversity_alpha},
     {"diversity_beta", &Summary::diversity_beta},
     {"diversity_gamma", &Summary::diversity_gamma},
     {"eigen_re", &Summary::eigen_re}}};

/// The section `piece_tally`.
struct PieceTally {
  StateCounts points;
  bool has_alternatives = false;  // between the points of a sweep
  bool is_settled = true;         // between the points of a sweep
};

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, PieceTally> tally) {
  for (const auto kind : state_kinds) archive(tally.points.*kind);
  archive(tally.has_alternatives, tally.is_settled);
}

/// The measures are numbered as in `Measures`: the fixed ones, then each species' mean density, then the outputs.
double measure_of(const Summary& state, std::size_t measure) {
  if (measure < fixed_measures.size()) return state.*fixed_measures[measure].second;
  measure -= fixed_measures.size();
  const std::size_t species = state.mean_densities.size();
  return measure < species ? state.mean_densities[measure] : state.outputs[measure - species];
}

/// The count to which a point with these states belongs.
int StateCounts::*kind_of(const std::vector<Summary>& states) {
  const auto with = [&](Status status) {
    return std::count_if(states.begin(), states.end(), [&](const Summary& state) { return state.status == status; });
  };
  if (with(Status::undecided) > 0) return &StateCounts::undecided;
  if (with(Status::stable) > 1) return &StateCounts::several_stable;
  if (with(Status::neutral) > 0) return &StateCounts::neutral;
  return with(Status::stable) == 1 ? &StateCounts::one_stable : &StateCounts::no_stable;
}

/// A cycle counts as a state with its means over time.
std::vector<Summary> all_states(const MapCell& cell) {
  std::vector<Summary> states = cell.states;
  std::erase_if(states, [&](const Summary& state) { return is_explained_by(state, cell.cycles); });
  for (const Cycle& cycle : cell.cycles) states.push_back(cycle.summary);
  return states;
}

}  // namespace

Measures::Measures(const Description& description) {
  const auto add = [&](std::string name, bool has_shape) {
    while (std::count(names.begin(), names.end(), name) > 0) name += '_';
    if (has_shape) shaped.push_back(count(names));
    names.push_back(std::move(name));
  };
  for (const auto& [name, field] : fixed_measures) add(std::string(name), field != &Summary::eigen_re);
  for (const Description::Member& member : description.members) {
    if (member.is_species) add("mean_" + member.label, false);
  }
  for (const std::string& output : description.outputs) add(output, true);
}

parallel::Bytes make_piece(std::string_view cells, std::string_view between_points, const Replicate& between) {
  StateCounts points;
  parallel::Writer rows;
  std::vector<double> values;
  visit_cells(cells, [&](const MapCell& cell) {
    const std::vector<Summary> with_cycles = cell.cycles.empty() ? std::vector<Summary>() : all_states(cell);
    const std::vector<Summary>& states = cell.cycles.empty() ? cell.states : with_cycles;
    const auto kind = kind_of(states);
    ++(points.*kind);
    rows.put(static_cast<double>(std::find(state_kinds.begin(), state_kinds.end(), kind) - state_kinds.begin()));
    const Summary& any = cell.states[0];
    for (std::size_t i = 0; i < fixed_measures.size() + any.mean_densities.size() + any.outputs.size(); ++i) {
      values.clear();
      for (const Summary& state : states) {
        if (state.status == Status::stable || state.status == Status::neutral) values.push_back(measure_of(state, i));
      }
      rows.put(values.empty() || kind == &StateCounts::undecided ? not_a_number : community::mean_of(values));
    }
  });
  const parallel::Bytes tally = parallel::pack(PieceTally{points, between.has_alternatives, between.is_settled});
  constexpr std::size_t section_sizes = (piece_between_points + 1) * sizeof(std::uint64_t);
  parallel::Writer out(tally.size() + rows.view().size() + cells.size() + between_points.size() + section_sizes);
  out(tally, rows.view(), cells, between_points);  // in the order of `PieceSection`
  return out.take();
}

void add_tally(std::string_view tally, Replicate& replicate) {
  const auto piece = parallel::unpack<PieceTally>(tally);
  for (const auto kind : state_kinds) replicate.points.*kind += piece.points.*kind;
  replicate.has_alternatives =
      piece.has_alternatives || replicate.has_alternatives || replicate.points.several_stable > 0;
  replicate.is_settled = piece.is_settled && replicate.is_settled && replicate.points.undecided == 0;
}

}  // namespace metacoex::analysis

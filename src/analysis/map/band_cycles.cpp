#include "analysis/map/band_cycles.hpp"

#include <algorithm>
#include <map>

namespace metacoex {
namespace cycle {

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, Arc> arc) {
  archive(arc.end, arc.intervals, arc.kink, arc.year, arc.sides);
}

}  // namespace cycle

namespace analysis {
namespace {

/// What a packed cycle begins with, which is enough for comparing it with others.
struct CycleHead {
  int cell = 0;
  model::Mask present;
  cycle::Measures measures;
};

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, CycleHead> head) {
  archive(head.cell, head.present, head.measures.period, head.measures.means, head.measures.lows, head.measures.highs);
}

template <class Archive>
void orbit_fields(Archive& archive, parallel::Record<Archive, cycle::Orbit> orbit) {
  archive(orbit.axes, orbit.arcs, orbit.shares, orbit.u, orbit.fineness);
}

void pack_cycle(parallel::Writer& out, int cell, const cycle::AssessedCycle& cycle) {
  out.section_of([&] {
    out(CycleHead{cell, cycle.orbit.field->support->present, cycle.measures});
    orbit_fields(out, cycle.orbit);
  });
}

std::pair<int, cycle::Orbit> unpack_cycle(cycle::CycleSolver& solver, const equilibrium::Grid& grid,
                                          std::string_view packed) {
  parallel::Reader in(packed);
  const auto head = in.next<CycleHead>();
  cycle::Orbit orbit;
  orbit_fields(in, orbit);
  grid.move_to(head.cell, solver.fields.model);
  orbit.field = solver.fields.around(head.present);
  return {head.cell, std::move(orbit)};
}

std::multimap<int, cycle::Measures> measures_by_cell(std::string_view packed) {
  std::multimap<int, cycle::Measures> found;
  for (parallel::Reader in(packed); !in.at_end();) {
    auto head = parallel::unpack<CycleHead>(in.section());
    found.emplace(head.cell, std::move(head.measures));
  }
  return found;
}

}  // namespace

parallel::Bytes pack_row_of_cycles(cycle::CycleGrid& cycles, const equilibrium::Grid& grid, int row) {
  parallel::Writer out;
  for (int cell = row * grid.width(); cell < (row + 1) * grid.width(); ++cell) {
    for (const cycle::AssessedCycle& cycle : cycles.at(cell)) {
      if (cycle.status == Status::stable) pack_cycle(out, cell, cycle);
    }
  }
  return out.take();
}

void add_packed_cycles(cycle::CycleGrid& cycles, cycle::CycleSolver& solver, const equilibrium::Grid& grid,
                       std::string_view packed) {
  for (parallel::Reader in(packed); !in.at_end();) {
    const auto [cell, orbit] = unpack_cycle(solver, grid, in.section());
    cycles.carry(orbit, cell);
  }
}

std::vector<std::string_view> unmatched_cycles(std::string_view theirs, std::string_view known,
                                               const equilibrium::Grid& grid, int row) {
  const std::multimap<int, cycle::Measures> own = measures_by_cell(known);
  std::vector<std::string_view> unmatched;
  for (parallel::Reader in(theirs); !in.at_end();) {
    const std::string_view packed = in.section();
    const auto head = parallel::unpack<CycleHead>(packed);
    const auto [first, end] = own.equal_range(row * grid.width() + head.cell % grid.width());
    if (std::none_of(first, end, [&](const auto& one) { return cycle::is_evidently_same(one.second, head.measures); }))
      unmatched.push_back(packed);
  }
  return unmatched;
}

parallel::Bytes cycles_entering(cycle::CycleSolver& solver, const std::vector<std::string_view>& unmatched,
                                std::string_view known, const equilibrium::Grid& grid, int row) {
  const std::multimap<int, cycle::Measures> own = measures_by_cell(known);
  parallel::Writer out;
  for (const std::string_view packed : unmatched) {
    const auto [from, orbit] = unpack_cycle(solver, grid, packed);
    const int cell = row * grid.width() + from % grid.width();
    grid.move_to(cell, solver.fields.model);
    std::optional<cycle::Solved> solved = continue_to_present_parameters(solver, orbit);
    if (!solved || solved->floquet.largest() > 0) continue;
    const std::optional<cycle::AssessedCycle> cycle = solver.assess(std::move(*solved));
    if (!cycle || cycle->status != Status::stable) continue;
    const auto [first, end] = own.equal_range(cell);
    const auto is_same = [&](const auto& one) {
      return difference(solver.equations(), one.second, cycle->measures) <= cycle::same_cycle_tolerance;
    };
    if (std::none_of(first, end, is_same)) pack_cycle(out, cell, *cycle);
  }
  return out.take();
}

}  // namespace analysis
}  // namespace metacoex

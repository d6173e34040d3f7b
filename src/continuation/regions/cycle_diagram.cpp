#include "continuation/regions/cycle_diagram.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <set>

#include "continuation/cycles/cycle_curve_finder.hpp"
#include "continuation/regions/overlay.hpp"
#include "continuation/regions/place_solver.hpp"
#include "continuation/regions/transects.hpp"
#include "core/observation.hpp"
#include "cycle/search/cycle_grid.hpp"

namespace metacoex::continuation {
namespace {

// All of these are tuned. Distances are shares of the window.
namespace cycle_diagram_control {
constexpr int first_sweeps = 9;  // along each axis
constexpr int most_rounds = 3;
constexpr int swept_disagreements = 8;
constexpr double too_near_curve = 4e-4;  // for a check, given the error of chords and of joined ends
constexpr double beside_curve = 3e-3;
constexpr int carried_cells = 3;
}  // namespace cycle_diagram_control

/// The members of each stable cycle that a diagram follows.
using CycleSignature = std::vector<std::vector<char>>;

CycleSignature cycle_signature(const cycle::AssessedCycles& cycles) {
  CycleSignature signature;
  for (const cycle::AssessedCycle& cycle : cycles) {
    if (cycle.status == Status::stable) signature.push_back(cycle.orbit.field->support->has_member);
  }
  std::sort(signature.begin(), signature.end());
  return signature;
}

class CycleDiagramBuilder {
 public:
  CycleDiagramBuilder(const Diagram& base, equilibrium::Search& search, const Window& window)
      : base_(base),
        search_(search),
        window_(window),
        solver_(search.solver().system.model()),
        finder_(search, window, base.arrangement) {}

  void solve_grid(const std::vector<double>& xs, const std::vector<double>& ys, int searches_per_axis) {
    equilibrium::Grid grid;
    for (const double x : xs) grid.xs.push_back(std::clamp(x, window_.scales[0].from, window_.scales[0].to));
    for (const double y : ys) grid.ys.push_back(std::clamp(y, window_.scales[1].from, window_.scales[1].to));
    width_ = grid.width();
    std::vector<equilibrium::AssessedEquilibria> equilibria(grid.xs.size() * grid.ys.size());
    if (!has_seasons()) equilibria = equilibrium::solve_grid(search_, grid.xs, grid.ys, {}).cells;
    cycle::CycleSearch search(solver_, search_, cycle::CycleSearchOptions::for_grid());
    cycle::CycleGrid cycles(
        search, grid, {0, grid.height()}, [&](int cell) -> auto& { return equilibria[cell]; });
    cycles.solve(searches_per_axis);
    for (int cell = 0; cell < count(equilibria); ++cell) {
      const ParameterPoint position{window_.scales[0].unit(grid.xs[cell % width_]),
                                    window_.scales[1].unit(grid.ys[cell / width_])};
      cells_.push_back({position, std::move(cycles.at(cell))});
    }
  }

  CycleDiagram build() {
    using namespace cycle_diagram_control;
    std::vector<CycleSweepPlan> plans;
    const int height = count(cells_) / width_;
    for (int line = 0; line < first_sweeps; ++line) {
      plans.push_back(along_cells(line * (height - 1) / (first_sweeps - 1) * width_, 1, width_));
      plans.push_back(along_cells(line * (width_ - 1) / (first_sweeps - 1), width_, height));
    }
    finder_.explore(std::move(plans));
    CycleDiagram result = assemble();
    for (int round = 1; round < most_rounds && finder_.explore(through_disagreements(result)); ++round)
      result = assemble();
    result.diagram.failures = base_.failures;
    result.diagram.failures.insert(result.diagram.failures.end(), finder_.failures().begin(), finder_.failures().end());
    return result;
  }

 private:
  struct Place {
    ParameterPoint position;
    cycle::AssessedCycles cycles{};
  };

  bool has_seasons() const { return solver_.equations().has_seasons(); }
  static int face_at(const Faces& faces, ParameterPoint position) {
    return faces_along(faces.faces, {position.x}, position.y)[0];
  }

  CycleSweepPlan along_cells(int first, int stride, int cells) const {
    CycleSweepPlan plan{{cells_[first].position, cells_[first + (cells - 1) * stride].position}};
    for (int i = 0; i < cells; ++i) add_starts(cells_[first + i * stride].cycles, plan);
    return plan;
  }

  static void add_starts(const cycle::AssessedCycles& cycles, CycleSweepPlan& plan) {
    for (const cycle::AssessedCycle& cycle : cycles) {
      if (cycle.status == Status::stable) plan.starts.push_back(cycle.orbit);
    }
  }

  // A disagreement means that a curve has been missed between its position and the inside of its region.
  static std::vector<CycleSweepPlan> through_disagreements(const CycleDiagram& result) {
    std::vector<CycleSweepPlan> plans;
    const int all = count(result.disagreements);
    for (int i = 0; i < all; i += all / cycle_diagram_control::swept_disagreements + 1) {
      const auto& [at, region, cycles] = result.disagreements[i];
      const ParameterPoint inside = result.diagram.regions[region].inside;
      for (const Line& line : {Line{{0, at.y}, {1, at.y}}, Line{{at.x, 0}, {at.x, 1}}, Line{at, inside}}) {
        if (line.extent() == 0) continue;
        add_starts(cycles, plans.emplace_back(CycleSweepPlan{line}));
        if (line.to == inside) add_starts(result.regions[region].cycles, plans.back());
      }
    }
    return plans;
  }

  /// Adds the cycle that an orbit from elsewhere leads to, if that is stable and new.
  void carry(const cycle::Orbit& orbit, Place& place) {
    solver_.fields.model.move_to(window_.values(place.position));
    std::optional<cycle::Solved> solved = continue_to_present_parameters(solver_, orbit);
    if (!solved || !(instability(*solved) < 0)) return;
    if (find_cycle(solver_.equations(), place.cycles, measure(solver_.equations(), solver_.values, solved->orbit)) !=
        nullptr)
      return;
    std::optional<cycle::AssessedCycle> cycle = solver_.assess(std::move(*solved));
    if (cycle && cycle->status == Status::stable) place.cycles.push_back(std::move(*cycle));
  }

  void carry_all(const cycle::AssessedCycles& cycles, Place& place) {
    for (const cycle::AssessedCycle& cycle : cycles) carry(cycle.orbit, place);
  }

  void carry_from_curve(const CycleCurve& curve, Place& place) {
    const CycleStepper stepper(solver_, window_);
    const auto is_nearer = [&](const cycle::Orbit& a, const cycle::Orbit& b) {
      return length(stepper.position(a) - place.position) < length(stepper.position(b) - place.position);
    };
    carry(*std::min_element(curve.orbits.begin(), curve.orbits.end(), is_nearer), place);
  }

  void search_at(Place& place, const equilibrium::AssessedEquilibria& equilibria, bool fully) {
    solver_.fields.model.move_to(window_.values(place.position));
    cycle::CycleSearch search(solver_, search_, cycle::CycleSearchOptions::for_grid());
    fully ? search.run(equilibria, place.cycles) : search.run_briefly(equilibria, place.cycles);
    keep_attractors(place.cycles);
  }

  Region equilibria_at(ParameterPoint position) {
    if (has_seasons()) return {position, {}, {}};
    const int face = face_at(base_.faces, position);
    PlaceSolver solver(search_, window_, std::nullopt);
    Region region = solver.solve_at(position, {}, true, equilibrium::SearchGoal::uninvadable_states);
    if (face >= 0 && base_.regions[face].signature.size() > region.signature.size())
      solver.carry(base_.regions[face], region);
    return region;
  }

  CycleDiagram assemble() {
    std::vector<Polyline> lines;
    for (const CycleCurve& curve : finder_.curves()) lines.push_back({curve.kind, curve.positions});
    Overlay laid = overlay(base_.arrangement, std::move(lines));
    CycleDiagram result{base_, {}, {}};
    Diagram& diagram = result.diagram;
    diagram.arrangement = std::move(laid.arrangement);
    diagram.faces = std::move(laid.faces);
    diagram.regions.clear();
    for (Disagreement& disagreement : diagram.disagreements)
      disagreement.region = face_at(diagram.faces, disagreement.position);
    std::vector<std::vector<Place*>> cells_in(diagram.faces.faces.size());
    for (Place& cell : cells_) {
      const int face = face_at(diagram.faces, cell.position);
      if (face >= 0 && is_clear_of_curves(diagram.faces.faces[face], cell.position)) cells_in[face].push_back(&cell);
    }
    for (int face = 0; face < count(cells_in); ++face) {
      add_region(result, laid.sources, cells_in[face]);
      report_progress("regions", face + 1, count(cells_in));
    }
    return result;
  }

  static bool is_clear_of_curves(const Face& face, ParameterPoint position) {
    return std::all_of(face.rings.begin(), face.rings.end(), [&](const std::vector<Face::Side>& ring) {
      return std::all_of(ring.begin(), ring.end(), [&](const Face::Side& side) {
        return side.edge < 0 || distance(position, side.from, side.to) > cycle_diagram_control::too_near_curve;
      });
    });
  }

  void add_region(CycleDiagram& result, const std::vector<int>& sources, std::vector<Place*> checks) {
    using namespace cycle_diagram_control;
    const int number = count(result.regions);
    const Face& face = result.diagram.faces.faces[number];
    Place inside{find_inside(face)};
    const equilibrium::AssessedEquilibria& equilibria =
        result.diagram.regions.emplace_back(equilibria_at(inside.position)).states;
    std::map<int, const CycleCurve*> curves;
    for (const std::vector<Face::Side>& ring : face.rings) {
      for (const Face::Side& side : ring) {
        if (side.edge >= 0 && sources[side.edge] >= 0)
          curves[sources[side.edge]] = &finder_.curves()[sources[side.edge]];
      }
    }
    std::stable_sort(checks.begin(), checks.end(), [&](const Place* a, const Place* b) {
      return length(a->position - inside.position) < length(b->position - inside.position);
    });
    for (int i = 0; i < std::min(count(checks), carried_cells); ++i) carry_all(checks[i]->cycles, inside);
    for (const auto& [source, curve] : curves) carry_from_curve(*curve, inside);
    search_at(inside, equilibria, true);

    std::deque<Place> beside;
    for (const Transect& transect : transects_from_curves(face)) {
      Place place{transect.at(std::min(beside_curve, transect.width() / 2))};
      if (!is_clear_of_curves(face, place.position)) continue;
      for (const auto& [source, curve] : curves) carry_from_curve(*curve, place);
      checks.push_back(&beside.emplace_back(std::move(place)));
    }
    const bool may_be_beyond = std::any_of(curves.begin(), curves.end(), [](const auto& one) {
      return one.second->is_last || one.second->kind == EventKind::torus;
    });
    CycleDiagram::Region& region = result.regions.emplace_back();
    region.is_beyond_cycles = may_be_beyond && drop_windows(inside, checks, curves);
    check(result, inside, checks, region.is_beyond_cycles);
    sort_cycles(inside.cycles);
    region.cycles = std::move(inside.cycles);
  }

  /// For a face beside a last doubling or a torus: if that curve's cycle is not stable in it, removes the cycles that
  /// most of the face lacks, and returns true.
  bool drop_windows(Place& inside, const std::vector<Place*>& checks, const std::map<int, const CycleCurve*>& curves) {
    const bool is_beyond = std::any_of(curves.begin(), curves.end(), [&](const auto& one) {
      Place probe{inside.position};
      if (!one.second->is_last && one.second->kind != EventKind::torus) return false;
      carry_from_curve(*one.second, probe);
      return probe.cycles.empty();
    });
    const auto is_window = [&](const cycle::AssessedCycle& cycle) {
      constexpr double common_share = 0.9;  // tuned
      const auto has_it = [&](const Place* check) {
        const CycleSignature signature = cycle_signature(check->cycles);
        return std::count(signature.begin(), signature.end(), cycle.orbit.field->support->has_member) > 0;
      };
      return evident_doublings(cycle.orbit) > doublings_in_diagram ||
             static_cast<double>(std::count_if(checks.begin(), checks.end(), has_it)) < common_share * count(checks);
    };
    if (is_beyond) std::erase_if(inside.cycles, is_window);
    return is_beyond;
  }

  // Each side first gets the chance to take over what the other has. A cycle that the inside gains may be lacking at a
  // place that agreed before, so there are two passes.
  void check(CycleDiagram& result, Place& inside, const std::vector<Place*>& checks, bool is_beyond) {
    const auto agrees = [&](const Place* place) {
      return cycle_signature(place->cycles) == cycle_signature(inside.cycles);
    };
    std::set<CycleSignature> tried;
    for (Place* place : checks) {
      if (!is_beyond && !agrees(place) && tried.insert(cycle_signature(place->cycles)).second)
        carry_all(place->cycles, inside);
    }
    std::vector<const Place*> agreeing{&inside};
    for (Place* place : checks) {
      const auto is_nearer = [&](const Place* a, const Place* b) {
        return length(a->position - place->position) < length(b->position - place->position);
      };
      if (!agrees(place)) carry_all((*std::min_element(agreeing.begin(), agreeing.end(), is_nearer))->cycles, *place);
      if (!agrees(place) && place->cycles.size() < inside.cycles.size()) search_at(*place, {}, false);
      ++result.checked;
      const CycleSignature found = cycle_signature(place->cycles), listed = cycle_signature(inside.cycles);
      const auto is_undecided = [](const cycle::AssessedCycle& cycle) { return cycle.status == Status::undecided; };
      if (found == listed) {
        agreeing.push_back(place);
      } else if (is_beyond && std::includes(found.begin(), found.end(), listed.begin(), listed.end())) {
        ++result.in_windows;
      } else if (std::none_of(place->cycles.begin(), place->cycles.end(), is_undecided)) {
        result.disagreements.push_back({place->position, count(result.regions) - 1, place->cycles});
      }
    }
  }

  const Diagram& base_;
  equilibrium::Search& search_;
  const Window& window_;
  cycle::CycleSolver solver_;
  CycleCurveFinder finder_;
  std::vector<Place> cells_;
  int width_ = 0;
};

}  // namespace

CycleDiagram add_cycles(const Diagram& equilibria, equilibrium::Search& search, const Window& window,
                        const std::vector<double>& xs, const std::vector<double>& ys, int searches_per_axis) {
  CycleDiagramBuilder builder(equilibria, search, window);
  builder.solve_grid(xs, ys, searches_per_axis);
  return builder.build();
}

}  // namespace metacoex::continuation

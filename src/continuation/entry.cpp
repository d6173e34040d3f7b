#include "continuation/entry.hpp"

#include <algorithm>

namespace metacoex::continuation {

std::optional<Entry> find_entry(Workbench& bench, const Point<double>& event, Test growth, double distance) {
  Gauges<double>& gauges = bench.gauges;
  const double slope = std::abs(bench.tracer.corrector.slope(event, growth, event.tangent));
  if (!gauges.visit(event) || std::isnan(gauges.value(growth))) return std::nullopt;
  const std::vector<double> shape = gauges.shape_when_rare();
  const model::Pattern& invader = event.state.support->populations->absent[growth.index];

  bench.move_to(gauges.frame.spot(event.t));
  equilibrium::Solver& solver = bench.solver;
  double amount = solver.introduction.telling_amount(event.state, invader, shape, slope * distance);
  std::vector<double> densities;
  for (int tries = 0; tries < 8 && std::isfinite(amount); ++tries) {
    solver.system.to_densities(event.state, densities);
    for (const model::Pattern::Site& site : invader.sites) {
      if (site.unknown >= 0)
        densities[site.entry] = amount * shape[site.unknown] * solver.system.coefficients().share(site.entry);
    }
    Point<double> origin = point_at(gauges, equilibrium::state_from<double>(solver.system, densities), event.t);
    const std::vector<int>& pools = origin.state.support->residents.pools;
    const auto is_new = [&](int i) { return event.state.support->present[pools[i]] == 0; };
    origin.tangent.assign(pools.size() + 2, 0);
    for (int i = 0, old = 0; i < count(pools); ++i) {
      if (is_new(i)) origin.tangent[i] = origin.state.totals[i];
      origin.units[i] = is_new(i) ? origin.units[i] / distance : event.units[old++];
    }
    Point<double> first = origin;
    const bool found = bench.tracer.corrector.correct(first, {}, {true, false, true});
    Move<double> others = origin.move_to(first);
    for (int i = 0; i < count(pools); ++i) others[i] = is_new(i) ? 0 : others[i];
    const double moved = found ? origin.norm(others) : infinity;
    if (moved > 3 * distance || (moved < distance / 30 && tries < 3)) {
      amount *= std::clamp(distance / moved, 1e-2, 1e2);
      continue;
    }
    for (int i = 0; i < count(pools); ++i) {
      if (is_new(i)) origin.state.totals[i] = 1e-12 * first.state.totals[i];
    }
    update_units(gauges.system.equations(), first, 1);
    return Entry{std::move(origin), std::move(first)};
  }
  return std::nullopt;
}

}  // namespace metacoex::continuation

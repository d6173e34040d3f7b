#include "report/figures/cycle_bands.hpp"

#include <algorithm>
#include <cmath>

namespace metacoex::report {

void add_extent_of_cycles(const Sweep& sweep, const CycleSeries& series, figure::Extent& extent) {
  for (const CycleBranch& branch : sweep.cycle_branches) {
    for (const auto& [x, cycle] : branch.points)
      extent.add(series.member < 0 ? series.value(cycle.summary) : cycle.ranges[series.member].max);
  }
}

bool draw_cycles(figure::Chart& chart, const Sweep& sweep, const CycleSeries& series) {
  constexpr double band_opacity = 0.2;
  std::array<std::string, 2> lines;  // of stable cycles, and of others
  for (const CycleBranch& branch : sweep.cycle_branches) {
    std::vector<figure::Point> means, troughs, peaks;
    for (const auto& [x, cycle] : branch.points) {
      const double mean = series.value(cycle.summary);
      if (!std::isfinite(mean) || (series.member >= 0 && mean == 0)) continue;
      means.push_back(chart.at(x, mean));
      if (series.member < 0) continue;
      troughs.push_back(chart.at(x, cycle.ranges[series.member].min));
      peaks.push_back(chart.at(x, cycle.ranges[series.member].max));
    }
    const bool is_stable = branch.points[0].cycle.summary.status == Status::stable;
    lines[is_stable ? 0 : 1] +=
        is_stable || series.member < 0 ? figure::polyline(means) : figure::polyline(troughs) + figure::polyline(peaks);
    peaks.insert(peaks.end(), troughs.rbegin(), troughs.rend());
    // Each band is a path of its own, since within one path overlapping parts would cancel.
    if (is_stable)
      chart.svg.path(figure::polygon(peaks), {.fill = series.colour, .fill_opacity = band_opacity},
                     series.label + ": its range on a cycle");
  }
  chart.svg.path(lines[1], figure::stroked(series.colour, 0.8, "2 2"), series.label + " on a cycle that is not stable");
  chart.svg.path(lines[0], figure::stroked(series.colour, 1.2), series.label + ": its mean on a cycle");
  return !lines[0].empty() || !lines[1].empty();
}

std::vector<Cycle> stable_cycles_at(const figure::Chart& chart, const Sweep& sweep, double pixel) {
  std::vector<Cycle> cycles;
  for (const CycleBranch& branch : sweep.cycle_branches) {
    const bool spans = (chart.x_at(branch.points[0].x) < pixel) != (chart.x_at(branch.points.back().x) < pixel);
    if (spans && branch.points[0].cycle.summary.status == Status::stable) cycles.push_back(branch.points[0].cycle);
  }
  return cycles;
}

}  // namespace metacoex::report

#pragma once

// Cycles in the figures of a sweep: a line for the mean over time, in a band from the trough to the peak.

#include <functional>
#include <string>

#include "figure/charts/chart.hpp"
#include "metacoex/analysis/sweep.hpp"

namespace metacoex::report {

struct CycleSeries {
  std::string label, colour;
  std::function<double(const Summary&)> value;
  int member = -1;  // whose range is the band; -1 for none
};

void add_extent_of_cycles(const Sweep& sweep, const CycleSeries& series, figure::Extent& extent);
/// Returns whether it drew anything.
bool draw_cycles(figure::Chart& chart, const Sweep& sweep, const CycleSeries& series);

/// The stable cycles of the branches that span a place, which is given in pixels.
std::vector<Cycle> stable_cycles_at(const figure::Chart& chart, const Sweep& sweep, double pixel);

}  // namespace metacoex::report

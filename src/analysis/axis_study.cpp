#include "analysis/axis_study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/limits.hpp"

namespace metacoex::analysis {

std::vector<model::Varied> varied(const std::vector<Axis>& axes) {
  std::vector<model::Varied> result;
  for (const Axis& axis : axes) {
    const model::Place place{(result.empty() ? "--x " : "--y ") + model::quote(axis.name)};
    const double start = axis.values()[0];
    result.push_back({axis.name, place, start});
  }
  if (axes.size() == 2 && axes[0].name == axes[1].name)
    model::refuse(result[1].place, "the two axes must be different parameters");
  if (axes.size() == 2 && static_cast<long>(axes[0].points) * axes[1].points > model::limits::map_cells) {
    model::refuse(result[1].place, fmt::format("a grid has at most {} cells", model::limits::map_cells));
  }
  return result;
}

void visit_corners(Study& study, const std::vector<Axis>& axes) {
  for (unsigned corner = 1; corner < 1U << axes.size(); ++corner) {
    std::vector<double> values;
    for (const Axis& axis : axes) values.push_back((corner >> values.size() & 1U) != 0 ? axis.to : axis.from);
    study.landscape.move_to(values);
  }
}

continuation::Window window_of(Study& study, const std::vector<Axis>& axes, bool threshold) {
  if (threshold && study.description.threshold == 0)
    model::refuse({"--threshold"}, "the case needs a threshold above 0");
  std::vector<continuation::Scale> scales;
  for (const Axis& axis : axes) {
    if (axis.from == axis.to) model::refuse(study.axes[scales.size()].place, "the ends must differ");
    scales.push_back({std::min(axis.from, axis.to), std::max(axis.from, axis.to), axis.log});
  }
  visit_corners(study, axes);
  return {study.landscape, scales};
}

void check_search(int search) {
  if (search < 0 || search > model::limits::axis_points)
    model::refuse({"--search"}, "give a number of places along each axis");
}

std::vector<Problem> problems_of(const std::vector<continuation::Trouble>& troubles,
                                 const continuation::Window& window) {
  std::vector<Problem> problems;
  for (auto trouble = troubles.begin(); trouble != troubles.end(); ++trouble) {
    const auto same = [&](const continuation::Trouble& other) {
      return other.cause == trouble->cause && length(other.spot - trouble->spot) < 1e-4;
    };
    if (std::none_of(troubles.begin(), trouble, same))
      problems.push_back({window.values(trouble->spot), trouble->cause});
  }
  return problems;
}

}  // namespace metacoex::analysis

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "figure/charts/line_labels.hpp"
#include "figure/drawing/colours.hpp"
#include "report/figures/figures.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

// All of these are tuned.
constexpr double least_ratio_for_log = 1e3;  // of the highest value to the lowest
constexpr double deepest_log_range = 1e-100;
constexpr std::size_t most_patch_lines = 6;
constexpr std::size_t most_cycles_drawn = 4;

/// Values by time, member and patch.
class TimeCourse {
 public:
  TimeCourse(const Description& description, const std::vector<double>& times,
             const std::vector<std::vector<std::vector<double>>>& values)
      : description_(description), times_(times), values_(values) {
    for (std::size_t member = 0; member < description.members.size(); ++member) {
      const std::vector<double> means = series(member, all_patches);
      if (std::any_of(means.begin(), means.end(), [](double value) { return value != 0; })) members_.push_back(member);
    }
  }

  bool is_empty() const { return members_.empty() || times_.size() < 2; }
  bool has_plane() const { return members_.size() > 1; }
  bool shows_patches() const {
    return description_.patches.size() > 1 && description_.patches.size() <= most_patch_lines;
  }

  figure::Chart in_time(FigureStyles& styles) const {
    const figure::Scale y =
        scale_for(members_, description_.patches.size() > 1 && !shows_patches() ? "Mean density" : "Density");
    figure::Chart chart(figure::Scale::between(times_[0], times_.back(), false, "Time"), y);
    std::vector<figure::LineLabel> labels;
    for (const std::size_t member : members_) {
      const std::string& label = description_.members[member].label;
      const std::string colour = styles.colour_of_member(label);
      const auto line = [&](int patch) { return in_pixels(chart, times_, series(member, patch), -HUGE_VAL, y.low); };
      for (int patch = 0; shows_patches() && patch < std::ssize(description_.patches); ++patch)
        chart.svg.path(figure::polyline(line(patch)), figure::stroked(colour, 0.7),
                       label + " in patch " + description_.patches[patch]);
      chart.svg.path(figure::polyline(line(all_patches)), figure::stroked(colour, 2), label);
      chart.legend.add_line(label, figure::stroked(colour, 2));
      labels.push_back({label, {line(all_patches)}});
    }
    if (styles.has_many_members()) label_lines(chart.svg, labels, chart.frame());
    if (shows_patches()) chart.legend.add_line("each patch", figure::stroked(figure::ink, 0.7));
    return chart;
  }

  /// Of the first two members that are present.
  figure::Chart in_plane() const {
    const figure::Scale x = scale_for({members_[0]}, description_.members[members_[0]].label);
    const figure::Scale y = scale_for({members_[1]}, description_.members[members_[1]].label);
    figure::Chart chart(x, y, figure::square_chart);
    const auto draw = [&](int patch, const std::string& name, const figure::Style& style) {
      const std::vector<figure::Point> points =
          in_pixels(chart, series(members_[0], patch), series(members_[1], patch), x.low, y.low);
      chart.svg.path(figure::polyline(points), style, name);
      chart.svg.marker(points[0], figure::Shape::circle, {style.stroke}, name + " at time 0", 3);
      if (description_.patches.size() > 1) chart.legend.add_line(name, style);
    };
    for (int patch = 0; shows_patches() && patch < std::ssize(description_.patches); ++patch)
      draw(patch, "patch " + description_.patches[patch], figure::stroked(figure::line_colour(patch)));
    draw(all_patches, "mean over patches", figure::stroked(figure::ink, 1.6));
    chart.legend.add_marker("time 0", figure::Shape::circle, {figure::ink});
    return chart;
  }

 private:
  static constexpr int all_patches = -1;

  std::vector<double> series(std::size_t member, int patch) const {
    std::vector<double> values;
    for (const std::vector<std::vector<double>>& now : values_) {
      const std::vector<double>& own = now[member];
      values.push_back(patch == all_patches
                           ? std::accumulate(own.begin(), own.end(), 0.0) / static_cast<double>(own.size())
                           : own[patch]);
    }
    return values;
  }

  /// Logarithmic if the values are densities that span several decades. Values below its range are drawn at its end.
  figure::Scale scale_for(const std::vector<std::size_t>& members, const std::string& label) const {
    figure::Extent all, positive;
    for (const std::size_t member : members) {
      for (int patch = all_patches; patch < (shows_patches() ? std::ssize(description_.patches) : 0); ++patch) {
        for (const double value : series(member, patch)) {
          all.add(value);
          if (value > 0) positive.add(value);
        }
      }
    }
    positive.low = std::max(positive.low, deepest_log_range * positive.high);
    return all.low >= 0 && positive.high > least_ratio_for_log * positive.low ? positive.padded(label, true)
                                                                              : all.padded(label);
  }

  static std::vector<figure::Point> in_pixels(const figure::Chart& chart, const std::vector<double>& xs,
                                              const std::vector<double>& ys, double least_x, double least_y) {
    std::vector<figure::Point> points;
    for (std::size_t i = 0; i < xs.size(); ++i)
      points.push_back(chart.at(std::max(xs[i], least_x), std::max(ys[i], least_y)));
    return points;
  }

  const Description& description_;
  const std::vector<double>& times_;
  const std::vector<std::vector<std::vector<double>>>& values_;
  std::vector<std::size_t> members_;  // that are present
};

void add_time_figures(const TimeCourse& course, const std::array<std::string, 2>& names, const std::string& subject,
                      FigureStyles& styles, std::vector<Figure>& figures) {
  if (course.is_empty()) return;
  figure::Chart chart = course.in_time(styles);
  figures.push_back(
      finished(chart, names[0],
               subject + " in time." + (course.shows_patches() ? " Thick lines are means over the patches." : "")));
  if (!course.has_plane()) return;
  chart = course.in_plane();
  figures.push_back(finished(chart, names[1], subject + " in the plane of the first two densities."));
}

}  // namespace

std::vector<Figure> cycle_figures(const Solution& solution, FigureStyles& styles) {
  std::vector<Figure> figures;
  for (std::size_t i = 0; i < std::min(solution.cycles.size(), most_cycles_drawn); ++i) {
    const Cycle& cycle = solution.cycles[i];
    add_time_figures(
        {solution.description, cycle.times, cycle.orbit},
        {fmt::format("orbit_{}", i + 1), fmt::format("phase_plane_{}", i + 1)},
        fmt::format("Cycle {} ({}, period {})", i + 1, to_string(cycle.summary.status), brief(cycle.period, 4)), styles,
        figures);
  }
  return figures;
}

std::vector<Figure> trajectory_figures(const Simulation& simulation, FigureStyles& styles) {
  std::vector<Figure> figures;
  add_time_figures({simulation.description, simulation.times, simulation.values}, {"trajectory", "phase_plane"},
                   "The trajectory", styles, figures);
  return figures;
}

}  // namespace metacoex::report

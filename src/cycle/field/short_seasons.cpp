#include "cycle/field/short_seasons.hpp"

#include <algorithm>
#include <cmath>

#include "proof/arithmetic/range.hpp"

namespace metacoex::cycle {
namespace {

// All of these are tuned.
namespace short_season_control {
constexpr double largest_change = 0.3;  // of a term within one part, as a share of its range over the year
constexpr double rounding = 1e-12;      // relative
/// An inner term that gets larger, as does the exponential in a logistic switch, matters only through those that use
/// it.
constexpr double largest_inner_term = 1e3;
constexpr int most_bisections = 24, most_parts = 2000;
}  // namespace short_season_control

using TermRanges = std::vector<proof::Range<double>>;

/// By interval arithmetic, so that no pulse is too narrow to show.
TermRanges ranges_between(const FieldValues& values, double from, double to) {
  using Range = proof::Range<double>;
  TermRanges ranges;
  ranges.reserve(values.field().forcing.size());
  for (const Field::ForcingTerm& term : values.field().forcing) {
    const auto operand = [&](int number) { return number < 0 ? Range() : ranges[number]; };
    const Range a = operand(term.a), b = operand(term.b);
    ranges.push_back(term.op == expr::Op::constant  ? Range::point(values[term.source])
                     : term.op == expr::Op::input   ? Range{from, to}
                     : term.op == expr::Op::select  ? choose(a, b, operand(term.c))
                     : a.is_empty() || b.is_empty() ? Range::none()
                                                    : apply(term.op, a, b));
  }
  return ranges;
}

/// By term, the widest range that it may have in one part.
std::vector<double> allowed_widths(const Field& field, const std::vector<TermRanges>& by_part) {
  using namespace short_season_control;
  std::vector<double> widths;
  for (int term = 0; term < count(field.forcing); ++term) {
    proof::Range<double> whole = proof::Range<double>::none();
    bool is_bounded = true;
    for (const TermRanges& ranges : by_part) {
      is_bounded = is_bounded && (ranges[term].is_empty() || ranges[term].magnitude() < largest_inner_term);
      if (ranges[term].is_finite()) whole = hull(whole, ranges[term]);
    }
    const bool counts = !whole.is_empty() && (is_bounded || field.forcing[term].is_outermost);
    widths.push_back(counts ? std::max(largest_change * whole.width(), rounding * whole.magnitude()) : infinity);
  }
  return widths;
}

}  // namespace

ShortSeasons::ShortSeasons(const FieldValues& values) {
  using namespace short_season_control;
  std::vector<TermRanges> ranges;
  for (int i = 0; i < std::lround(1 / usual_step) && !values.field().forcing.empty(); ++i) {
    parts_.push_back({i * usual_step, (i + 1) * usual_step});
    ranges.push_back(ranges_between(values, parts_[i].from, parts_[i].to));
  }
  for (int round = 0, before = 0; round < most_bisections && count(parts_) > before && count(parts_) < most_parts;
       ++round) {
    const std::vector<double> allowed = allowed_widths(values.field(), ranges);
    before = count(parts_);
    for (int i = 0; i < before; ++i) {
      const auto fits = [](const proof::Range<double>& range, double width) { return !(range.width() > width); };
      if (std::equal(ranges[i].begin(), ranges[i].end(), allowed.begin(), fits)) continue;
      const double middle = (parts_[i].from + parts_[i].to) / 2;
      const double end = std::exchange(parts_[i].to, middle);
      parts_.push_back({middle, end});
      ranges[i] = ranges_between(values, parts_[i].from, middle);
      ranges.push_back(ranges_between(values, middle, end));
    }
  }
  constexpr double bisected = 0.75;
  std::erase_if(parts_, [](const Part& part) { return part.to - part.from > bisected * usual_step; });
}

// Steps shorten by halves as they approach a part, so they also meet the tail of a pulse that lies outside it.
double ShortSeasons::longest_step(double from, double to) const {
  double longest = infinity;
  for (const Part& part : parts_) {
    const double apart = std::abs(part.from + part.to - from - to) / 2;  // their middles
    const double gap = std::min(apart, 1 - apart) - (part.to - part.from + to - from) / 2;
    longest = std::min(longest, std::max(part.to - part.from, gap / 2));
  }
  return longest;
}

}  // namespace metacoex::cycle

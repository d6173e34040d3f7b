#include "proof/boxes/branching.hpp"

#include <array>

namespace metacoex::proof {
namespace {

// All of these are tuned.

/// A ratio that is known to this relative width is not cut. In double, more digits take over there.
template <class Real>
constexpr double narrowest_cut = std::is_same_v<Real, double> ? 1e-6 : 1e-15;
/// Rounding errors count this many times over, so that cutting stops well before they decide.
constexpr double rounding_weight = 1e4;
constexpr double least_share_to_cut = 1e-3;
constexpr double farthest_cut = 1e280;
/// Off the middle, so that a round number or a symmetric state does not lie on the cut.
constexpr double cut_share = 0.487;
constexpr double first_cut = 1.07;      // of a range from 0 to inf, in typical values
constexpr int open_end_ratio = 4;       // the least by which a cut moves toward 0 or inf
constexpr double even_cut_reach = 1e3;  // an unknown within this factor of its typical value is cut in the middle
constexpr double logarithm_scale = 3;   // of `compact_width`
/// Cutting two unknowns also narrows their ratio, unless their ends are further apart than this, as 0 and inf are.
constexpr double open_span = 1e6;
constexpr double open_ratio_weight = 3;
constexpr double closed_ratio_weight = 0.1;

/// The width in a coordinate that is the logarithm near the typical value, and is finite at 0 and inf.
double compact_width(double low, double high, double relative_width) {
  const auto coordinate = [](double x) {
    const double logarithm = std::clamp(std::log(x), -rounding::largest, rounding::largest);
    return logarithm / (1 + std::abs(logarithm) / logarithm_scale);
  };
  constexpr double cancels_below = 1e-3;
  if (relative_width > cancels_below) return coordinate(high) - coordinate(low);
  return relative_width / std::pow(1 + std::abs(std::log(high)) / logarithm_scale, 2);
}

/// Toward inf from x, in typical values. The steps lengthen, so that 1e30 is reached in a few.
double beyond(double x) { return std::max({first_cut, open_end_ratio * x, x * std::sqrt(x)}); }

template <class Real>
Real place_of_cut(Ratio ratio, const Range<Real>& range, double scale) {
  const double low = to_double(range.low) / scale;
  const double high = to_double(range.high) / scale;
  if (high == infinity) return scale * beyond(low);
  const bool is_even = ratio.is_unknown() && high < even_cut_reach && high * even_cut_reach > 1;
  if (high < 2 * low || is_even) return range.low + cut_share * range.width();
  return scale * (low == 0 ? 1 / beyond(1 / high) : std::pow(low, 1 - cut_share) * std::pow(high, cut_share));
}

/// How much each operand of a step, and then rounding, adds to its width.
template <class Real>
std::array<double, 4> causes_of_width(const ConstraintSystem& system, const std::vector<Range<Real>>& values, int k) {
  using expr::Op;
  const ConstraintSystem::Step& step = system.steps[k];
  const auto width = [&](int of) {
    if (of < 0 || values[of].is_empty()) return 0.0;
    return to_double(values[of].width()) * (of < system.first_operation() ? rounding_weight : 1);
  };
  const auto size = [&](int of) { return to_double(values[of].magnitude()); };
  const auto times = [](double a, double b) { return a == 0 || b == 0 ? 0 : a * b; };
  const auto overlap = [&](int of) { return std::max(0.0, to_double(meet(values[of], values[k]).width())); };
  const double noise = rounding_weight * to_double(roundoff<Real>()) * std::min(size(k), rounding::largest);
  switch (step.op) {
    case Op::add:
    case Op::subtract: return {width(step.a), width(step.b), 0, noise};
    case Op::multiply: return {times(width(step.a), size(step.b)), times(width(step.b), size(step.a)), 0, noise};
    case Op::divide: return {width(step.a), times(width(step.b), size(k)), 0, 0};
    case Op::min:
    case Op::max: return {overlap(step.a), overlap(step.b), 0, 0};
    case Op::select:
      if (values[step.a].low > 0) return {0, 0, 1, 0};
      return {values[step.a].high > 0 ? 2.0 : 0, 1, values[step.a].high > 0 ? 1.0 : 0, 0};
    default: return {1, step.b >= system.first_operation() ? 1.0 : 0, 0, 0};
  }
}

/// By step. Each equation starts with 1, and each step divides what it gets among the causes of its width.
template <class Real>
std::vector<double> shares_of_width(const ConstraintSystem& system, const std::vector<Range<Real>>& values) {
  std::vector<double> shares(values.size());
  for (const auto& [step, range] : system.requirements) shares[step] += range.is_zero() ? 1 : 0;
  for (int k = count(values) - 1; k >= system.first_operation(); --k) {
    const ConstraintSystem::Step& step = system.steps[k];
    if (shares[k] == 0 || step.op == expr::Op::input || values[k].is_empty()) continue;
    std::array<double, 4> causes = causes_of_width(system, values, k);
    if (std::count(causes.begin(), causes.end(), infinity) > 0) {
      for (double& cause : causes) cause = cause == infinity ? 1 : 0;
    }
    const double sum = causes[0] + causes[1] + causes[2] + causes[3];
    for (int place = 0; const int operand : {step.a, step.b, step.c}) {
      if (causes[place] > 0) shares[operand] += shares[k] * (causes[place] / sum);
      ++place;
    }
  }
  return shares;
}

}  // namespace

template <class Real>
std::optional<BoxCut<Real>> choose_cut(const ConstraintSystem& system, const std::vector<Range<Real>>& values,
                                       const RatioBox<Real>& box, std::span<const double> scales) {
  // A ratio and its reciprocal are one.
  const std::vector<double> by_step = shares_of_width(system, values);
  std::vector<double> shares(scales.size() * scales.size());
  for (const int k : system.inputs) {
    const auto [top, bottom] = system.ratio_at(k);
    shares[std::max(top, bottom) * scales.size() + std::min(top, bottom)] += by_step[k];
  }
  const auto is_open = [&](int index) { return box[{index, 0}].high > open_span * box[{index, 0}].low; };
  std::optional<BoxCut<Real>> best;
  double best_score = 0;
  for (int top = 1; top < count(scales); ++top) {
    for (int bottom = 0; bottom < top; ++bottom) {
      const double share = shares[top * scales.size() + bottom];
      if (share < least_share_to_cut) continue;
      const Ratio ratio{top, bottom};
      const Range<Real> range = box[ratio];
      const double scale = scales[top] / scales[bottom];
      const double relative_width = to_double(1 - range.low / range.high);
      if (relative_width < narrowest_cut<Real>) continue;
      const double weight = bottom == 0 ? 1 : is_open(top) && is_open(bottom) ? open_ratio_weight : closed_ratio_weight;
      const double score =
          share * weight * compact_width(to_double(range.low) / scale, to_double(range.high) / scale, relative_width);
      if (!(score > best_score)) continue;
      const Real at = std::clamp<Real>(place_of_cut(ratio, range, scale), 1 / farthest_cut, farthest_cut);
      const Real margin = 1 + narrowest_cut<Real> / 4;
      if (!(at > margin * range.low && margin * at < range.high)) continue;
      best = {ratio, at};
      best_score = score;
    }
  }
  return best;
}

template std::optional<BoxCut<double>> choose_cut(const ConstraintSystem&, const std::vector<Range<double>>&,
                                                  const RatioBox<double>&, std::span<const double>);
template std::optional<BoxCut<BigFloat>> choose_cut(const ConstraintSystem&, const std::vector<Range<BigFloat>>&,
                                                    const RatioBox<BigFloat>&, std::span<const double>);

}  // namespace metacoex::proof

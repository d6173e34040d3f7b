#include "claims/trends.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "claims/state_checks.hpp"
#include "claims/tolerances.hpp"
#include "community/curve_shape.hpp"

namespace metacoex::claims {

std::optional<Axis> axis_of(const Claim& claim) {
  if (claim.along.empty()) return std::nullopt;
  try {
    Axis axis = Axis::parse(claim.along);
    const auto needs_curve = [](const Trend& trend) { return trend.kind != Trend::Kind::range; };
    if (axis.points < 3 && std::any_of(claim.trends.begin(), claim.trends.end(), needs_curve))
      throw InputError("a shape or a peak needs at least 3 points");
    if (axis.from > axis.to) std::swap(axis.from, axis.to);
    return axis;
  } catch (const InputError& error) {
    refuse(claim.place, error.what());
  }
}

std::optional<Axis> second_axis_of(const Claim& claim) {
  if (claim.across.empty()) return std::nullopt;
  try {
    Axis axis = Axis::parse(claim.across);
    if (axis.name == Axis::parse(claim.along).name) throw InputError("'along' and 'across' need different parameters");
    return axis;
  } catch (const InputError& error) {
    refuse(claim.place, error.what());
  }
}

ClaimCheck check_trend(const Claim& claim, const Trend& trend, const std::vector<double>& curve) {
  using Kind = Trend::Kind;
  const std::string measure = (trend.of_mean ? "mean " : "") + trend.subject;
  const std::string subject = (trend.kind == Kind::shape  ? "shape of "
                               : trend.kind == Kind::peak ? "peak of "
                                                          : "") +
                              measure;
  const auto within = [&](double low, double high) -> ClaimCheck {
    return {subject,
            claim.along,
            fmt::format("from {} to {}", trend.from, trend.to),
            low == high ? fmt::format("{:.6g}", low) : fmt::format("from {:.6g} to {:.6g}", low, high),
            not_a_number,
            low >= trend.from && high <= trend.to ? Verdict::holds : Verdict::fails};
  };
  const auto named = [&](const std::vector<std::string>& allowed, const std::string& found) {
    ClaimCheck check = one_of(subject, allowed, found);
    check.at = claim.along;
    return check;
  };
  if (!std::all_of(curve.begin(), curve.end(), [](double value) { return std::isfinite(value); }))
    return {subject, claim.along, "one curve", "not one value at every point", not_a_number, Verdict::undecided};
  const auto highest = std::max_element(curve.begin(), curve.end());
  if (trend.kind == Kind::range) return within(*std::min_element(curve.begin(), curve.end()), *highest);
  if (trend.kind == Kind::shape)
    return named(trend.shapes, community::shape_of(curve, claim.tolerance.value_or(default_shape_tolerance)));
  if (community::shape_of(curve, default_shape_tolerance) == "constant") return named({"a peak"}, "constant");
  const double peak = axis_of(claim)->values()[highest - curve.begin()];
  return within(peak, peak);
}

}  // namespace metacoex::claims

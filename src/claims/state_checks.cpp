#include "claims/state_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "analysis/solve/abundances.hpp"
#include "metacoex/community/rank_abundance.hpp"

namespace metacoex::claims {
namespace {

constexpr int brief_digits = 10;  // shown of an inequality, or of an equation that has a tolerance

bool all_same(const std::vector<expr::Node>& nodes) {
  return std::count(nodes.begin(), nodes.end(), nodes[0]) == count(nodes);
}

std::string best_shape(const Description& description, const Equilibrium& equilibrium, int patch) {
  std::vector<double> values;
  for (const analysis::Abundance& abundance : analysis::ranked_abundances(description, equilibrium, patch))
    values.push_back(abundance.value);
  for (const AbundanceFit& fit : fit_rank_abundance(values)) {
    if (fit.best) return fit.shape;
  }
  return "none";
}

}  // namespace

ClaimCheck one_of(std::string subject, const std::vector<std::string>& allowed, std::string found) {
  const bool holds = std::find(allowed.begin(), allowed.end(), found) != allowed.end();
  return {std::move(subject), "",           fmt::format("{}", fmt::join(allowed, " or ")),
          std::move(found),   not_a_number, holds ? Verdict::holds : Verdict::fails};
}

void keep_worse(ClaimCheck& kept, const ClaimCheck& other) {
  const auto rank = [](const ClaimCheck& check) {
    return check.verdict == Verdict::fails ? 2 : check.verdict == Verdict::undecided ? 1 : 0;
  };
  if (kept.subject.empty() || rank(other) > rank(kept) || (rank(other) == rank(kept) && other.error > kept.error))
    kept = other;
}

StateChecks::StateChecks(const Claim& claim, const model::Definition& definition, const Description& description)
    : claim_(claim), description_(description), terms_(definition, graph_, description, claim.cycles) {
  for (const Comparison& comparison : claim.comparisons) {
    Sides sides{terms_.in_each_patch(comparison.left, comparison.place),
                terms_.in_each_patch(comparison.right, comparison.place), ""};
    if (all_same(sides.left) && all_same(sides.right)) sides = {{sides.left[0]}, {sides.right[0]}, ""};
    sides.relation = comparison.relation;
    // What is found goes on the left, and what is expected on the right.
    const auto is_observed = [&](expr::Node node) { return terms_.is_observed(node); };
    if (!is_observed(sides.left[0]) && is_observed(sides.right[0])) {
      std::swap(sides.left, sides.right);
      if (sides.relation != "=") sides.relation[0] = sides.relation[0] == '<' ? '>' : '<';
    }
    sides_.push_back(std::move(sides));
  }
  for (const Trend& trend : claim.trends) {
    const std::vector<expr::Node> nodes = terms_.in_each_patch(trend.measure, trend.place);
    if (!all_same(nodes))
      refuse(trend.place, quote(trend.subject) + " differs between patches; use @, total() or mean()");
    measures_.push_back(nodes[0]);
  }
  for (const auto* names : {&claim.compositions, &claim.sequence}) {
    for (const std::string& name : *names) in_order(name);
  }
  for (const LocalName& local : claim.above_threshold) {
    for (const std::string& name : local.allowed) in_order(name);
  }
}

std::string StateChecks::in_order(const std::string& composition) const {
  if (composition == "none") return composition;
  std::vector<std::string> labels;
  for (const Description::Member& member : description_.members) {
    if (member.is_species) labels.push_back(member.label);
  }
  // A label may itself hold a +, so the longest one that fits is taken.
  std::vector<bool> named(labels.size());
  for (std::string_view rest = composition;; rest.remove_prefix(1)) {
    rest.remove_prefix(std::min(rest.find_first_not_of(' '), rest.size()));
    std::string_view label = rest.substr(0, rest.find('+'));
    label = label.substr(0, label.find_last_not_of(' ') + 1);
    for (const std::string& other : labels) {
      if (other.size() > label.size() && (rest == other || rest.starts_with(other + "+"))) label = other;
    }
    named[position_of(claim_.place, "species", label, labels)] = true;
    rest.remove_prefix(std::min(rest.find('+', label.size()), rest.size()));
    if (rest.empty()) break;
  }
  std::string ordered;
  for (int i = 0; i < count(labels); ++i) ordered += !named[i] ? "" : ordered.empty() ? labels[i] : "+" + labels[i];
  return ordered;
}

std::vector<ClaimCheck> StateChecks::check(const ClaimedState& equilibrium, double axis, bool& too_close) const {
  std::vector<ClaimCheck> checks;
  check_names(equilibrium, checks);
  const Precision precision(claim_digits - 1);  // so that one rounding covers the error of the inputs
  const std::vector<BigFloat> inputs = terms_.inputs(equilibrium, axis);
  for (int i = 0; i < count(sides_); ++i)
    checks.push_back(compare(claim_.comparisons[i], sides_[i], inputs, too_close));
  return checks;
}

void StateChecks::check_names(const Equilibrium& equilibrium, std::vector<ClaimCheck>& checks) const {
  const Summary& summary = equilibrium.summary;
  if (!claim_.statuses.empty() || !claim_.of) {
    std::vector<std::string> allowed;
    for (const Status status : claim_.statuses) allowed.emplace_back(to_string(status));
    if (allowed.empty()) allowed = {"stable", "neutral"};
    checks.push_back(one_of("status", allowed, std::string(to_string(summary.status))));
    if (summary.status == Status::undecided && checks.back().verdict == Verdict::fails) {
      checks.back().verdict = Verdict::undecided;
      checks.back().found += ": " + summary.note;
    }
  }
  if (!claim_.compositions.empty() && !claim_.lists_states) {
    checks.push_back(one_of("composition", {in_order(claim_.compositions[0])}, summary.composition));
  }
  const auto where = [&](int patch) {
    return patch == LocalName::region ? "regionally" : "in patch " + description_.patches[patch];
  };
  for (const LocalName& local : claim_.above_threshold) {
    std::vector<std::string> allowed;
    for (const std::string& name : local.allowed) allowed.push_back(in_order(name));
    checks.push_back(one_of(
        "above the threshold " + where(local.patch), allowed,
        local.patch == LocalName::region ? summary.above_threshold : summary.above_threshold_by_patch[local.patch]));
  }
  for (const LocalName& local : claim_.rank_abundance) {
    checks.push_back(one_of("rank abundance " + where(local.patch), local.allowed,
                            best_shape(description_, equilibrium, local.patch)));
  }
}

ClaimCheck StateChecks::compare(const Comparison& comparison, const Sides& sides, const std::vector<BigFloat>& inputs,
                                bool& too_close) const {
  const bool equality = sides.relation == "=";
  const BigFloat exact = pow(BigFloat(10), BigFloat(-compared_digits));
  const BigFloat tolerance = equality && claim_.tolerance ? BigFloat(*claim_.tolerance) : exact;
  const int shown = equality && !claim_.tolerance ? compared_digits : brief_digits;
  ClaimCheck worst;
  for (int patch = 0; patch < count(sides.left); ++patch) {
    expr::Formulas<BigFloat> values(graph_, {sides.left[patch], sides.right[patch]});
    values.evaluate(inputs);
    const BigFloat& found = values.value(0);
    const BigFloat& expected = values.value(1);
    const BigFloat gap = found == expected ? BigFloat(0) : abs(found - expected);
    const BigFloat rounding = rounding_safety * (values.error(0) + values.error(1));
    const BigFloat size = std::max(abs(found), abs(expected));
    // Two sides that are both zero, as far as the digits go, have no size to be measured against.
    const BigFloat allowed = size <= rounding && rounding < exact ? rounding : tolerance * abs(expected);
    const BigFloat margin = abs(gap - allowed);
    const bool equal = isfinite(expected) ? gap <= allowed : found == expected;
    // Undecided: the gap is undefined, or rounding could put it on either side of what is allowed.
    // rounding / roundoff is the factor by which the expressions amplify a relative error of their inputs.
    const BigFloat doubt = claim_.cycles ? trusted_cycle_error * rounding / roundoff<BigFloat>() : rounding;
    const bool undecided = isnan(gap) || (isfinite(gap) && margin < doubt && allowed != rounding);
    too_close = too_close || undecided || (equality && !claim_.tolerance) ||
                margin < trusted_double_error * rounding / roundoff<BigFloat>();
    const bool beyond = sides.relation[0] == '<' ? found < expected : found > expected;
    const bool holds = !undecided && (equality ? equal : equal ? sides.relation.size() == 2 : beyond);
    const auto text = [&](const BigFloat& value) { return isnan(value) ? "undefined" : to_text(value, shown); };
    keep_worse(worst,
               {comparison.subject +
                    (sides.left.size() > 1 && (!holds || equality) ? " in patch " + description_.patches[patch] : ""),
                "",
                (equality ? "" : sides.relation + " ") + text(expected) +
                    (undecided && !isnan(gap) ? " (too few of its digits survive rounding)" : ""),
                text(found),
                holds && !equality ? not_a_number : to_double(abs(expected) > rounding ? gap / abs(expected) : gap),
                holds       ? Verdict::holds
                : undecided ? Verdict::undecided
                            : Verdict::fails});
  }
  return worst;
}

std::vector<double> StateChecks::measures(const ClaimedState& equilibrium, double axis) const {
  if (measures_.empty()) return {};
  const Precision precision(claim_digits);
  expr::Formulas<BigFloat> values(graph_, measures_);
  values.evaluate(terms_.inputs(equilibrium, axis));
  std::vector<double> found;
  for (int i = 0; i < count(measures_); ++i) found.push_back(to_double(values.value(i)));
  return found;
}

}  // namespace metacoex::claims

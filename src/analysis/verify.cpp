#include "metacoex/analysis/verify.hpp"

#include <fmt/format.h>

#include <map>

#include "analysis/claim_trial.hpp"
#include "expr/real.hpp"

namespace metacoex {
namespace {

/// The share of seeds for which all conditions hold, and how each of the others fared.
std::vector<ClaimCheck> try_over_seeds(const Case& source, const model::Claim& claim, Verdict& verdict) {
  int held = 0;
  int open = 0;
  std::map<std::string, std::pair<ClaimCheck, int>> misses;
  for (int seed = 1; seed <= claim.seeds; ++seed) {
    const std::vector<ClaimCheck> checks = analysis::try_claim(Case(source).seed(seed), claim);
    held += analysis::overall(checks) == Verdict::holds ? 1 : 0;
    open += analysis::overall(checks) == Verdict::undecided ? 1 : 0;
    for (ClaimCheck check : checks) {
      if (check.verdict == Verdict::holds) continue;
      check.at = fmt::format("seed={}{}{}", seed, check.at.empty() ? "" : ", ", check.at);
      ++misses.try_emplace(check.subject, check, 0).first->second.second;
    }
  }
  const double needed = claim.share * claim.seeds - 1e-9;
  verdict = held >= needed ? Verdict::holds : held + open >= needed ? Verdict::undecided : Verdict::fails;
  std::vector<ClaimCheck> checks{{fmt::format("share of {} seeds", claim.seeds), "", fmt::format(">= {}", claim.share),
                                  fmt::format("{:.4g}", static_cast<double>(held) / claim.seeds), not_a_number,
                                  verdict}};
  for (auto& [subject, miss] : misses) {
    miss.first.subject += fmt::format(" (missed by {} of the seeds)", miss.second);
    checks.push_back(miss.first);
  }
  return checks;
}

ClaimResult judge(const Case& source, const model::Claim& claim) {
  ClaimResult result{claim.place.source, claim.place.line, claim.says, claim.differs + claim.unchecked, {},
                     Verdict::unchecked};
  if (!claim.unchecked.empty()) return result;
  const Case there = model::Definition::with(source, claim.at);
  if (claim.seeds > 0) {
    result.checks = try_over_seeds(there, claim, result.verdict);
  } else {
    result.checks = analysis::try_claim(there, claim);
    result.verdict = analysis::overall(result.checks);
  }
  std::string at;
  for (const model::Assignment& assignment : claim.at) at += (at.empty() ? "" : ", ") + assignment.text;
  for (ClaimCheck& check : result.checks) check.at = at + (at.empty() || check.at.empty() ? "" : ", ") + check.at;

  if (claim.differs.empty() || result.verdict == Verdict::undecided) return result;
  if (result.verdict == Verdict::holds) result.note = "the case says that this does not hold, but it does";
  result.verdict = result.verdict == Verdict::fails ? Verdict::differs : Verdict::fails;
  return result;
}

}  // namespace

std::string_view to_string(Verdict verdict) {
  switch (verdict) {
    case Verdict::holds: return "holds";
    case Verdict::fails: return "false";
    case Verdict::differs: return "differs";
    case Verdict::unchecked: return "unchecked";
    case Verdict::undecided: break;
  }
  return "undecided";
}

Verification verify(const std::vector<Case>& cases) {
  Verification verification;
  for (const Case& source : cases) {
    for (const model::Claim& claim : *model::Definition::of(source).claims)
      verification.claims.push_back(judge(source, claim));
  }
  if (verification.claims.empty()) {
    model::refuse({cases.size() == 1 ? model::Definition::of(cases[0]).file : "verify"},
                  "there is no [[claim]] to verify");
  }
  return verification;
}

}  // namespace metacoex

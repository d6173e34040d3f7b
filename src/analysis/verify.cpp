#include "metacoex/analysis/verify.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/claim_trial.hpp"
#include "analysis/command_line.hpp"
#include "analysis/run_parts.hpp"
#include "analysis/trends.hpp"
#include "expr/real.hpp"

namespace metacoex {
namespace {

using analysis::TrialResult;

farm::Bytes pack_trial(const TrialResult& trial) {
  farm::Writer out;
  out.put(trial.checks.size(), trial.curves.size());
  for (const ClaimCheck& check : trial.checks) {
    for (const std::string* text : {&check.subject, &check.at, &check.expected, &check.found}) out.section(*text);
    out.put(check.error, check.verdict);
  }
  for (const std::vector<double>& curve : trial.curves) out.list(curve);
  return out.take();
}

TrialResult unpack_trial(std::string_view packed) {
  farm::Reader in(packed);
  TrialResult trial;
  trial.checks.resize(in.next<std::size_t>());
  trial.curves.resize(in.next<std::size_t>());
  for (ClaimCheck& check : trial.checks) {
    for (std::string* text : {&check.subject, &check.at, &check.expected, &check.found}) *text = in.section();
    in.get(check.error, check.verdict);
  }
  for (std::vector<double>& curve : trial.curves) in.list(curve);
  return trial;
}

/// Gives the result of a claim's only trial, or of that with the seed 1 + `trial`.
using Trials = std::function<TrialResult(int trial)>;

/// At each point, over the seeds that have a value there.
std::vector<ClaimCheck> check_means(const model::Claim& claim, const Trials& trials) {
  std::vector<ClaimCheck> checks;
  for (const model::Trend& trend : claim.trends) {
    if (!trend.of_mean) continue;
    std::vector<double> means;
    std::vector<int> values;
    for (int trial = 0; trial < claim.seeds; ++trial) {
      const std::vector<double> curve = trials(trial).curves[checks.size()];
      means.resize(curve.size(), not_a_number);
      values.resize(curve.size());
      for (int i = 0; i < count(curve); ++i) {
        if (!std::isnan(curve[i]))
          means[i] = ++values[i] == 1 ? curve[i] : means[i] + (curve[i] - means[i]) / values[i];
      }
    }
    checks.push_back(analysis::check_trend(claim, trend, means));
  }
  return checks;
}

/// The share of seeds for which all conditions hold, the means, and how each of the other seeds fared.
std::vector<ClaimCheck> judge_over_seeds(const model::Claim& claim, const Trials& trials, Verdict& verdict) {
  int held = 0;
  int open = 0;
  std::map<std::string, std::pair<ClaimCheck, int>> misses;
  for (int seed = 1; seed <= claim.seeds; ++seed) {
    const std::vector<ClaimCheck> checks = trials(seed - 1).checks;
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
  for (ClaimCheck& check : check_means(claim, trials)) checks.push_back(std::move(check));
  verdict = analysis::overall(checks);
  for (auto& [subject, miss] : misses) {
    miss.first.subject += fmt::format(" (missed by {} of the seeds)", miss.second);
    checks.push_back(miss.first);
  }
  return checks;
}

ClaimResult judge(const model::Claim& claim, const Trials& trials) {
  ClaimResult result{claim.place.source, claim.place.line, claim.says, claim.differs + claim.unchecked, {},
                     Verdict::unchecked};
  if (!claim.unchecked.empty()) return result;
  if (claim.seeds > 0) {
    result.checks = judge_over_seeds(claim, trials, result.verdict);
  } else {
    result.checks = trials(0).checks;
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

Verification analysis::verify_on(farm::Farm& farm, const std::vector<Case>& cases) {
  struct Entry {
    const Case& source;
    const model::Claim& claim;
    int first_task;
  };
  std::vector<Entry> entries;
  std::vector<int> entry_of_task;
  for (const Case& source : cases) {
    for (const model::Claim& claim : *model::Definition::of(source).claims) {
      entries.push_back({source, claim, count(entry_of_task)});
      if (claim.unchecked.empty())
        entry_of_task.insert(entry_of_task.end(), std::max(claim.seeds, 1), count(entries) - 1);
    }
  }
  if (entries.empty()) {
    model::refuse({cases.size() == 1 ? model::Definition::of(cases[0]).file : "verify"},
                  "there is no [[claim]] to verify");
  }
  const auto work = [&](std::string_view request) {
    const int task = farm::Reader(request).next<int>();
    const Entry& entry = entries[entry_of_task[task]];
    Case there = model::Definition::with(entry.source, entry.claim.at);
    if (entry.claim.seeds > 0) there.seed(1 + task - entry.first_task);
    return pack_trial(try_claim(there, entry.claim));
  };
  const std::vector<farm::Stored> results =
      farm.run({count(entry_of_task), farm::number_request, {"trials of claims", 0, count(entry_of_task)}}, work);
  Verification verification{{}, CommandLine("verify", cases).text, cases};
  for (const Entry& entry : entries) {
    const auto trials = [&](int trial) { return unpack_trial(farm.store()->copy(results[entry.first_task + trial])); };
    verification.claims.push_back(judge(entry.claim, trials));
  }
  return verification;
}

Verification verify(const std::vector<Case>& cases, const VerifyOptions& options) {
  farm::Farm farm({options.threads});
  return analysis::verify_on(farm, cases);
}

Verification verify(const std::vector<Case>& cases) { return verify(cases, {}); }

}  // namespace metacoex

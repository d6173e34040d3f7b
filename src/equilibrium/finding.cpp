#include "equilibrium/finding.hpp"

#include <algorithm>
#include <tuple>

namespace metacoex::equilibrium {
namespace {

/// Whether `part` could lie on the same continuum as `whole`: inside its support, and tied with what it lacks of it.
bool lies_on(const Finding<double>& part, const Finding<double>& whole) {
  const model::Support& support = *part.state.support;
  if (whole.assessment.status != Status::neutral || !is_within(support, *whole.state.support)) return false;
  if (same_support(support, *whole.state.support)) return whole.ill_posed && part.ill_posed;
  for (int i = 0; i < count(part.assessment.growth); ++i) {
    const int pool = support.populations->absent[i].pools[0];
    if (part.assessment.growth[i].is_unclear() && whole.state.support->present[pool] != 0) return true;
  }
  return false;
}

}  // namespace

bool contains(const Findings& findings, const State<double>& state) {
  return std::any_of(findings.begin(), findings.end(), [&](const auto& known) { return is_near(known.state, state); });
}

bool is_part_of_known_tie(const Findings& findings, const Finding<double>& open) {
  return std::any_of(findings.begin(), findings.end(), [&](const auto& known) { return lies_on(open, known); });
}

bool add_answer(Findings& answers, Finding<double> finding) {
  const Status status = finding.assessment.status;
  if (finding.assessment.is_invadable() || contains(answers, finding.state)) return false;
  const auto is_unstable = [](const Finding<double>& known) { return known.assessment.status == Status::unstable; };
  const auto same_continuum = [&](const Finding<double>& known) {
    return known.ill_posed && finding.ill_posed && known.assessment.status == status && status != Status::stable &&
           same_support(*known.state.support, *finding.state.support);
  };
  if (std::any_of(answers.begin(), answers.end(), same_continuum)) return false;
  if (status == Status::unstable) {
    if (!std::all_of(answers.begin(), answers.end(), is_unstable)) return false;
  } else if (status != Status::undecided) {
    std::erase_if(answers, is_unstable);
  }
  if (status == Status::neutral) {
    if (is_part_of_known_tie(answers, finding)) return false;
    std::erase_if(answers,
                  [&](const auto& known) { return known.assessment.status == status && lies_on(known, finding); });
  }
  answers.push_back(std::move(finding));
  return true;
}

void sort_findings(Findings& findings, int members) {
  if (findings.size() < 2) return;
  const auto key = [&](const Finding<double>& finding) {
    const Mask& present = finding.state.support->present;
    std::vector<int> who;
    std::vector<int> where;
    for (int member = 0; member < members; ++member) {
      for (int entry = member; entry < count(present); entry += members) {
        if (present[entry] == 0) continue;
        if (who.empty() || who.back() != member) who.push_back(member);
        where.push_back(entry);
      }
    }
    // Rounded, so that symmetric states are not ordered by their last digits.
    std::vector<long> sizes;
    for (const double total : finding.state.totals) sizes.push_back(-std::lround(1e4 * std::log(total)));
    return std::tuple(who.size(), who, where.size(), where, sizes);
  };
  std::vector<std::pair<decltype(key(findings[0])), int>> keys;
  for (int i = 0; i < count(findings); ++i) keys.emplace_back(key(findings[i]), i);
  std::sort(keys.begin(), keys.end());
  Findings sorted;
  for (const auto& [unused, i] : keys) sorted.push_back(std::move(findings[i]));
  findings = std::move(sorted);
}

}  // namespace metacoex::equilibrium

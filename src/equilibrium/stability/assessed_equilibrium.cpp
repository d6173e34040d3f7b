#include "equilibrium/stability/assessed_equilibrium.hpp"

#include <algorithm>
#include <tuple>

namespace metacoex::equilibrium {
namespace {

/// Log densities are sorted in steps of 1/this, so that symmetric states are not ordered by their last digits. Tuned.
constexpr double sorting_resolution = 1e4;

/// Whether `part` could lie on the same continuum as `whole`: inside its support, and tied with what it lacks of it.
bool lies_on(const AssessedEquilibrium<double>& part, const AssessedEquilibrium<double>& whole) {
  const model::Support& support = *part.state.support;
  if (whole.assessment.status != Status::neutral || !is_within(support, *whole.state.support)) return false;
  if (same_support(support, *whole.state.support)) return whole.ill_posed && part.ill_posed;
  for (int i = 0; i < count(part.assessment.growth); ++i) {
    const int aggregate = support.populations->absent[i].aggregates[0];
    if (part.assessment.growth[i].is_unclear() && whole.state.support->present[aggregate] != 0) return true;
  }
  return false;
}

}  // namespace

bool contains(const AssessedEquilibria& equilibria, const State<double>& state) {
  return std::any_of(equilibria.begin(), equilibria.end(),
                     [&](const auto& known) { return is_near(known.state, state); });
}

bool is_part_of_known_tie(const AssessedEquilibria& equilibria, const AssessedEquilibrium<double>& open) {
  return std::any_of(equilibria.begin(), equilibria.end(), [&](const auto& known) { return lies_on(open, known); });
}

bool add_answer(AssessedEquilibria& answers, AssessedEquilibrium<double> assessed) {
  return !contains(answers, assessed.state) && add_distinct_answer(answers, std::move(assessed));
}

bool add_distinct_answer(AssessedEquilibria& answers, AssessedEquilibrium<double> assessed) {
  const Status status = assessed.assessment.status;
  if (assessed.assessment.is_invadable() || assessed.assessment.is_spurious()) return false;
  const auto is_unstable = [](const AssessedEquilibrium<double>& known) {
    return known.assessment.status == Status::unstable;
  };
  const auto same_continuum = [&](const AssessedEquilibrium<double>& known) {
    return known.ill_posed && assessed.ill_posed && known.assessment.status == status && status != Status::stable &&
           same_support(*known.state.support, *assessed.state.support);
  };
  if (std::any_of(answers.begin(), answers.end(), same_continuum)) return false;
  if (status == Status::unstable) {
    if (!std::all_of(answers.begin(), answers.end(), is_unstable)) return false;
  } else if (status != Status::undecided) {
    std::erase_if(answers, is_unstable);
  }
  if (status == Status::neutral) {
    if (is_part_of_known_tie(answers, assessed)) return false;
    std::erase_if(answers,
                  [&](const auto& known) { return known.assessment.status == status && lies_on(known, assessed); });
  }
  answers.push_back(std::move(assessed));
  return true;
}

void sort_equilibria(AssessedEquilibria& equilibria, int members) {
  if (equilibria.size() < 2) return;
  const model::EntryNumbering numbering{members};
  const auto key = [&](const AssessedEquilibrium<double>& assessed) {
    const Mask& present = assessed.state.support->present;
    std::vector<int> who;
    std::vector<int> where;
    for (int member = 0; member < members; ++member) {
      for (int patch = 0; patch < numbering.patch_of(count(present)); ++patch) {
        const int entry = numbering.entry(member, patch);
        if (present[entry] == 0) continue;
        if (who.empty() || who.back() != member) who.push_back(member);
        where.push_back(entry);
      }
    }
    std::vector<long> sizes;
    for (const double total : assessed.state.totals)
      sizes.push_back(-std::lround(sorting_resolution * std::log(total)));
    return std::tuple(who.size(), who, where.size(), where, sizes);
  };
  std::vector<std::pair<decltype(key(equilibria[0])), int>> keys;
  for (int i = 0; i < count(equilibria); ++i) keys.emplace_back(key(equilibria[i]), i);
  std::sort(keys.begin(), keys.end());
  AssessedEquilibria sorted;
  for (const auto& [unused, i] : keys) sorted.push_back(std::move(equilibria[i]));
  equilibria = std::move(sorted);
}

}  // namespace metacoex::equilibrium

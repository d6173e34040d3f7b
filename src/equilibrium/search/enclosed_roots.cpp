#include "equilibrium/search/enclosed_roots.hpp"

#include <algorithm>
#include <tuple>

#include "core/observation.hpp"

namespace metacoex::equilibrium {
namespace {

Mask positive_among(const std::vector<double>& densities) {
  Mask mask;
  for (const double density : densities) mask.push_back(density > 0 ? 1 : 0);
  return mask;
}

}  // namespace

EnclosedRoots::EnclosedRoots(const std::vector<proof::DensityBox>& boxes) : boxes_(boxes) {
  for (int i = 0; i < count(boxes); ++i) by_support_[positive_among(proof::middle_of(boxes[i]))].push_back(i);
}

int EnclosedRoots::box_of(const System<double>& system, const State<double>& state) const {
  std::vector<double> densities;
  system.to_densities(state, densities);
  const auto candidates = by_support_.find(positive_among(densities));
  if (candidates == by_support_.end()) return -1;
  int nearest = -1;
  double least = same_state_tolerance;
  for (const int box : candidates->second) {
    double distance = 0;
    for (int entry = 0; entry < count(densities) && distance < least; ++entry) {
      if (densities[entry] > 0) update_max(distance, abs(boxes_[box][entry].middle() / densities[entry] - 1));
    }
    if (distance < least) std::tie(nearest, least) = std::pair(box, distance);
  }
  return nearest;
}

AssessedEquilibria EnclosedRoots::assess(Search& search) const {
  const auto assess_one = [&](int box, Search& own) -> std::optional<AssessedEquilibrium<double>> {
    check_cancelled();
    Solver& solver = own.solver();
    AssessedEquilibrium<double> assessed{state_from<double>(solver.system, proof::middle_of(boxes_[box])), {}};
    if (!solver.reassess(assessed)) return std::nullopt;
    if (!solver.assess_in_double(assessed)) solver.assess_in_multiprecision(assessed, OnInvasion::stay);
    if (assessed.assessment.is_spurious() || box_of(solver.system, assessed.state) != box) return std::nullopt;
    return assessed;
  };
  AssessedEquilibria all;
  search.for_each_part(count(boxes_), assess_one, [&](int box, std::optional<AssessedEquilibrium<double>> assessed) {
    if (assessed) all.push_back(std::move(*assessed));
    report_progress("equilibria", box + 1, count(boxes_));
  });
  return all;
}

void EnclosedRoots::join(Search& search, AssessedEquilibria& answers) const {
  const System<double>& system = search.solver().system;
  AssessedEquilibria enclosed = assess(search);
  std::vector<bool> is_assessed(boxes_.size());
  for (const AssessedEquilibrium<double>& assessed : enclosed) is_assessed[box_of(system, assessed.state)] = true;
  std::erase_if(answers, [&](const AssessedEquilibrium<double>& known) {
    const int box = box_of(system, known.state);
    return box >= 0 && is_assessed[box];
  });
  for (AssessedEquilibrium<double>& assessed : enclosed) add_distinct_answer(answers, std::move(assessed));
}

}  // namespace metacoex::equilibrium

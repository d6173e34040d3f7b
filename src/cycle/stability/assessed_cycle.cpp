#include "cycle/stability/assessed_cycle.hpp"

#include <algorithm>
#include <tuple>

namespace metacoex::cycle {

std::string_view explanation(Doubt doubt) {
  switch (doubt) {
    case Doubt::none: return "";
    case Doubt::rough_exponent:
      return "the status is sure, but disturbances die away too fast for the exponent to be found";
    case Doubt::too_close:
      return "a Floquet multiplier has modulus 1 to within its error, as in a tie, on a continuum of cycles, or "
             "exactly "
             "on a boundary";
    case Doubt::not_confirmed: return "the orbit or its Floquet multipliers could not be confirmed on a finer mesh";
    case Doubt::not_differentiable: return "the equations have no derivative where an absent population is zero";
    case Doubt::on_kink: return "the orbit stays on a kink of min, max, abs or if, where the rates have no derivative";
    case Doubt::below_floor: break;
  }
  return "densities fall below 1e-100, where the per-capita rates have no limit";
}

const AssessedCycle* find_cycle(const model::Equations& equations, const AssessedCycles& cycles,
                                const Measures& measures, double tolerance) {
  const Measures plain{measures.period, measures.means, {}, {}, {}, {}};
  const auto found = std::find_if(cycles.begin(), cycles.end(), [&](const AssessedCycle& known) {
    return difference(equations, known.measures, plain) <= tolerance;
  });
  return found == cycles.end() ? nullptr : &*found;
}

bool any_stable(const AssessedCycles& cycles) {
  return std::any_of(cycles.begin(), cycles.end(),
                     [](const AssessedCycle& one) { return one.status == Status::stable; });
}

void keep_attractors(AssessedCycles& cycles) {
  std::erase_if(
      cycles, [](const AssessedCycle& one) { return one.status != Status::stable && one.status != Status::undecided; });
  sort_cycles(cycles);
}

void sort_cycles(AssessedCycles& cycles) {
  std::stable_sort(cycles.begin(), cycles.end(), [](const AssessedCycle& a, const AssessedCycle& b) {
    const Field& one = *a.orbit.field;
    const Field& other = *b.orbit.field;
    return std::forward_as_tuple(one.size(), other.support->has_member, a.measures.period, a.measures.means) <
           std::forward_as_tuple(other.size(), one.support->has_member, b.measures.period, b.measures.means);
  });
}

}  // namespace metacoex::cycle

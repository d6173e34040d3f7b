#include "proof/enumeration/rare_growth.hpp"

#include <algorithm>
#include <optional>

#include "core/observation.hpp"
#include "proof/enumeration/support_compiler.hpp"

namespace metacoex::proof {
namespace {

// All of these are tuned.
constexpr double rare_bound = 1e-60;       // the densities that were zero stay below this
constexpr double resident_margin = 1e-12;  // by which the residents' ranges are widened, relatively
constexpr int shape_steps = 2000;          // of the search for v
constexpr double shape_step_decay = 0.99;  // the steps in log v begin at 1, and shrink by this factor

/// Raises the share of the invaders that grow fastest, which leads to the v at which all grow alike.
std::vector<double> find_shape(const ConstraintSystem& system, const Propagation<double>& rates,
                               std::vector<Range<double>> state, const std::vector<int>& invaders) {
  std::vector<double> shape(invaders.size(), 1);
  std::vector<double> growth(invaders.size());
  std::vector<Range<double>> values;
  double length = 1;
  for (int step = 0; step < shape_steps && invaders.size() > 1; ++step, length *= shape_step_decay) {
    for (int k = 0; k < count(invaders); ++k) state[invaders[k]] = Range<double>::point(rare_bound * shape[k]);
    if (!rates.evaluate(state, values)) break;
    for (int k = 0; k < count(invaders); ++k) growth[k] = values[system.equations[invaders[k]].root].middle();
    const auto [slowest, fastest] = std::minmax_element(growth.begin(), growth.end());
    const double spread = *fastest - *slowest;
    if (!(spread > 0 && spread < infinity)) break;
    for (int k = 0; k < count(invaders); ++k) shape[k] *= std::exp(length * (growth[k] - *fastest) / spread);
    const double largest = *std::max_element(shape.begin(), shape.end());
    for (double& share : shape) share /= largest;
  }
  return shape;
}

}  // namespace

bool grows_when_rare(const ModelAtPoint& point, const DensityBox& box, const std::vector<int>& entries) {
  check_cancelled();
  const std::vector<Unrolled::Unknown>& unknowns = point.model.unknowns;
  const auto is_invader = [&](int unknown) {
    const std::vector<int>& own = unknowns[unknown].entries;
    return box[own[0]].is_zero() &&
           std::find_first_of(own.begin(), own.end(), entries.begin(), entries.end()) != own.end();
  };
  // The states in which just these unknowns are positive must be an invariant set.
  std::vector<int> face;
  for (int unknown = 0; unknown < count(unknowns); ++unknown) {
    if (!box[unknowns[unknown].entries[0]].is_zero() || is_invader(unknown)) face.push_back(unknown);
  }
  std::optional<SupportCompiler> compiler(std::in_place, point, face, Sought::all_equilibria);
  for (; !compiler->fed_unknowns().empty(); compiler.emplace(point, face, Sought::all_equilibria)) {
    face.insert(face.end(), compiler->fed_unknowns().begin(), compiler->fed_unknowns().end());
    std::sort(face.begin(), face.end());
  }
  if (compiler->is_unbounded()) return false;

  std::vector<Range<double>> near;
  std::vector<int> invaders;
  for (const int unknown : face) {
    if (is_invader(unknown)) invaders.push_back(count(near));
    const Range<double>& range = box[unknowns[unknown].entries[0]];
    near.push_back(range.is_zero() ? Range<double>{0, rare_bound}
                                   : range * Range<double>{1 - resident_margin, 1 + resident_margin});
  }
  const ConstraintSystem system = compiler->per_capita_system();
  double work = 0;
  const Propagation<double> rates(system, point.coefficients, work);
  const std::vector<double> shape = find_shape(system, rates, near, invaders);
  std::vector<Range<double>> values;
  for (int least = 0; least < count(invaders); ++least) {
    RatioBox<double> cone(near);
    for (int k = 0; k < count(invaders); ++k) {
      const Range<double> ratio = Range<double>::point(shape[k]) / Range<double>::point(shape[least]);
      if (ratio.is_empty() ||
          (k != least && !cone.narrow({invaders[k] + 1, invaders[least] + 1}, {ratio.low, infinity})))
        return false;
    }
    if (!rates.evaluate(cone, values) || !(values[system.equations[invaders[least]].root].low > 0)) return false;
  }
  return !invaders.empty();
}

}  // namespace metacoex::proof

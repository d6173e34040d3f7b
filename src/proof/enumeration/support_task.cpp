#include "proof/enumeration/support_task.hpp"

#include "core/observation.hpp"
#include "proof/enumeration/support_compiler.hpp"

namespace metacoex::proof {
namespace {

// All of these are tuned.
constexpr int most_residents_in_box = 100;
constexpr int most_residents_with_tail = 32;
constexpr int box_digits = 40;                     // of the arithmetic for a box that double cannot settle
constexpr int most_boxes_in_multiprecision = 400;  // for one such box
constexpr int cost_of_multiprecision = 40;         // in operations in double
constexpr int cost_of_fractions = 200;             // likewise

Range<double> outward(const Range<BigFloat>& range) {
  return 1.0 * Range<double>{to_double(range.low), to_double(range.high)};
}

Range<double> inward(const Range<BigFloat>& range) {
  return {rounding::product_up(1.0, to_double(range.low)), rounding::product_down(1.0, to_double(range.high))};
}

/// Adds the box's roots to the result, and returns whether it holds no others.
bool settle_in_multiprecision(const ModelAtPoint& point, const SupportProblem& problem, const RatioBox<double>& start,
                              SupportTask::Result& result) {
  const Precision precision(box_digits);
  const std::vector<Range<BigFloat>> coefficients = enclose_coefficients<BigFloat>(point.model, point.axes);
  BranchAndPrune<BigFloat> solver(problem, coefficients);
  std::vector stack{RatioBox<BigFloat>(start)};
  BoxOutcome outcome = BoxOutcome::cut;
  for (int boxes = 0; !stack.empty() && outcome != BoxOutcome::unresolved && boxes < most_boxes_in_multiprecision;
       ++boxes) {
    check_cancelled();
    RatioBox<BigFloat> box = std::move(stack.back());
    stack.pop_back();
    outcome = solver.examine(box, stack);
    ++result.boxes;
    if (outcome != BoxOutcome::root) continue;
    IsolatedRoot<double>& root = result.roots.emplace_back();
    for (const Range<BigFloat>& range : solver.root().enclosure) root.enclosure.push_back(outward(range));
    for (const Range<BigFloat>& range : solver.root().region) root.region.push_back(inward(range));
  }
  result.work += cost_of_multiprecision * (solver.work() + count(coefficients));
  return stack.empty() && outcome != BoxOutcome::unresolved;
}

/// Compiles the task's equations, and examines the box of all positive densities, which is often the only one.
void begin(SupportTask& task, const ModelAtPoint& point, const EnclosureOptions& options, SupportTask::Result& result) {
  const auto problem = std::make_shared<SupportProblem>();
  task.problem = problem;
  SupportCompiler compiler(point, task.residents, options.sought);
  if (compiler.is_undefined()) {
    result.obstacle = OpenCause::undefined;
  } else if (!compiler.is_impossible() && count(task.residents) > most_residents_in_box) {
    result.obstacle = OpenCause::too_large;
  } else if (!compiler.is_impossible()) {
    problem->system = compiler.system();
    problem->scales = {1};
    for (const int unknown : task.residents)
      problem->scales.push_back(options.typical_density(point.model.unknowns[unknown].entries[0]));
    BranchAndPrune<double> solver(*problem, point.coefficients);
    RatioBox<double> box(count(task.residents));
    const BoxOutcome outcome = solver.examine(box, task.stack);
    if (outcome == BoxOutcome::root) result.roots.push_back(solver.root());
    if (outcome == BoxOutcome::unresolved) task.stack.push_back(box);
    if (!task.stack.empty() && point.linear) {
      result.work += cost_of_fractions * std::pow(count(task.residents), 3);
      if (is_exactly_infeasible(*point.linear, point.model, point.axes, task.residents)) task.stack.clear();
    }
    const std::vector<Range<double>> ranges = box.of_unknowns();
    const bool is_bounded =
        std::all_of(ranges.begin(), ranges.end(), [](const auto& range) { return range.is_finite(); });
    if (!task.stack.empty() && !is_bounded && count(ranges) <= most_residents_with_tail)
      problem->tail = compiler.tail_system();
    result.work += solver.work();
    ++result.boxes;
  }
  result.work += compiler.work();
}

}  // namespace

SupportTask::Result SupportTask::run(const ModelAtPoint& point, const EnclosureOptions& options, double quota) {
  check_cancelled();
  Result result;
  if (!problem) begin(*this, point, options, result);
  if (stack.empty()) return result;
  BranchAndPrune<double> solver(*problem, point.coefficients);
  while (!stack.empty() && result.work + solver.work() < quota && count(result.unresolved) < most_unresolved) {
    check_cancelled();
    RatioBox<double> box = std::move(stack.back());
    stack.pop_back();
    ++result.boxes;
    const BoxOutcome outcome = solver.examine(box, stack);
    if (outcome == BoxOutcome::root) result.roots.push_back(solver.root());
    if (outcome != BoxOutcome::unresolved) continue;
    if (options.may_use_multiprecision && !has_failed_in_multiprecision &&
        settle_in_multiprecision(point, *problem, box, result))
      continue;
    has_failed_in_multiprecision = true;
    result.unresolved.push_back(std::move(box));
  }
  result.work += solver.work();
  return result;
}

}  // namespace metacoex::proof

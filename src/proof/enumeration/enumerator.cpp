#include "proof/enumeration/enumerator.hpp"

#include <deque>
#include <functional>
#include <map>

#include "core/observation.hpp"
#include "expr/substitution.hpp"
#include "parallel/team.hpp"
#include "proof/enumeration/linear_supports.hpp"
#include "proof/enumeration/rare_growth.hpp"
#include "proof/enumeration/support_list.hpp"
#include "proof/enumeration/support_task.hpp"

namespace metacoex::proof {
namespace {

// All of these are tuned.
constexpr int deepest_expression = 4000;  // since rewriting is recursive
constexpr double largest_quota = 4e6;     // of one task in one round, in interval operations
constexpr int least_quotas_in_budget = 100;
constexpr int most_tasks_in_round = 128;
constexpr int least_tasks_for_threads = 32;  // with fewer, each is split in two
constexpr int most_waiting_tasks = 4096;     // with more, no support is begun
/// No support is begun once there is a root for this much of the budget, since listing one costs more than finding it.
constexpr double budget_per_root = 2e6;
constexpr int least_room_for_roots = 2000;
constexpr double far_out = 1e9;                // in typical densities; it only decides how a failure is explained
constexpr double share_for_elimination = 0.8;  // of the budget

int depth_of(const expr::Graph& graph) {
  std::vector<int> depths(graph.size());
  for (expr::Node node = 0; node < graph.size(); ++node) {
    for (const expr::Node operand : {graph[node].a, graph[node].b, graph[node].c}) {
      if (!graph[node].is_leaf() && operand != expr::no_node && depends_on_densities(graph, node))
        depths[node] = std::max(depths[node], depths[operand] + 1);
    }
  }
  return *std::max_element(depths.begin(), depths.end());
}

/// Runs the supports' tasks in rounds, and gathers what they find. Each round begins some supports, and goes on with
/// those that have waited longest, so that one hard support does not take the whole budget.
class Rounds {
 public:
  using NextSupport = std::function<std::optional<std::vector<int>>()>;

  Rounds(const ModelAtPoint& point, const EnclosureOptions& options, EnclosedEquilibria& result)
      : point_(point),
        options_(options),
        result_(result),
        quota_(std::min(largest_quota, options.budget / least_quotas_in_budget)) {}

  void run(const NextSupport& next_support) {
    const double most_roots = std::max<double>(least_room_for_roots, options_.budget / budget_per_root);
    while (result_.work < options_.budget) {
      const auto room =
          static_cast<int>(std::clamp<double>((options_.budget - result_.work) / quota_, 2, most_tasks_in_round));
      std::vector<SupportTask> tasks;
      for (; !waiting_.empty() && count(tasks) < room / 2; waiting_.pop_front()) {
        waiting_.front().has_failed_in_multiprecision = records_[waiting_.front().residents].unresolved > 0;
        tasks.push_back(std::move(waiting_.front()));
      }
      while (count(tasks) < room && count(waiting_) < most_waiting_tasks && count(result_.roots) < most_roots) {
        std::optional<std::vector<int>> residents = next_support();
        if (!residents) break;
        ++records_[*residents].tasks;
        tasks.push_back({std::move(*residents)});
      }
      if (tasks.empty()) break;
      parallel::for_each_part(
          count(tasks), [&](int i, parallel::Runner /*runner*/) { return tasks[i].run(point_, options_, quota_); },
          [&](int i, const SupportTask::Result& found) { take_in(std::move(tasks[i]), found); });
    }
    result_.has_too_many_roots = count(result_.roots) >= most_roots;
    for (const SupportTask& task : waiting_) leave_open(records_[task.residents], task.stack, OpenCause::budget);
    for (const auto& [residents, record] : records_) close(residents, record);
  }

 private:
  using Ranges = std::vector<Range<double>>;
  struct Record {
    int tasks = 0;
    int unresolved = 0;
    std::vector<IsolatedRoot<double>> roots;
    std::optional<OpenCause> cause;  // the first, if anything is left
    Ranges left;
  };

  static void leave_open(Record& record, const Ranges& ranges, OpenCause cause) {
    record.cause = record.cause.value_or(cause);
    record.left.resize(ranges.size(), Range<double>::none());
    for (int i = 0; i < count(ranges); ++i) record.left[i] = hull(record.left[i], ranges[i]);
  }

  static void leave_open(Record& record, const std::vector<RatioBox<double>>& boxes, OpenCause cause) {
    for (const RatioBox<double>& box : boxes) leave_open(record, box.of_unknowns(), cause);
  }

  // A root on a cut is found from both sides. It is the same if one enclosure lies where the other root is the only
  // one.
  static void add_root(Record& record, const IsolatedRoot<double>& root) {
    const auto holds = [](const Ranges& outer, const Ranges& inner) {
      return std::equal(outer.begin(), outer.end(), inner.begin(),
                        [](const auto& a, const auto& b) { return a.holds(b); });
    };
    const auto overlaps = [&](const IsolatedRoot<double>& known) {
      return std::equal(root.enclosure.begin(), root.enclosure.end(), known.enclosure.begin(),
                        [](const auto& a, const auto& b) { return !meet(a, b).is_empty(); });
    };
    const auto known = std::find_if(record.roots.begin(), record.roots.end(), overlaps);
    if (known == record.roots.end()) return record.roots.push_back(root);
    if (!holds(known->region, root.enclosure) && !holds(root.region, known->enclosure))
      leave_open(record, root.enclosure, OpenCause::not_isolated);
  }

  void take_in(SupportTask task, const SupportTask::Result& found) {
    result_.work += found.work;
    result_.boxes += found.boxes;
    report_progress("boxes", result_.boxes, 0);
    const auto place = records_.find(task.residents);
    Record& record = place->second;
    for (const IsolatedRoot<double>& root : found.roots) add_root(record, root);
    if (found.obstacle)
      leave_open(record, Ranges(task.residents.size(), Range<double>::not_negative()), *found.obstacle);
    for (const RatioBox<double>& box : found.unresolved) {
      const Ranges ranges = box.of_unknowns();
      const auto is_inside = [](const Range<double>& range) { return range.low > 0 && range.is_finite(); };
      if (std::all_of(ranges.begin(), ranges.end(), is_inside))
        result_.suspects.push_back(by_entry(task.residents, ranges));
    }
    const bool is_far = !found.unresolved.empty() && lies_far_out(task.residents, found.unresolved[0].of_unknowns());
    leave_open(record, found.unresolved, is_far ? OpenCause::at_infinity : OpenCause::not_isolated);
    record.unresolved += count(found.unresolved);
    if (record.unresolved >= SupportTask::most_unresolved)
      leave_open(record, std::exchange(task.stack, {}), OpenCause::not_isolated);
    if (task.stack.size() > 1 && count(waiting_) < least_tasks_for_threads) {
      // The boxes at the bottom of a stack are the large ones, so they are dealt in turn.
      std::vector<RatioBox<double>> boxes = std::exchange(task.stack, {});
      SupportTask& other = waiting_.emplace_back(task);
      for (int i = 0; i < count(boxes); ++i) (i % 2 == 0 ? other : task).stack.push_back(std::move(boxes[i]));
      ++record.tasks;
    }
    if (!task.stack.empty()) return waiting_.push_back(std::move(task));
    if (--record.tasks > 0) return;
    close(place->first, record);
    records_.erase(place);
  }

  void close(const std::vector<int>& residents, const Record& record) {
    for (const IsolatedRoot<double>& root : record.roots) result_.roots.push_back(by_entry(residents, root.enclosure));
    if (record.cause) {
      const bool is_far = *record.cause == OpenCause::budget && lies_far_out(residents, record.left);
      result_.open.push_back({by_entry(residents, record.left), is_far ? OpenCause::at_infinity : *record.cause});
    }
    result_.supports += record.cause ? 0 : 1;
  }

  bool lies_far_out(const std::vector<int>& residents, const Ranges& ranges) const {
    for (int i = 0; i < count(residents); ++i) {
      const double typical = options_.typical_density(point_.model.unknowns[residents[i]].entries[0]);
      if (ranges[i].low > far_out * typical || (point_.is_signed(residents[i]) && ranges[i].high < 1 / far_out))
        return true;
    }
    return false;
  }

  DensityBox by_entry(const std::vector<int>& residents, const Ranges& ranges) const {
    const Unrolled& model = point_.model;
    DensityBox box(model.densities.size());
    for (int i = 0; i < count(residents); ++i) {
      const Unrolled::Unknown& unknown = model.unknowns[residents[i]];
      for (const int entry : unknown.entries) {
        // The other entries of an aggregate are multiples of its unknown.
        const expr::Term product = model.graph[model.densities[entry]];
        box[entry] = model.densities[entry] == unknown.input
                         ? ranges[i]
                         : point_.coefficients[product.a == unknown.input ? product.b : product.a] * ranges[i];
      }
    }
    return box;
  }

  const ModelAtPoint& point_;
  const EnclosureOptions& options_;
  EnclosedEquilibria& result_;
  double quota_;
  std::deque<SupportTask> waiting_;
  std::map<std::vector<int>, Record> records_;  // of the supports that have tasks
};

}  // namespace

struct Enumerator::Prepared {
  explicit Prepared(const model::Equations& equations) : model(equations) {}

  Unrolled model;
  std::optional<LinearRates> linear;
  std::vector<expr::Node> rates_when_absent;
};

Enumerator::Enumerator(const model::Equations& equations) {
  if (equations.entries() > most_enumerated_entries) return;
  auto prepared = std::make_unique<Prepared>(equations);
  Unrolled& model = prepared->model;
  if (model.obstacle != Obstacle::none || depth_of(model.graph) > deepest_expression) return;
  try {
    if (has_linear_rates(equations)) prepared->linear.emplace(model);
    for (int unknown = 0; unknown < count(model.unknowns) && !prepared->linear; ++unknown) {
      const auto at_zero = [&](int group, int index) {
        return group == density_input && index == unknown ? expr::Graph::zero : expr::no_node;
      };
      prepared->rates_when_absent.push_back(
          expr::Substitution(model.graph, model.graph, at_zero)(model.unknowns[unknown].rate));
    }
  } catch (const expr::GraphTooLarge&) {
    return;
  }
  prepared_ = std::move(prepared);
}

Enumerator::~Enumerator() = default;

bool Enumerator::proves_invasion(std::span<const double> axes, const DensityBox& box,
                                 const std::vector<int>& entries) const {
  return prepared_ && grows_when_rare(ModelAtPoint(prepared_->model, prepared_->linear, axes), box, entries);
}

EnclosedEquilibria Enumerator::enclose(std::span<const double> axes, const EnclosureOptions& options) const {
  EnclosedEquilibria result;
  result.sought = options.sought;
  result.is_refused = true;
  if (!prepared_) return result;
  const ModelAtPoint point(prepared_->model, prepared_->linear, axes);
  const std::vector<expr::Node>& positive = point.model.positive;
  if (std::any_of(positive.begin(), positive.end(),
                  [&](expr::Node node) { return !(point.coefficients[node].low > 0); }))
    return result;
  result.is_refused = false;
  Rounds rounds(point, options, result);
  if (prepared_->linear) {
    const LinearSupports listed =
        list_linear_supports(*prepared_->linear, point, options.sought, share_for_elimination * options.budget);
    result.work = std::min(listed.work, share_for_elimination * options.budget);
    auto next = listed.supports.begin();
    rounds.run([&] { return next == listed.supports.end() ? std::nullopt : std::optional(*next++); });
    if (listed.largest_size) result.first_size_not_begun = *listed.largest_size + 1;
    if (next != listed.supports.end()) result.first_size_not_begun = count(*next);
  } else {
    SupportList list(point, prepared_->rates_when_absent);
    rounds.run([&] { return list.next(result.work); });
    result.first_size_not_begun = list.size_of_next();
  }
  METACOEX_TRACE("enclosure", "{} equilibria in {} settled supports, with {} left open{}; {} boxes, {:.2g} operations",
                 result.roots.size(), result.supports, result.open.size(),
                 result.first_size_not_begun ? " and others not begun" : "", result.boxes, result.work);
  return result;
}

}  // namespace metacoex::proof

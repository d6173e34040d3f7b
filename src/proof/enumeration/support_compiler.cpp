#include "proof/enumeration/support_compiler.hpp"

#include <map>

#include "linalg/structured/components.hpp"

namespace metacoex::proof {
namespace {

constexpr int work_per_node = 60;  // measured

std::vector<std::vector<int>> groups_of(const ConstraintSystem& system) {
  std::vector<linalg::Arc> arcs;
  for (const int k : system.inputs) {
    const auto [top, bottom] = system.ratio_at(k);
    if (top > 0 && bottom > 0) arcs.insert(arcs.end(), {{top - 1, bottom - 1}, {bottom - 1, top - 1}});
  }
  std::vector<std::vector<int>> groups;
  for (int index = 1; const int group : linalg::strong_components(system.unknowns, arcs)) {
    groups.resize(std::max(count(groups), group + 1), {0});
    groups[group].push_back(index++);
  }
  return groups;
}

ConstraintSystem::Equation equation_at(const ConstraintSystem& system, int root, int own_index) {
  std::vector<bool> is_used(root + 1);
  is_used[root] = true;
  const auto for_each_operand = [&](int k, const auto& action) {
    const ConstraintSystem::Step& step = system.steps[k];
    for (const int operand : {step.a, step.b, step.c}) {
      if (step.op != expr::Op::input && operand >= 0) action(operand);
    }
  };
  for (int k = root; k >= system.first_operation(); --k) {
    if (is_used[k]) for_each_operand(k, [&](int operand) { is_used[operand] = true; });
  }
  ConstraintSystem::Equation equation{root, {}, {}};
  std::vector<bool> is_own(root + 1);
  for (int k = system.first_operation(); k <= root; ++k) {
    if (!is_used[k]) continue;
    const ConstraintSystem::Step& step = system.steps[k];
    is_own[k] = step.op == expr::Op::input && (step.a == own_index || step.b == own_index);
    for_each_operand(k, [&](int operand) { is_own[k] = is_own[k] || is_own[operand]; });
    equation.steps.push_back(k);
    if (is_own[k]) equation.own_steps.push_back(k);
  }
  return equation;
}

}  // namespace

SupportCompiler::SupportCompiler(const ModelAtPoint& point, const std::vector<int>& residents, Sought sought)
    : graph_(point, residents), unknowns_(count(residents)) {
  const Unrolled& model = point.model;
  std::vector<int> absent;
  for (int unknown = 0; unknown < count(model.unknowns); ++unknown) {
    const Node rate = graph_.copy_rate(model.unknowns[unknown].rate);
    if (rate == RatioGraph::unbounded) {
      is_impossible_ = is_unbounded_ = true;
      continue;
    }
    is_undefined_ = is_undefined_ || rate == expr::Graph::undefined;
    if (std::binary_search(residents.begin(), residents.end(), unknown)) {
      rates_.push_back(rate);
      continue;
    }
    absent.push_back(unknown);
    if (rate == expr::Graph::zero) continue;
    fed_unknowns_.push_back(unknown);
    require(absent_rates_.emplace_back(graph_.with_saturation(rate)), {});
  }
  for (int i = 0; i < unknowns_ && !is_impossible_; ++i)
    require(equations_.emplace_back(graph_.equation_for(i + 1, rates_[i])), {});
  for (const auto& [margin, is_closed] : model.margins) {
    const Node plain = graph_.copy_rate(margin);
    if (plain == RatioGraph::unbounded || plain == expr::Graph::undefined) continue;  // which loses no state
    const Node copy = graph_.with_saturation(plain);
    require(copy, Range<double>::not_negative());
    is_impossible_ = is_impossible_ || (!is_closed && !graph_.signs(copy).positive);
  }
  if (sought == Sought::uninvadable && absent_rates_.empty() && !is_impossible_) add_growth_rates(point, absent);
}

void SupportCompiler::require(Node node, Range<double> range) {
  requirements_.emplace_back(node, range);
  const Signs has = graph_.signs(node);
  const Signs needs = Signs::of(range);
  is_impossible_ =
      is_impossible_ || !(has.zero || (has.positive && needs.positive) || (has.negative && needs.negative));
}

// A row of the absent unknowns' Jacobian serves if it is smooth, and has no negative entry off the diagonal. The growth
// rate is then at least the Perron root of the rows that serve, and so at least each of their diagonal entries.
void SupportCompiler::add_growth_rates(const ModelAtPoint& point, const std::vector<int>& absent) {
  std::map<int, int> rows;  // by unknown
  std::vector<ConstraintSystem::Coupling> couplings;
  for (const int unknown : absent) {
    std::vector<Node> entries;
    std::vector<ConstraintSystem::Coupling> own;
    Node diagonal = expr::Graph::zero;
    bool serves = true;
    for (const auto& [column, derivative] : point.model.unknowns[unknown].derivatives) {
      if (!std::binary_search(absent.begin(), absent.end(), column)) continue;
      const Node entry = entries.emplace_back(graph_.with_saturation(graph_.copy_derivative(derivative)));
      serves = serves && entry != expr::Graph::undefined && (column == unknown || !graph_.signs(entry).negative);
      if (column == unknown) diagonal = entry;
      if (column != unknown && entry != expr::Graph::zero) own.push_back({count(rows), column, entry});
    }
    const std::vector<Node> used = graph_.graph().reachable(entries);
    if (!serves ||
        std::any_of(used.begin(), used.end(), [&](Node node) { return graph_.graph()[node].op == expr::Op::select; }))
      continue;
    rows.emplace(unknown, count(rows));
    require(growth_diagonal_.emplace_back(diagonal), -Range<double>::not_negative());
    couplings.insert(couplings.end(), own.begin(), own.end());
  }
  for (const auto& [row, column, node] : couplings) {
    if (rows.contains(column)) growth_couplings_.push_back({row, rows[column], node});
  }
}

void SupportCompiler::find_conditional_steps(const std::vector<Node>& roots, ConstraintSystem& system) const {
  for (const Node root : roots) system.steps[steps_[root]].is_conditional = false;
  for (int k = count(system.steps) - 1; k >= system.first_operation(); --k) {
    const ConstraintSystem::Step& step = system.steps[k];
    if (step.is_conditional || step.op == expr::Op::input) continue;
    system.steps[step.a].is_conditional = false;
    if (step.b >= 0 && step.op != expr::Op::select) system.steps[step.b].is_conditional = false;
  }
}

ConstraintSystem SupportCompiler::compile(const std::vector<std::pair<Node, Range<double>>>& requirements,
                                          std::vector<Node> others) {
  const expr::Graph& graph = graph_.graph();
  for (const auto& [node, range] : requirements) others.push_back(node);
  std::vector<Node> nodes = graph.reachable(others);
  const auto is_number = [&](Node node) { return graph[node].is_leaf() && graph_.is_constant(node); };
  std::stable_partition(nodes.begin(), nodes.end(), is_number);

  ConstraintSystem system;
  system.unknowns = unknowns_;
  steps_.assign(graph.size(), -1);
  const auto step_of = [&](Node node) { return node == expr::no_node ? -1 : steps_[node]; };
  for (const Node node : nodes) {
    const auto [op, a, b, c] = graph[node];
    steps_[node] = count(system.steps);
    ConstraintSystem::Step step{expr::Op::constant, -1, -1, -1, graph_.signs(node).is_nonzero(), true};
    if (is_number(node)) {
      system.numbers.push_back(op == expr::Op::input
                                   ? ConstraintSystem::Number{b, 0}
                                   : ConstraintSystem::Number{expr::no_node, graph.constant_at(node)->value});
    } else if (op == expr::Op::input) {
      step = {op, graph_.ratio_at(node).top, graph_.ratio_at(node).bottom, -1, true, true};
      system.inputs.push_back(steps_[node]);
    } else {
      step = {op, step_of(a), step_of(b), step_of(c), step.is_nonzero, true};
    }
    step.has_pole = !is_number(node) && graph_.signs(node).has_pole;
    system.steps.push_back(step);
  }
  find_conditional_steps(others, system);
  for (const auto& [node, range] : requirements) system.requirements.push_back({steps_[node], range});
  system.groups = groups_of(system);
  return system;
}

ConstraintSystem SupportCompiler::system() {
  std::vector<Node> couplings;
  for (const ConstraintSystem::Coupling& coupling : growth_couplings_) couplings.push_back(coupling.step);
  ConstraintSystem system = compile(requirements_, couplings);
  for (const Node node : equations_)
    system.equations.push_back(equation_at(system, steps_[node], count(system.equations) + 1));
  for (const Node node : absent_rates_) system.absent_rates.push_back(steps_[node]);
  for (const Node node : growth_diagonal_) system.growth_diagonal.push_back(steps_[node]);
  for (const auto& [row, column, node] : growth_couplings_)
    system.growth_couplings.push_back({row, column, steps_[node]});
  return system;
}

ConstraintSystem SupportCompiler::tail_system() {
  std::vector<std::pair<Node, Range<double>>> requirements = requirements_;
  for (const Node equation : equations_) {
    for (int index = 1; index <= unknowns_; ++index) {
      for (const Node quotient : graph_.over_powers(equation, index))
        requirements.emplace_back(quotient, Range<double>{});
    }
  }
  return compile(requirements, {});
}

ConstraintSystem SupportCompiler::per_capita_system() {
  std::vector<Node> roots;
  for (const Node rate : rates_) roots.push_back(graph_.per_capita(count(roots) + 1, rate));
  ConstraintSystem system = compile({}, roots);
  for (const Node root : roots) system.equations.push_back({steps_[root], {}, {}});
  return system;
}

double SupportCompiler::work() const { return work_per_node * graph_.graph().size(); }

}  // namespace metacoex::proof

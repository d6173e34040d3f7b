#include "proof/enumeration/support_list.hpp"

#include "core/observation.hpp"

namespace metacoex::proof {

SupportList::SupportList(const ModelAtPoint& point, const std::vector<expr::Node>& rates_when_absent)
    : point_(point), rates_when_absent_(rates_when_absent), nodes_(point.model.graph.reachable(rates_when_absent)) {
  std::erase_if(nodes_, [&](expr::Node node) { return !depends_on_densities(point.model.graph, node); });
  for (const Range<double>& range : point.coefficients) signs_.push_back(Signs::of(range));
  next_ = Choice{{}, 0, 0};
  for (int unknown = 0; unknown < count(rates_when_absent); ++unknown)
    next_->is_positive.push_back(point.is_signed(unknown));
  double work = 0;
  add_forced(*next_, work);
}

bool SupportList::add_forced(Choice& choice, double& work) {
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    work += count(nodes_);
    for (const expr::Node node : nodes_) {
      const auto [op, a, b, c] = point_.model.graph[node];
      const auto of = [&](expr::Node operand) { return operand == expr::no_node ? Signs{} : signs_[operand]; };
      signs_[node] = op == expr::Op::input
                         ? Signs{false, !choice.is_positive[b], choice.is_positive[b] || b >= choice.first_open}
                         : apply(op, of(a), of(b), of(c));
    }
    for (int unknown = 0; unknown < count(rates_when_absent_); ++unknown) {
      if (choice.is_positive[unknown] || !signs_[rates_when_absent_[unknown]].is_nonzero()) continue;
      if (unknown < choice.first_open) return false;
      choice.is_positive[unknown] = has_grown = true;
    }
  }
  return true;
}

void SupportList::advance(double& work) {
  parents_.push_back(*std::exchange(next_, std::nullopt));
  for (; !parents_.empty(); parents_.pop_front()) {
    check_cancelled();
    for (Choice& parent = parents_.front(); parent.first_open < count(parent.is_positive);) {
      const int chosen = parent.first_open++;
      if (parent.is_positive[chosen]) continue;
      Choice child{parent.is_positive, parent.first_open, parent.size + 1};
      child.is_positive[chosen] = true;
      if (!add_forced(child, work)) continue;
      next_ = std::move(child);
      return;
    }
  }
}

std::optional<std::vector<int>> SupportList::next(double& work) {
  if (!next_) return std::nullopt;
  std::vector<int> residents;
  for (int unknown = 0; unknown < count(next_->is_positive); ++unknown) {
    if (next_->is_positive[unknown]) residents.push_back(unknown);
  }
  advance(work);
  return residents;
}

std::optional<int> SupportList::size_of_next() const { return next_ ? std::optional(next_->size) : std::nullopt; }

}  // namespace metacoex::proof

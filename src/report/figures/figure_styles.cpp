#include "report/figures/figure_styles.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/cycles/cycle_results.hpp"
#include "figure/drawing/colours.hpp"
#include "model/definition.hpp"
#include "report/text/outcome.hpp"

namespace metacoex::report {
namespace {

bool same_window(const Axis& a, const Axis& b) {
  return a.name == b.name && a.log == b.log && std::minmax(a.from, a.to) == std::minmax(b.from, b.to);
}

bool same_parameters(const Description& a, const Description& b) {
  if (!a.source || !b.source) return false;
  const model::Definition& first = model::Definition::of(*a.source);
  const model::Definition& second = model::Definition::of(*b.source);
  const auto same = [](const model::Assignment& one, const model::Assignment& other) { return one.text == other.text; };
  return first.model == second.model && first.seed == second.seed &&
         std::equal(first.assignments.begin(), first.assignments.end(), second.assignments.begin(),
                    second.assignments.end(), same) &&
         std::equal(a.parameters.begin(), a.parameters.end(), b.parameters.begin(), b.parameters.end(),
                    [](const auto& one, const auto& other) {
                      return std::equal(one.values.begin(), one.values.end(), other.values.begin(), other.values.end(),
                                        [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); });
                    });
}

}  // namespace

std::string figure_outcome(const Description& description, const std::vector<Summary>& states,
                           const std::vector<Cycle>& cycles) {
  return analysis::is_undecided(states, cycles) ? "undecided" : outcome_of(description, states, cycles);
}

std::string figure_outcome(const Description& description, const Region& region) {
  return analysis::is_undecided(region.states, region.cycles) ? "undecided" : outcome_of(description, region);
}

const FigureStyles::Look& FigureStyles::look_of(const std::string& outcome) {
  const auto [place, added] = looks_.try_emplace(outcome);
  Look& look = place->second;
  if (!added) return look;
  for (std::size_t rest = looks_.size(); rest > 0; rest = (rest - 1) / 26)
    look.key.insert(look.key.begin(), static_cast<char>('a' + (rest - 1) % 26));
  std::string plain = outcome;
  for (std::size_t at = 0; (at = plain.find(cycle_mark, at)) != std::string::npos;)
    plain.erase(at, plain.find(')', at) + 1 - at);
  look.is_hatched = plain != outcome;
  const auto own_colour = [&] {
    return colours_.try_emplace(plain, figure::area_colour(static_cast<int>(colours_.size()))).first->second;
  };
  look.colour = has_no_stable_state(outcome) ? no_stable_state_colour
                : outcome == "undecided"     ? "#666666"
                : outcome == "none"          ? "#ffffff"
                                             : own_colour();
  return look;
}

std::string FigureStyles::colour_of_member(const std::string& label) {
  return figure::line_colour(members_.try_emplace(label, static_cast<int>(members_.size())).first->second);
}

bool FigureStyles::has_many_members() const { return members_.size() > figure::distinct_colours; }

void FigureStyles::add_diagram(const Boundaries& diagram) {
  diagrams_.push_back(&diagram);
  for (const Region& region : diagram.regions) look_of(figure_outcome(diagram.description, region));
}

const Boundaries* FigureStyles::diagram_for(const Description& description, const Axis& x, const Axis& y) const {
  for (const Boundaries* diagram : diagrams_) {
    if (same_window(diagram->x, x) && same_window(diagram->y, y) && same_parameters(diagram->description, description))
      return diagram;
  }
  return nullptr;
}

}  // namespace metacoex::report

#include "report/text/outcome.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ostream>

#include "analysis/cycles/cycle_results.hpp"
#include "report/tables/summary_columns.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {

bool any_with(const std::vector<Summary>& states, Status status) {
  return std::any_of(states.begin(), states.end(), [&](const Summary& state) { return state.status == status; });
}

namespace {

constexpr std::string_view no_stable_cycle = "no stable cycle";
constexpr std::string_view no_stable_state = "no stable equilibrium or cycle";
constexpr std::string_view beyond_cycles = "more complex cycles or chaos";

/// Empty if nothing is stable, neutral or undecided.
std::string states_in_words(const std::vector<Summary>& states, const std::vector<Cycle>& cycles) {
  std::vector<std::pair<std::string, int>> kinds;
  std::string doubt;
  const auto add = [&](const Summary& state, std::string_view mark) {
    if (state.status == Status::undecided && doubt.empty()) doubt = "undecided: " + state.note;
    if (state.status != Status::stable && state.status != Status::neutral) return;
    std::string name = state.composition + std::string(mark);
    const auto known = std::find_if(kinds.begin(), kinds.end(), [&](const auto& kind) { return kind.first == name; });
    if (known == kinds.end()) {
      kinds.emplace_back(std::move(name), 1);
    } else {
      ++known->second;
    }
  };
  for (const Summary& state : states) {
    if (!analysis::is_explained_by(state, cycles)) add(state, state.status == Status::neutral ? " (neutral)" : "");
  }
  // Where seasons leave no species, that is hardly a cycle.
  for (const Cycle& cycle : cycles) {
    const bool is_empty = cycle.summary.composition == "none" && !cycle.summary.mean_densities.empty();
    const std::string length = cycle.years > 1 ? fmt::format(" of {} years", cycle.years) : "";
    add(cycle.summary, cycle.years == 1 && is_empty ? "" : fmt::format("{}{})", cycle_mark, length));
  }
  std::string text;
  for (const auto& [name, number] : kinds)
    text += (text.empty() ? "" : " or ") + (number == 1 ? name : fmt::format("{} (x{})", name, number));
  return text.empty() || doubt.empty() ? text + doubt : text + " or " + doubt;
}

}  // namespace

std::string outcome_of(const std::vector<Summary>& states) {
  const std::string text = states_in_words(states, {});
  return text.empty() ? std::string(no_stable_equilibrium) : text;
}

std::string outcome_of(const Description& description, const std::vector<Summary>& states,
                       const std::vector<Cycle>& cycles) {
  std::string text = states_in_words(states, cycles);
  if (!text.empty()) return text;
  return std::string(description.has_seasons   ? no_stable_cycle
                     : description.with_cycles ? no_stable_state
                                               : no_stable_equilibrium);
}

std::string outcome_of(const Description& description, const Region& region) {
  std::string text = outcome_of(description, region.states, region.cycles);
  if (!region.is_beyond_cycles) return text;
  return (has_no_stable_state(text) ? "" : text + " or ") + std::string(beyond_cycles);
}

bool has_no_stable_state(std::string_view outcome) {
  return outcome == no_stable_equilibrium || outcome == no_stable_cycle || outcome == no_stable_state ||
         outcome == beyond_cycles;
}

std::string no_stable_state_warning(const Description& description) {
  if (!description.with_cycles) return std::string(cycles_warning) + " The option --cycles looks for the cycles.";
  return "The densities may be chaotic or quasi-periodic, pass from one saddle to the next, or grow without bound. The "
         "command simulate shows which.";
}

std::string patchwise_above_threshold(const Description& description, const Summary& state) {
  std::vector<std::string> patches;
  for (std::size_t i = 0; i < state.above_threshold_by_patch.size(); ++i)
    patches.push_back(description.patches[i] + ": " + state.above_threshold_by_patch[i]);
  return fmt::format("{}", fmt::join(patches, "; "));
}

void write_problems(std::ostream& out, const std::vector<std::string>& axes, const std::vector<Problem>& problems) {
  constexpr std::size_t most_listed = 12;
  if (problems.empty()) return;
  out << "NOT SETTLED:\n";
  for (std::size_t i = 0; i < std::min(problems.size(), most_listed); ++i) {
    std::string place;
    for (std::size_t axis = 0; axis < axes.size(); ++axis)
      place += (axis == 0 ? "" : ", ") + axes[axis] + " = " + brief(problems[i].at[axis], 10);
    write_paragraph(out, "At " + place + ": " + problems[i].cause + ".", 2);
  }
  if (problems.size() > most_listed)
    out << fmt::format("  {} more are in the table 'problems'.\n", problems.size() - most_listed);
  out << '\n';
}

Table problem_table(const std::vector<std::string>& axes, std::shared_ptr<const std::vector<Problem>> problems) {
  return {"problems", after_own_columns(number_columns(axes), {text_column("cause")}),
          [all = std::move(problems)](RowSink& row) {
            for (const Problem& problem : *all) {
              for (const double value : problem.at) row.number(value);
              row.text(problem.cause);
              row.end_row();
            }
          }};
}

void write_above_threshold(RowSink& row, const Description& description, const std::vector<Summary>& states,
                           const std::vector<double>& leading) {
  int number = 0;
  for (const Summary& state : states) {
    ++number;
    for (std::size_t i = 0; i <= state.above_threshold_by_patch.size(); ++i) {
      for (const double value : leading) row.number(value);
      row.number(number);
      row.text(i == 0 ? "" : description.patches[i - 1]);
      row.text(i == 0 ? state.above_threshold : state.above_threshold_by_patch[i - 1]);
      row.end_row();
    }
  }
}

}  // namespace metacoex::report

#include "report/sweep_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>
#include <ostream>

#include "analysis/cycles/cycle_results.hpp"
#include "report/content.hpp"
#include "report/tables/community_tables.hpp"
#include "report/tables/cycle_tables.hpp"
#include "report/tables/equilibrium_tables.hpp"
#include "report/tables/summary_columns.hpp"
#include "report/text/outcome.hpp"
#include "report/text/proofs.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

constexpr std::size_t longest_change = 50;  // characters; a longer change of composition is left to the table

std::string names_of(const std::vector<AbsentPopulation>& populations, const Description& description,
                     std::string_view joint = " or ") {
  std::vector<std::string> names;
  for (const AbsentPopulation& population : populations) names.push_back(population_name(population, description));
  return fmt::format("{}", fmt::join(names, joint));
}

/// As `happening`, for an event of a cycle.
std::string happening_to_cycle(const SweepEvent& event, const Description& description) {
  const std::string& composition = event.on_rise ? event.before : event.after;
  const bool named = std::any_of(description.members.begin(), description.members.end(),
                                 [](const auto& member) { return member.is_species; });
  const std::string cycle =
      fmt::format("the cycle{}{} (period {:.4g})", named ? " of " : "", named ? composition : "", event.period);
  const std::string who = names_of(event.populations, description);
  const auto either = [&](std::string_view rising, std::string_view falling) {
    return std::string(event.on_rise ? rising : falling);
  };
  switch (event.kind) {
    case EventKind::cycle_invasion:
      if (!event.of_stable) return "the growth rate of " + who + " changes sign on " + cycle;
      if (event.abrupt)
        return who + either(" invades ", " can no longer invade ") +
               (composition == "none" ? "the state without species" : cycle);
      return fmt::format("{} {} on a cycle (period {:.4g})", who, either("enters", "leaves"), event.period);
    case EventKind::cycle_fold: return cycle + (event.of_stable ? either(" vanishes", " appears") : " turns back");
    case EventKind::doubling:
      if (!event.of_stable) return "a cycle of twice the period branches off " + cycle;
      if (event.abrupt) return cycle + either(" loses", " gains") + " stability by period doubling";
      return event.on_rise ? cycle + " doubles its period" : "the period halves, to " + cycle;
    case EventKind::torus:
      return cycle + (event.of_stable ? either(" gains", " loses") : " gains or loses") + " a second frequency";
    case EventKind::cycle_branch: return "other cycles branch off " + cycle;
    case EventKind::homoclinic:
      return fmt::format("the cycle{}{} {} an infinite period", named ? " of " : "", named ? composition : "",
                         either("ends with", "begins with"));
    case EventKind::range: return cycle + either(" leaves", " enters") + " a declared range";
    default: return cycle + " touches a step of if(), and " + either("loses", "gains") + " stability";
  }
}

/// What happens as the axis rises.
std::string happening(const SweepEvent& event, const Description& description) {
  if (event.period > 0) return happening_to_cycle(event, description);
  // Several populations either change together, or each in one of several states that mirror each other.
  const auto species_in = [](const std::string& composition) {
    return std::count(composition.begin(), composition.end(), '+');
  };
  const bool together = event.kind == EventKind::invasion && !event.abrupt && event.populations.size() > 1 &&
                        std::abs(species_in(event.before) - species_in(event.after)) >= std::ssize(event.populations);
  const std::string who = names_of(event.populations, description, together ? " and " : " or ");
  const auto verb = [&](std::string_view plain) { return fmt::format("{} {}{}", who, plain, together ? "" : "s"); };
  const bool named = std::any_of(description.members.begin(), description.members.end(),
                                 [](const auto& member) { return member.is_species; });
  const std::string state =
      !named ? "a state" : "the state " + (event.on_rise || event.after.empty() ? event.before : event.after);
  switch (event.kind) {
    case EventKind::swap: return verb("replace") + " " + names_of(event.replaced, description);
    case EventKind::invasion:
      if (event.abrupt)
        return event.on_rise ? verb("invade") + " " + event.before : who + " can no longer invade " + event.after;
      if (!event.of_stable) return verb(event.on_rise ? "start" : "cease") + " to grow when rare";
      return verb(event.on_rise ? "enter" : "leave");
    case EventKind::fold: return state + (event.on_rise ? " vanishes" : " appears");
    case EventKind::hopf:
      return fmt::format("{} {} to oscillate (period {:.4g})", state, event.on_rise ? "starts" : "ceases",
                         2 * std::numbers::pi / event.frequency);
    case EventKind::branch: return "other states branch off " + state;
    case EventKind::kink:
      return (event.is_step ? "an if changes side" : "a min, max or abs changes side") +
             (who.empty() ? "" : " for " + who) +
             (!event.abrupt ? "" : ", and " + state + (event.on_rise ? " ends" : " begins"));
    case EventKind::range:
      return fmt::format("{} {} its range", event.out_of_range, event.on_rise ? "leaves" : "enters");
    default: break;
  }
  return verb(event.on_rise ? "rise" : "fall") + (event.on_rise ? " above " : " below ") + brief(description.threshold);
}

std::string sentence(const SweepEvent& event, const Description& description, const Axis& x) {
  return fmt::format("{} at {} = {}", happening(event, description), x.name, brief(event.x, 11));
}

void write_events(std::ostream& out, const Sweep& sweep) {
  if (sweep.events.empty()) {
    out << fmt::format("No event{} from {} = {} to {}.\n\n", sweep.has_neutral_states ? " of a stable state" : "",
                       sweep.x.name, brief(sweep.x.from), brief(sweep.x.to));
    return;
  }
  out << "As " << sweep.x.name << " rises:\n";
  std::vector<std::vector<std::string>> rows;
  for (const SweepEvent& event : sweep.events) {
    const std::string& beyond = event.on_rise ? event.after : event.before;
    std::string change = event.before == event.after ? event.before : event.before + " -> " + event.after;
    if (event.abrupt || event.before.empty() || event.after.empty()) {
      change = beyond.empty() || (event.before == event.after && event.kind != EventKind::fold)
                   ? ""
                   : fmt::format("{}, it falls to {}{}", event.on_rise ? "above" : "below",
                                 event.before == event.after ? "another " : "", beyond);
    }
    rows.push_back({std::string(to_string(event.kind)), sentence(event, sweep.description, sweep.x),
                    change.size() > longest_change ? "" : change, event.of_stable ? "" : "(not stable)"});
  }
  write_columns(out, rows, 4);
  out << '\n';
  constexpr std::size_t most_cascades = 6;
  std::vector<std::string> cascades;
  for (const SweepEvent& event : sweep.events) {
    if (event.is_last_doubling && event.of_stable)
      cascades.push_back(fmt::format("{} {}", event.on_rise ? "above" : "below", brief(event.x)));
  }
  if (cascades.empty()) return;
  write_paragraph(out, fmt::format("Further doublings are not followed, and chaos is likely, for {} just {}.",
                                   sweep.x.name, shortened(cascades, most_cascades)));
  out << '\n';
}

void write_points(std::ostream& out, const Sweep& sweep) {
  std::vector<std::vector<std::string>> rows{{sweep.x.name, "", "stable at the points"}};
  for (const SweepPoint& point : sweep.points) {
    const std::string outcome = outcome_of(sweep.description, point.states, point.cycles);
    if (rows.size() > 1 && rows.back()[2] == outcome) {
      rows.back()[1] = "to " + brief(point.x, 4);
    } else {
      rows.push_back({brief(point.x, 4), "", outcome});
    }
  }
  write_columns(out, rows, 3);
  out << '\n';
  if (std::any_of(rows.begin(), rows.end(), [](const auto& row) { return has_no_stable_state(row[2]); }))
    write_paragraph(out, no_stable_state_warning(sweep.description));
}

void write_sweep_proofs(std::ostream& out, const Sweep& sweep) {
  if (!sweep.events.empty()) out << "Intervals that are proved to hold the events:\n";
  std::vector<std::vector<std::string>> rows;
  for (const SweepEvent& event : sweep.events) {
    rows.push_back({std::string(to_string(event.kind)),
                    event.proof->proved
                        ? fmt::format("{} in {}", sweep.x.name, in_brackets(event.proof->x))
                        : fmt::format("none at {} = {}: {}", sweep.x.name, brief(event.x), event.proof->reason)});
  }
  write_columns(out, rows, 2);
  if (!rows.empty()) {
    write_paragraph(
        out, "An event's defining equations are met in its interval. That no event was missed is not proved.", 2);
    out << '\n';
  }
  ProofTally proofs;
  for (const SweepPoint& point : sweep.points) {
    for (const Summary& state : point.states) proofs.add(state, [&] { return sweep.x.name + " = " + brief(point.x); });
  }
  proofs.write(out);
}

}  // namespace

Headings event_columns(const Headings& leading, const Description& description) {
  Headings fixed{text_column("kind"),       text_column("before"),   text_column("after"),
                 text_column("population"), text_column("replaces"), text_column("borders_stable"),
                 text_column("description")};
  if (description.with_proofs)
    fixed.insert(fixed.end(),
                 {text_column("proved"), text_column("proof_note"), number_column("lower"), number_column("upper")});
  return after_own_columns(leading, fixed);
}

void write_event(RowSink& row, const SweepEvent& event, const Description& description, const Axis& x) {
  row.number(event.x);
  row.text(to_string(event.kind));
  row.text(event.before);
  row.text(event.after);
  row.text(names_of(event.populations, description));
  row.text(names_of(event.replaced, description));
  row.text(event.of_stable ? "yes" : "no");
  row.text(sentence(event, description, x));
  if (!event.proof) return;
  write_proved(row, *event.proof);
  for (const Number& end : {event.proof->x.lower, event.proof->x.upper})
    row.number(event.proof->proved ? end : Number());
}

Content content_of(const std::shared_ptr<const Sweep>& sweep) {
  const std::vector<std::string> axes{sweep->x.name};
  const Headings axis = number_columns(axes);
  const auto summaries = [sweep](RowSink& row) {
    for (const SweepPoint& point : sweep->points) {
      for (const Summary& state : point.states) {
        row.number(point.x);
        write_summary(row, state);
        row.end_row();
      }
    }
  };
  const auto events = [sweep](RowSink& row) {
    for (const SweepEvent& event : sweep->events) {
      write_event(row, event, sweep->description, sweep->x);
      row.end_row();
    }
  };
  Content content;
  content.text = [sweep, axes](std::ostream& out) {
    write_heading(out, sweep->description);
    write_events(out, *sweep);
    write_points(out, *sweep);
    write_problems(out, axes, sweep->problems);
    if (sweep->description.with_proofs) write_sweep_proofs(out, *sweep);
    write_paragraph(out, sweep->searched);
  };
  content.tables = {{"sweep", summary_columns(axis, sweep->description), summaries},
                    {"events", event_columns(axis, sweep->description), events},
                    problem_table(axes, {sweep, &sweep->problems}),
                    parameter_table({sweep, &sweep->description})};
  if (sweep->description.threshold > 0) {
    content.tables.push_back(
        {"patches",
         after_own_columns(axis, {integer_column("state"), text_column("patch"), text_column("above_threshold")}),
         [sweep](RowSink& row) {
           for (const SweepPoint& point : sweep->points)
             write_above_threshold(row, sweep->description, point.states, {point.x});
         }});
  }
  if (sweep->description.with_proofs) {
    content.tables.push_back({"bounds", bounds_columns(axis, "state"), [sweep](RowSink& row) {
                                for (const SweepPoint& point : sweep->points)
                                  write_bounds(row, sweep->description, point.states, {point.x});
                              }});
  }
  if (sweep->description.with_cycles) {
    const auto visit = [sweep](int /*part*/, const CyclePlaces::Visitor& visitor) {
      for (const SweepPoint& point : sweep->points) visitor({point.x}, point.cycles);
    };
    add_cycle_tables(content.tables, sweep->description, {axis, visit}, {"sweep", "patches"});
  }
  content.undecided = !sweep->problems.empty() ||
                      std::any_of(sweep->points.begin(), sweep->points.end(),
                                  [](const auto& point) { return analysis::is_undecided(point.states, point.cycles); });
  return with_section(std::move(content), section_of(sweep));
}

}  // namespace metacoex::report

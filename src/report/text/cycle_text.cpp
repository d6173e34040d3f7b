#include "report/text/cycle_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <ostream>

#include "report/text/equilibrium_text.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

bool is_on(const Cycle& cycle, std::size_t member) { return cycle.ranges[member].log10_trough > -HUGE_VAL; }

std::string cycle_verdict(const Description& description, const Cycle& cycle) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < description.members.size(); ++i) {
    if (description.members[i].is_species && is_on(cycle, i)) names.push_back(description.members[i].label);
  }
  const bool numbered = !names.empty() && std::isdigit(static_cast<unsigned char>(names[0][0])) != 0;

  const std::string which = fmt::format("cycle of period {:.6g}{}", cycle.period,
                                        cycle.years > 1 ? fmt::format(" ({} years)", cycle.years) : "");
  if (cycle.summary.status != Status::stable) {
    return fmt::format("Undecided: there is a {}{}{}, but {}.", which,
                       names.empty() ? ""
                       : numbered    ? " with species "
                                     : " with ",
                       in_words(names), cycle.summary.note);
  }
  if (cycle.summary.mean_densities.empty()) return "A stable " + which + ".";
  if (names.empty()) return "No species persists, and that is stable.";
  return fmt::format("{}{} {} on a {}.", numbered ? "Species " : "", in_words(names),
                     names.size() == 1 ? "persists alone" : "coexist", which);
}

/// Also below the range of `double`.
std::string power_of_ten(double exponent) {
  constexpr double least_ordinary = -300;
  if (exponent > least_ordinary) return brief(std::pow(10.0, exponent), 3);
  return fmt::format("{:.1f}e{:.0f}", std::pow(10.0, exponent - std::floor(exponent)), std::floor(exponent));
}

}  // namespace

void write_cycle(std::ostream& out, const Description& description, const Cycle& cycle, const std::string& prefix) {
  write_paragraph(out, prefix + cycle_verdict(description, cycle));
  if (const double rate = cycle.summary.eigen_re; cycle.summary.status == Status::stable && !std::isnan(rate))
    write_paragraph(out, fmt::format("After a small disturbance it returns at rate {:.4g} (return time {:.4g}).", -rate,
                                     -1 / rate));
  if (cycle.summary.status == Status::stable && !cycle.summary.note.empty())
    write_paragraph(out, "Note: " + cycle.summary.note + ".");
  const bool has_patches = description.patches.size() > 1;
  std::vector<std::vector<std::string>> rows{{has_patches ? "Mean over patches" : "Density", "trough", "mean", "peak"}};
  if (has_patches) rows[0].emplace_back("lowest in any patch");
  for (std::size_t member = 0; member < description.members.size(); ++member) {
    if (!is_on(cycle, member)) continue;
    const Cycle::Range& range = cycle.ranges[member];
    const bool is_signed = description.members[member].is_signed;
    const bool underflows = !has_patches && !is_signed && !std::isnormal(range.min);
    rows.push_back({description.members[member].label, underflows ? power_of_ten(range.log10_trough) : brief(range.min),
                    brief(range.mean), brief(range.max)});
    if (has_patches) rows.back().push_back(is_signed ? "" : power_of_ten(range.log10_trough));
  }
  if (rows.size() > 1) {
    out << '\n';
    write_columns(out, rows);
  }
  write_absent(out, description, cycle.absent, "cycle_invasion");
  constexpr std::size_t most_outputs = 12;
  rows = {{"Output", has_patches ? "mean over time and patches" : "mean over time"}};
  for (std::size_t i = 0; i < cycle.summary.outputs.size() && rows.size() <= most_outputs; ++i) {
    if (!std::isnan(cycle.summary.outputs[i]))
      rows.push_back({description.outputs[i], brief(cycle.summary.outputs[i])});
  }
  if (rows.size() == 1) return;
  out << '\n';
  write_columns(out, rows);
}

}  // namespace metacoex::report

#include "report/text/equilibrium_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>
#include <numeric>
#include <ostream>

#include "report/tables/equilibrium_tables.hpp"
#include "report/text/proofs.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

using Rows = std::vector<std::vector<std::string>>;

constexpr int most_totals_named = 4;

bool is_present(const std::vector<Number>& densities) {
  return std::any_of(densities.begin(), densities.end(), [](double density) { return density != 0; });
}

std::string verdict(const Description& description, const Equilibrium& equilibrium) {
  std::vector<std::string> names;
  bool has_species = false;
  for (std::size_t i = 0; i < description.members.size(); ++i) {
    has_species = has_species || description.members[i].is_species;
    if (description.members[i].is_species && is_present(equilibrium.densities[i]))
      names.push_back(description.members[i].label);
  }
  const bool numbered = !names.empty() && std::isdigit(static_cast<unsigned char>(names[0][0])) != 0;
  const Summary& summary = equilibrium.summary;
  const std::string holding = !has_species    ? ""
                              : names.empty() ? " without species"
                                              : (numbered ? " with species " : " with ") + in_words(names);
  switch (summary.status) {
    case Status::stable:
      if (!has_species) return "A stable equilibrium.";
      if (names.empty()) return "No species persists, and that is stable.";
      return (numbered ? "Species " : "") + in_words(names) + (names.size() == 1 ? " persists alone" : " coexist") +
             ", at a stable equilibrium.";
    case Status::neutral: return "A neutral equilibrium" + holding + ".";
    case Status::invadable: return "An invadable equilibrium" + holding + ".";
    case Status::unstable: return "An unstable equilibrium" + holding + ".";
    case Status::undecided: break;
  }
  return "Undecided: there is an equilibrium" + holding + ", but " + summary.note + ".";
}

std::string recovery(const Summary& summary) {
  const double rate = summary.eigen_re;
  const std::string period =
      summary.eigen_im > 0 ? fmt::format(", oscillating with period {:.4g}", 2 * std::numbers::pi / summary.eigen_im)
                           : "";
  if (summary.status == Status::neutral) {
    return "The leading eigenvalue's real part is zero even at high precision" + period +
           ". That happens in a tie, with a conserved total, or exactly on a boundary. Some small disturbances do not "
           "die away at any fixed rate, and the densities may be one choice among many.";
  }
  if (summary.status == Status::stable) {
    return fmt::format("After a small disturbance it recovers at rate {:.4g} (return time {:.4g}){}.", -rate, -1 / rate,
                       period);
  }
  return fmt::format("A small disturbance grows at rate {:.4g}{}.", rate, period);
}

Rows transposed(const Rows& rows) {
  Rows result(rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) result[i].push_back(row[i]);
  }
  return result;
}

void write_densities(std::ostream& out, const Description& description, const Equilibrium& equilibrium) {
  constexpr std::size_t most_columns = 8;
  constexpr std::size_t most_rows = 40;
  const std::size_t patches = description.patches.size();
  const auto present =
      static_cast<std::size_t>(std::count_if(equilibrium.densities.begin(), equilibrium.densities.end(), is_present));
  if (present == 0) return;
  const bool in_full = patches <= most_columns || (present <= most_columns && patches <= most_rows);
  Rows rows{{"Density"}};
  if (in_full) {
    for (const std::string& patch : description.patches) rows[0].push_back("patch " + patch);
  } else {
    rows[0].insert(rows[0].end(), {"lowest", "mean", "highest", "in patch"});
  }
  for (std::size_t member = 0; member < description.members.size(); ++member) {
    const std::vector<Number>& densities = equilibrium.densities[member];
    if (!is_present(densities) && !description.members[member].is_signed) continue;
    std::vector<std::string>& row = rows.emplace_back(1, description.members[member].label);
    if (in_full) {
      for (const Number& density : densities) row.push_back(brief(density));
      continue;
    }
    const auto [low, high] = std::minmax_element(densities.begin(), densities.end());
    const double mean = std::accumulate(densities.begin(), densities.end(), 0.0) / static_cast<double>(patches);
    row.insert(row.end(),
               {brief(low->value()), brief(mean), brief(high->value()), description.patches[high - densities.begin()]});
  }
  out << '\n';
  write_columns(out, in_full && patches > most_columns ? transposed(rows) : rows);
  if (!in_full) out << "  Every patch is in the table 'states' (--format csv --table states).\n";
}

void write_measures(std::ostream& out, const Description& description, const Summary& summary) {
  constexpr std::size_t most_listed = 12;
  if (summary.mean_densities.size() > 1) {
    out << '\n';
    write_columns(out,
                  {{"Diversity", "local", "regional"},
                   {description.threshold > 0 ? "richness above " + brief(description.threshold) : "richness",
                    brief(summary.richness_local.value(), 4), brief(summary.richness_regional.value(), 4)},
                   {"Shannon", brief(summary.shannon_local.value(), 4), brief(summary.shannon_regional.value(), 4)}});
  }
  constexpr std::size_t most_patches = 8;
  if (description.threshold > 0 && description.patches.size() <= most_patches) {
    Rows above{{"Above " + brief(description.threshold), "species"}};
    for (std::size_t i = 0; i < description.patches.size(); ++i)
      above.push_back({"patch " + description.patches[i], summary.above_threshold_by_patch[i]});
    out << '\n';
    write_columns(out, above, 2);
  }
  Rows rows{{"Output", "mean over patches"}};
  std::size_t unlisted = 0;
  for (std::size_t i = 0; i < summary.outputs.size(); ++i) {
    if (std::isnan(summary.outputs[i])) continue;
    if (rows.size() > most_listed) {
      ++unlisted;
    } else {
      rows.push_back({description.outputs[i], brief(summary.outputs[i])});
    }
  }
  if (rows.size() == 1) return;
  out << '\n';
  write_columns(out, rows);
  if (unlisted > 0) out << fmt::format("  {} more are in the table 'equilibria'.\n", unlisted);
}

}  // namespace

void write_absent(std::ostream& out, const Description& description, std::vector<AbsentPopulation> absent,
                  std::string_view table) {
  constexpr std::size_t most_listed = 24;
  if (absent.empty()) return;
  const auto closeness = [](const AbsentPopulation& a) {
    return std::isnan(a.growth_rate) ? HUGE_VAL : a.growth_rate.value();
  };
  std::stable_sort(absent.begin(), absent.end(),
                   [&](const auto& a, const auto& b) { return closeness(a) > closeness(b); });
  Rows rows{{"Absent", "growth rate when rare"}};
  for (std::size_t i = 0; i < std::min(absent.size(), most_listed); ++i) {
    rows.push_back({population_name(absent[i], description), brief(absent[i].growth_rate)});
  }
  out << '\n';
  write_columns(out, rows);
  if (absent.size() > most_listed) {
    out << fmt::format("  {} more, further from invading, are in the table '{}'.\n", absent.size() - most_listed,
                       table);
  }
}

void write_equilibrium(std::ostream& out, const Description& description, const Equilibrium& equilibrium,
                       const std::string& prefix) {
  const Summary& summary = equilibrium.summary;
  if (equilibrium.densities.empty()) return write_paragraph(out, prefix + "Undecided: " + summary.note + ".");
  write_paragraph(out, prefix + verdict(description, equilibrium));
  if (summary.status != Status::undecided) {
    write_paragraph(out, recovery(summary));
    if (!description.totals.empty())
      write_paragraph(
          out, "Only disturbances that keep " + shortened(description.totals, most_totals_named) + " are considered.");

    if (summary.eigen_re.digits() != nullptr) {
      out << "Leading eigenvalue: " << brief(summary.eigen_re)
          << (summary.eigen_im > 0 ? " + i " + brief(summary.eigen_im) : "") << '\n';
    }
    if (!summary.note.empty()) write_paragraph(out, "Note: " + summary.note + ".");
  }
  write_densities(out, description, equilibrium);
  write_absent(out, description, equilibrium.absent, "invasion");
  write_measures(out, description, summary);
  write_proof(out, description, summary);
}

}  // namespace metacoex::report

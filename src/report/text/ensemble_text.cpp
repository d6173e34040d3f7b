#include "report/text/ensemble_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "core/real.hpp"
#include "parallel/threads.hpp"
#include "report/text/letter_plane.hpp"
#include "report/text/proofs.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

using analysis::StoredEnsemble;
using TextRows = std::vector<std::vector<std::string>>;

int measure_named(const StoredEnsemble& ensemble, std::string_view name) {
  const std::vector<std::string>& names = ensemble.measures.names;
  return static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
}

/// Visits the points in order, while their statistics are computed in parallel.
void visit_points(const StoredEnsemble& ensemble, const std::function<void(const EnsemblePoint&)>& visit) {
  parallel::in_order(ensemble.threads, ensemble.blocks(), [&](long block) {
    return [&, points = ensemble.block(static_cast<int>(block))] {
      for (const EnsemblePoint& point : points) visit(point);
    };
  });
}

/// Writes the heading and at most `most` rows, since a model may have hundreds of outputs and species.
void write_first_rows(std::ostream& out, TextRows rows, std::size_t most, std::string_view table) {
  const std::size_t more = rows.size() - std::min(rows.size(), most + 1);
  rows.resize(rows.size() - more);
  write_columns(out, rows);
  if (more > 0) out << fmt::format("  and {} more in the table '{}'\n", more, table);
}

void write_measures(std::ostream& out, const StoredEnsemble& ensemble) {
  TextRows rows{{"", "n", "mean", "sd", "5%", "median", "95%"}};
  const std::vector<Statistics> measures = ensemble.block(0)[0].measures;
  for (int i = 0; i < count(measures); ++i) {
    rows.push_back({ensemble.measures.names[i], std::to_string(measures[i].n)});
    for (const auto field :
         {&Statistics::mean, &Statistics::sd, &Statistics::q05, &Statistics::median, &Statistics::q95})
      rows.back().push_back(brief(measures[i].*field, 4));
  }
  write_first_rows(out, std::move(rows), 32, "ensemble");
}

void write_mean_curves(std::ostream& out, const StoredEnsemble& ensemble) {
  constexpr int most_listed = 25;
  const std::vector<std::string> shown{"diversity_alpha", "diversity_gamma", "shannon_local", "shannon_regional"};
  const int spacing = std::max(1, (ensemble.width() + most_listed - 3) / (most_listed - 1));
  TextRows rows{{ensemble.axes[0].name, "n"}};
  rows[0].insert(rows[0].end(), shown.begin(), shown.end());
  int number = -1;
  visit_points(ensemble, [&](const EnsemblePoint& point) {
    if (++number % spacing != 0 && number + 1 != ensemble.width()) return;
    rows.push_back({brief(point.at[0], 4), std::to_string(point.measures[0].n)});
    for (const std::string& name : shown) {
      const Statistics& of = point.measures[measure_named(ensemble, name)];
      rows.back().push_back(of.n == 0 ? "-"
                                      : fmt::format("{:.3f} ({})", of.mean.value(),
                                                    of.n == 1 ? "-" : fmt::format("{:.3f}", of.sd.value())));
    }
  });
  out << "Mean (standard deviation)" << (spacing > 1 ? " at some of the points" : "") << ":\n";
  write_columns(out, rows);
}

void write_mean_planes(std::ostream& out, const StoredEnsemble& ensemble) {
  const std::array<std::string_view, 2> shown{"shannon_local", "shannon_regional"};
  std::array<std::vector<float>, 2> means;
  float highest = 0;
  visit_points(ensemble, [&](const EnsemblePoint& point) {
    for (int i = 0; i < 2; ++i) {
      const double mean = point.measures[measure_named(ensemble, shown[i])].mean;
      highest = std::fmax(highest, means[i].emplace_back(static_cast<float>(mean)));
    }
  });
  for (int i = 0; i < 2; ++i) {
    out << "Mean " << shown[i] << ":\n";
    write_plane(out, ensemble.axes[0], ensemble.axes[1], [&](int column, int row) {
      const float mean = means[i][row * ensemble.width() + column];
      if (std::isnan(mean)) return '~';
      return static_cast<char>('0' + (highest > 0 ? std::clamp(static_cast<int>(10 * mean / highest), 0, 9) : 0));
    });
  }
  out << "The digits count tenths of " << brief(highest, 4) << ", the largest mean. At ~ no replicate has a value.\n";
}

void write_shapes(std::ostream& out, const StoredEnsemble& ensemble) {
  const std::vector<std::string>& shapes = analysis::ensemble_shapes();
  std::vector<double> totals(ensemble.measures.shaped.size() * shapes.size());
  parallel::in_order(ensemble.threads, ensemble.height(), [&](long row) {
    return [&, counts = ensemble.count_shapes(static_cast<int>(row))] {
      for (int i = 0; i < count(counts); ++i) totals[i] += counts[i].replicates;
    };
  });
  TextRows rows{{""}};
  rows[0].insert(rows[0].end(), shapes.begin(), shapes.end());
  for (int i = 0; i < count(totals); ++i) {
    if (i % count(shapes) == 0) rows.push_back({ensemble.measures.names[ensemble.measures.shaped[i / count(shapes)]]});
    const double percent = 100 * totals[i] / ensemble.height() / count(ensemble.replicates);
    rows.back().push_back(percent == 0 ? "." : percent < 0.1 ? "<0.1%" : fmt::format("{:.1f}%", percent));
  }
  out << fmt::format("\nShapes as {} rises{}; a change counts if it exceeds {:g}% of the curve's maximum:\n",
                     ensemble.axes[0].name, ensemble.height() > 1 ? ", at all " + ensemble.axes[1].name : "",
                     100 * ensemble.tolerance);
  write_first_rows(out, std::move(rows), 12, "shapes");
}

void write_exceptions(std::ostream& out, const StoredEnsemble& ensemble) {
  TextRows rows{{"", "replicates", "points", "seeds"}};
  const auto add = [&](const std::string& label, int StateCounts::*kind, const auto& also) {
    constexpr std::size_t most_seeds = 6;
    long points = 0;
    std::vector<std::string> seeds;
    for (const Replicate& replicate : ensemble.replicates) {
      points += replicate.points.*kind;
      if (replicate.points.*kind > 0 || also(replicate)) seeds.push_back(std::to_string(replicate.seed));
    }
    rows.push_back({label, std::to_string(seeds.size()), std::to_string(points), shortened(seeds, most_seeds)});
  };
  const auto never = [](const Replicate& /*replicate*/) { return false; };
  add("several stable states", &StateCounts::several_stable, [](const Replicate& one) { return one.has_alternatives; });
  add("no stable state", &StateCounts::no_stable, never);
  add("a neutral state", &StateCounts::neutral, never);
  add("undecided or not settled", &StateCounts::undecided, [](const Replicate& one) { return !one.is_settled; });
  for (auto& row : rows) {
    if (ensemble.axes.empty()) row.erase(row.begin() + 2);
  }
  write_columns(out, rows, 4);
}

void write_ensemble_proofs(std::ostream& out, const StoredEnsemble& ensemble) {
  ProofTally proofs;
  for (int piece = 0; piece < count(ensemble.pieces); ++piece) {
    ensemble.visit_piece(piece, [&](int seed, const MapCell& cell) {
      const auto place = [&] {
        std::string text = fmt::format("seed {}", seed);
        for (int axis = 0; axis < count(ensemble.axes); ++axis)
          text += fmt::format(", {} = {}", ensemble.axes[axis].name, brief(axis == 0 ? cell.x : cell.y));
        return text;
      };
      for (const Summary& state : cell.states) proofs.add(state, place);
    });
  }
  proofs.write(out);
}

}  // namespace

void write_ensemble(std::ostream& out, const StoredEnsemble& ensemble) {
  Description description = ensemble.description;
  description.seed.reset();
  const int first = ensemble.replicates.front().seed;
  const int last = ensemble.replicates.back().seed;
  description.settings.insert(description.settings.begin(),
                              first == last
                                  ? fmt::format("1 replicate (seed {})", first)
                                  : fmt::format("{} replicates (seeds {} to {})", last - first + 1, first, last));
  write_heading(out, description);
  const std::array writers{write_measures, write_mean_curves, write_mean_planes};
  writers[ensemble.width() * ensemble.height() == 1 ? 0 : ensemble.axes.size()](out, ensemble);
  if (ensemble.has_shapes()) write_shapes(out, ensemble);
  out << '\n';
  write_exceptions(out, ensemble);
  out << '\n';
  if (description.with_proofs) write_ensemble_proofs(out, ensemble);
  const auto lacks_state = [](const Replicate& replicate) { return replicate.points.no_stable > 0; };
  if (description.with_cycles) {
    write_paragraph(
        out, "A stable cycle counts as a stable state, with its means over time. The table 'cycles' lists them.");
  } else if (std::any_of(ensemble.replicates.begin(), ensemble.replicates.end(), lacks_state)) {
    write_paragraph(out,
                    "Where no equilibrium is stable there may be a stable cycle, which the option --cycles looks for.");
  }
  const std::array commands{"solve", "sweep", "map"};
  write_paragraph(
      out,
      fmt::format(
          "{}Where a replicate has several stable or neutral states, their mean is its value; where it has "
          "none, or is undecided, it is left out. A numerical search can miss a state. To see one "
          "replicate, run {} with its --seed.",
          ensemble.axes.size() == 1 ? "A replicate also counts if its alternative states lie between the points. " : "",
          commands[ensemble.axes.size()]));
}

}  // namespace metacoex::report

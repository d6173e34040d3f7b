#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ostream>
#include <set>

#include "analysis/cycles/cycle_results.hpp"
#include "core/real.hpp"
#include "report/content.hpp"
#include "report/tables/community_tables.hpp"
#include "report/tables/cycle_tables.hpp"
#include "report/tables/summary_columns.hpp"
#include "report/text/letter_plane.hpp"
#include "report/text/outcome.hpp"
#include "report/text/text.hpp"

namespace metacoex::report {
namespace {

using Rows = std::vector<std::vector<std::string>>;

constexpr std::size_t most_listed = 60;
constexpr int sketch_columns = 61, sketch_rows = 19;  // of the plane in letters
constexpr double end_gap = 2e-7;  // the share of an axis by which a curve may stop short of its end; tuned

std::string_view name_of(Junction::Kind kind) {
  return kind == Junction::Kind::meeting ? "junction" : kind == Junction::Kind::cusp ? "cusp" : "bogdanov-takens";
}

Status status_of(const Region& region) {
  if (analysis::is_undecided(region.states, region.cycles)) return Status::undecided;
  if (any_with(region.states, Status::stable) || !region.cycles.empty()) return Status::stable;
  return any_with(region.states, Status::neutral) ? Status::neutral : Status::unstable;
}

/// A region's distinct compositions joined by " or ", and in the same order whether each is at an equilibrium or on a
/// cycle. Unstable equilibria have no such kind, and are left out if cycles were sought.
struct Attractors {
  Attractors(const Description& description, const Region& region) {
    std::set<std::pair<std::string_view, std::string_view>> known;
    const auto add = [&](const Summary& state, std::string_view kind) {
      const bool is_unstable = state.status == Status::unstable || state.composition.empty();
      if (is_unstable && description.with_cycles) return;
      states += is_unstable ? 0 : 1;
      if (!known.emplace(state.composition, kind).second) return;
      compositions += (known.size() == 1 ? "" : " or ") + state.composition;
      if (!is_unstable) kinds += (kinds.empty() ? "" : " or ") + std::string(kind);
    };
    for (const Summary& state : region.states) add(state, "equilibrium");
    for (const Cycle& cycle : region.cycles) add(cycle.summary, "cycle");
  }

  std::string compositions, kinds;
  int states = 0;
};

std::string above_threshold(const Boundaries& diagram, const Region& region) {
  std::vector<std::string> states;
  for (const Summary& state : region.states) states.push_back(patchwise_above_threshold(diagram.description, state));
  return fmt::format("{}", fmt::join(states, " or "));
}

std::string numbers_of(const std::vector<int>& positions) {
  std::string text;
  for (const int position : positions) text += (text.empty() ? "" : " ") + std::to_string(position + 1);
  return text;
}

/// Shows a curve that stops just short of an end of the axis as reaching it.
Vertex rounded(const Boundaries& diagram, Vertex vertex) {
  for (const auto& [value, axis] : {std::pair{&vertex.x, &diagram.x}, {&vertex.y, &diagram.y}}) {
    for (const double end : {axis->from, axis->to}) {
      if (!axis->log && std::abs(*value - end) < end_gap * std::abs(axis->to - axis->from)) *value = end;
    }
  }
  return vertex;
}

std::string place_of(const Vertex& vertex, int digits) {
  return fmt::format("({}, {})", brief(vertex.x, digits), brief(vertex.y, digits));
}

void write_some(std::ostream& out, Rows rows, std::string_view table) {
  const std::size_t listed = rows.size() - 1;
  if (listed == 0) return;
  rows.resize(std::min(listed, most_listed) + 1);
  write_columns(out, rows, rows[0].size());
  if (listed > most_listed) out << fmt::format("  {} more are in the table '{}'.\n", listed - most_listed, table);
  out << '\n';
}

void write_sketch(std::ostream& out, const Boundaries& diagram) {
  const Axis x{diagram.x.name, std::min(diagram.x.from, diagram.x.to), std::max(diagram.x.from, diagram.x.to),
               sketch_columns, diagram.x.log};
  const Axis y{diagram.y.name, std::min(diagram.y.from, diagram.y.to), std::max(diagram.y.from, diagram.y.to),
               sketch_rows, diagram.y.log};
  write_plane(out, x, y, [&, xs = x.values(), ys = y.values()](int column, int row) {
    const int region = diagram.region_at(xs[column], ys[row]);
    return region < 0 ? '?' : letter(region);
  });
}

/// A species that does not reach every patch can invade or leave some of them, which changes no composition.
void write_local_invasions(std::ostream& out, const Boundaries& diagram) {
  std::vector<int> local;
  for (int number = 0; number < count(diagram.curves); ++number) {
    const Boundary& curve = diagram.curves[number];
    const Region& left = diagram.regions[curve.left];
    const Region& right = diagram.regions[curve.right];
    if (curve.kind == EventKind::invasion && left.states.size() == 1 && right.states.size() == 1 &&
        outcome_of(diagram.description, left) == outcome_of(diagram.description, right)) {
      local.push_back(number);
    }
  }
  if (local.empty()) return;
  write_paragraph(out, fmt::format("The same species persist on both sides of {} {}, but the occupied patches differ. "
                                   "Use solve at the regions' inside points to see which they are.",
                                   local.size() == 1 ? "curve" : "curves", numbers_of(local)));
}

void write_diagram(std::ostream& out, const Boundaries& diagram) {
  write_heading(out, diagram.description);
  write_sketch(out, diagram);
  const std::string axes = fmt::format("({}, {})", diagram.x.name, diagram.y.name);
  Rows regions{{"Region", "area", "inside " + axes, "stable",
                diagram.by_threshold ? "above " + brief(diagram.description.threshold) : ""}};
  for (const Region& region : diagram.regions) {
    regions.push_back({fmt::format("{} {}", letter(regions.size() - 1), regions.size()),
                       brief(100 * region.area_share, 3) + "%", place_of(region.inside, 6),
                       outcome_of(diagram.description, region),
                       diagram.by_threshold ? above_threshold(diagram, region) : ""});
  }
  write_some(out, regions, "regions");
  Rows curves{{"Curve", "kind", "between", "from", "to"}};
  for (const Boundary& curve : diagram.curves) {
    curves.push_back({std::to_string(curves.size()), std::string(to_string(curve.kind)),
                      fmt::format("{} and {}", curve.left + 1, curve.right + 1),
                      place_of(rounded(diagram, curve.vertices.front()), 6),
                      place_of(rounded(diagram, curve.vertices.back()), 6)});
  }
  write_some(out, curves, "boundaries");
  Rows junctions{{"Point", axes, "of curves"}};
  for (const Junction& junction : diagram.junctions)
    junctions.push_back({std::string(name_of(junction.kind)), place_of(junction.at, 10), numbers_of(junction.curves)});
  write_some(out, junctions, "junctions");
  write_local_invasions(out, diagram);
  if (std::any_of(diagram.regions.begin(), diagram.regions.end(),
                  [](const Region& region) { return status_of(region) == Status::unstable; })) {
    write_paragraph(out,
                    fmt::format("Where no {} is stable: {}", diagram.description.with_cycles ? "state" : "equilibrium",
                                no_stable_state_warning(diagram.description)));
  }
  if (std::any_of(diagram.curves.begin(), diagram.curves.end(),
                  [](const Boundary& curve) { return curve.kind == EventKind::homoclinic; }))
    write_paragraph(out, "Homoclinic curves are approximated by cycles of a long but finite period.");
  write_problems(out, {diagram.x.name, diagram.y.name}, diagram.problems);
  write_paragraph(out, diagram.searched);
}

void write_vertex(RowSink& row, const Vertex& vertex) {
  row.number(vertex.x);
  row.number(vertex.y);
}

void write_curves(RowSink& row, const Boundaries& diagram) {
  for (int number = 0; number < count(diagram.curves); ++number) {
    const Boundary& curve = diagram.curves[number];
    const std::string left = Attractors(diagram.description, diagram.regions[curve.left]).compositions;
    const std::string right = Attractors(diagram.description, diagram.regions[curve.right]).compositions;
    for (const Vertex& vertex : curve.vertices) {
      row.number(number + 1);
      row.text(to_string(curve.kind));
      write_vertex(row, vertex);
      row.text(left);
      row.text(right);
      row.number(curve.left + 1);
      row.number(curve.right + 1);
      row.end_row();
    }
  }
}

void write_junctions(RowSink& row, const Boundaries& diagram) {
  for (const Junction& junction : diagram.junctions) {
    write_vertex(row, junction.at);
    row.text(name_of(junction.kind));
    row.text(numbers_of(junction.curves));
    row.end_row();
  }
}

void write_regions(RowSink& row, const Boundaries& diagram) {
  int number = 0;
  for (const Region& region : diagram.regions) {
    row.number(++number);
    const Attractors attractors(diagram.description, region);
    row.text(attractors.compositions);
    write_vertex(row, region.inside);
    row.number(region.area_share);
    row.text(to_string(status_of(region)));
    row.number(attractors.states);
    row.text(diagram.by_threshold ? above_threshold(diagram, region) : "");
    row.text(attractors.kinds);
    row.end_row();
  }
}

void write_outlines(RowSink& row, const Boundaries& diagram) {
  for (int region = 0; region < count(diagram.regions); ++region) {
    for (int ring = 0; ring < count(diagram.regions[region].outline); ++ring) {
      for (const Vertex& vertex : diagram.regions[region].outline[ring]) {
        row.number(region + 1);
        row.number(ring + 1);
        write_vertex(row, vertex);
        row.end_row();
      }
    }
  }
}

}  // namespace

Content content_of(const std::shared_ptr<const Boundaries>& diagram) {
  const std::vector<std::string> axes{diagram->x.name, diagram->y.name};
  // The axes go after the first `leading` columns.
  const auto table = [&](const char* name, const Headings& fixed, int leading,
                         void (*write)(RowSink&, const Boundaries&)) {
    Headings columns = after_own_columns(number_columns(axes), fixed);
    std::rotate(columns.begin(), columns.begin() + 2, columns.begin() + 2 + leading);
    return Table{name, columns, [diagram, write](RowSink& row) { write(row, *diagram); }};
  };
  Content content;
  content.text = [diagram](std::ostream& out) { write_diagram(out, *diagram); };
  content.tables = {
      table("boundaries",
            {integer_column("curve"), text_column("kind"), text_column("left"), text_column("right"),
             integer_column("left_region"), integer_column("right_region")},
            2, write_curves),
      table("junctions", {text_column("kind"), text_column("curves")}, 0, write_junctions),
      table("regions",
            {integer_column("region"), text_column("composition"), number_column("area_share"), text_column("status"),
             integer_column("states"), text_column("above_threshold"), text_column("attractor")},
            2, write_regions),
      table("outlines", {integer_column("region"), integer_column("ring")}, 2, write_outlines),
      problem_table(axes, {diagram, &diagram->problems}),
      parameter_table({diagram, &diagram->description})};
  if (diagram->description.with_cycles) {
    const auto visit = [diagram](int /*part*/, const CyclePlaces::Visitor& visitor) {
      double number = 0;
      for (const Region& region : diagram->regions)
        visitor({++number, region.inside.x, region.inside.y}, region.cycles);
    };
    Headings leading = with_own_columns({integer_column("region")}, number_columns(axes));
    add_cycle_tables(content.tables, diagram->description, {std::move(leading), visit}, {});
  }
  content.undecided = !diagram->problems.empty() ||
                      std::any_of(diagram->regions.begin(), diagram->regions.end(),
                                  [](const Region& region) { return status_of(region) == Status::undecided; });
  return with_section(std::move(content), section_of(diagram));
}

}  // namespace metacoex::report

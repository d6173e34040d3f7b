#include <algorithm>

#include "analysis/sweep/packed_sweep.hpp"
#include "core/real.hpp"
#include "report/content.hpp"
#include "report/sweep_report.hpp"
#include "report/tables/cycle_tables.hpp"
#include "report/tables/summary_columns.hpp"
#include "report/text/ensemble_text.hpp"
#include "report/text/proofs.hpp"

namespace metacoex::report {
namespace {

using analysis::StoredEnsemble;

const Headings count_columns{integer_column("one_stable"), integer_column("several_stable"),
                             integer_column("no_stable"), integer_column("neutral"), integer_column("undecided")};

void write_counts(RowSink& row, const StateCounts& counts) {
  for (const int number :
       {counts.one_stable, counts.several_stable, counts.no_stable, counts.neutral, counts.undecided})
    row.number(number);
}

Headings chained(Headings first, const Headings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

class EnsembleTables {
 public:
  explicit EnsembleTables(std::shared_ptr<const StoredEnsemble> stored) : stored_(std::move(stored)) {
    for (const Axis& axis : stored_->axes) axes_.push_back(number_column(axis.name));
    seed_and_axes_ = chained({integer_column("seed")}, axes_);
    add_points();
    if (stored_->has_shapes()) add_shapes();
    add_replicates();
    if (axes_.size() == 1) add_between_points();
    if (stored_->description.with_proofs) add_bounds();
    if (stored_->description.with_cycles) add_cycles();
  }

  std::vector<Table> tables;

 private:
  /// `rows` is given the ensemble, the sink and the part.
  template <class Rows>
  void add(std::string name, Headings columns, int parts, Rows rows) {
    const auto of_part = [stored = stored_, rows](RowSink& row, int part) { rows(*stored, row, part); };
    tables.push_back({std::move(name), std::move(columns), {}, {parts, stored_->threads, of_part}});
  }

  void add_points() {
    add("ensemble",
        after_own_columns(axes_,
                          {text_column("measure"), integer_column("n"), number_column("mean"), number_column("sd"),
                           number_column("min"), number_column("q05"), number_column("q25"), number_column("median"),
                           number_column("q75"), number_column("q95"), number_column("max")}),
        stored_->blocks(), [](const StoredEnsemble& stored, RowSink& row, int block) {
          for (const EnsemblePoint& point : stored.block(block)) {
            for (int i = 0; i < count(point.measures); ++i) {
              const Statistics& of = point.measures[i];
              for (const double value : point.at) row.number(value);
              row.text(stored.measures.names[i]);
              row.number(of.n);
              for (const double value : {of.mean, of.sd, of.min, of.q05, of.q25, of.median, of.q75, of.q95, of.max})
                row.number(value);
              row.end_row();
            }
          }
        });
    add("counts", after_own_columns(axes_, count_columns), stored_->blocks(),
        [](const StoredEnsemble& stored, RowSink& row, int block) {
          for (const EnsemblePoint& point : stored.block(block, false)) {
            for (const double value : point.at) row.number(value);
            write_counts(row, point.replicates);
            row.end_row();
          }
        });
  }

  void add_shapes() {
    const Headings y(axes_.begin() + 1, axes_.end());
    add("shapes",
        after_own_columns(
            y, {text_column("measure"), text_column("shape"), integer_column("replicates"), number_column("share")}),
        stored_->height(), [](const StoredEnsemble& stored, RowSink& row, int line) {
          for (const ShapeCount& shape : stored.count_shapes(line)) {
            if (stored.axes.size() == 2) row.number(shape.y);
            row.text(shape.measure);
            row.text(shape.shape);
            row.number(shape.replicates);
            row.number(static_cast<double>(shape.replicates) / count(stored.replicates));
            row.end_row();
          }
        });
    add("replicate_shapes",
        after_own_columns(chained({integer_column("seed")}, y), {text_column("measure"), text_column("shape")}),
        count(stored_->replicates), [](const StoredEnsemble& stored, RowSink& row, int replicate) {
          for (int line = 0; line < stored.height(); ++line) {
            const std::vector<int> shapes = stored.shapes_of(replicate, line);
            for (int i = 0; i < count(shapes); ++i) {
              row.number(stored.replicates[replicate].seed);
              if (stored.axes.size() == 2) row.number(stored.axis_values[1][line]);
              row.text(stored.measures.names[stored.measures.shaped[i]]);
              row.text(analysis::ensemble_shapes()[shapes[i]]);
              row.end_row();
            }
          }
        });
  }

  void add_replicates() {
    tables.push_back({"replicates",
                      chained(chained({integer_column("seed")}, count_columns),
                              {text_column("alternatives"), text_column("settled")}),
                      [stored = stored_](RowSink& row) {
                        for (const Replicate& replicate : stored->replicates) {
                          row.number(replicate.seed);
                          write_counts(row, replicate.points);
                          row.text(replicate.has_alternatives ? "yes" : "no");
                          row.text(replicate.is_settled ? "yes" : "no");
                          row.end_row();
                        }
                      }});
    const std::array names{"equilibria", "sweep", "map"};
    add(names[axes_.size()],
        summary_columns(
            axes_.empty() ? chained({integer_column("seed")}, {integer_column("equilibrium")}) : seed_and_axes_,
            stored_->description),
        count(stored_->pieces), [](const StoredEnsemble& stored, RowSink& row, int piece) {
          stored.visit_piece(piece, [&](int seed, const MapCell& cell) {
            for (int state = 0; state < count(cell.states); ++state) {
              row.number(seed);
              row.number(stored.axes.empty() ? state + 1 : cell.x);
              if (stored.axes.size() == 2) row.number(cell.y);
              write_summary(row, cell.states[state]);
              row.end_row();
            }
          });
        });
  }

  void add_cycles() {
    const auto visit = [stored = stored_](int piece, const CyclePlaces::Visitor& visitor) {
      stored->visit_piece(piece, [&](int seed, const MapCell& cell) {
        visitor({static_cast<double>(seed), cell.x, cell.y}, cell.cycles);
      });
    };
    add_cycle_tables(tables, stored_->description, {seed_and_axes_, visit, count(stored_->pieces), stored_->threads},
                     {"equilibria", "sweep", "map"});
  }

  void add_bounds() {
    add("bounds", bounds_columns(seed_and_axes_, axes_.empty() ? "equilibrium" : "state"), count(stored_->pieces),
        [](const StoredEnsemble& stored, RowSink& row, int piece) {
          stored.visit_piece(piece, [&](int seed, const MapCell& cell) {
            std::vector<double> at{static_cast<double>(seed), cell.x, cell.y};
            at.resize(1 + stored.axes.size());
            write_bounds(row, stored.description, cell.states, at);
          });
        });
  }

  /// A table with a row for each item in one of the lists of a replicate's sweep.
  template <class Item, class Write>
  void add_listed(std::string name, Headings columns, std::vector<Item> Sweep::*list, Write write) {
    add(std::move(name), std::move(columns), count(stored_->replicates),
        [=](const StoredEnsemble& stored, RowSink& row, int replicate) {
          Sweep sweep;
          analysis::unpack_between_points(stored.store->copy(stored.pieces[replicate][analysis::piece_between_points]),
                                          sweep);
          for (const Item& item : sweep.*list) {
            row.number(stored.replicates[replicate].seed);
            write(stored, row, item);
            row.end_row();
          }
        });
  }

  void add_between_points() {
    add_listed("events", event_columns(seed_and_axes_, stored_->description), &Sweep::events,
               [](const StoredEnsemble& stored, RowSink& row, const SweepEvent& event) {
                 write_event(row, event, stored.description, stored.axes[0]);
               });
    add_listed("alternatives", {integer_column("seed"), number_column("from"), number_column("to")},
               &Sweep::alternatives, [](const StoredEnsemble& /*stored*/, RowSink& row, const Stretch& stretch) {
                 row.number(stretch.from);
                 row.number(stretch.to);
               });
    add_listed("problems", after_own_columns(seed_and_axes_, {text_column("cause")}), &Sweep::problems,
               [](const StoredEnsemble& /*stored*/, RowSink& row, const Problem& problem) {
                 row.number(problem.at[0]);
                 row.text(problem.cause);
               });
  }

  std::shared_ptr<const StoredEnsemble> stored_;
  Headings axes_, seed_and_axes_;
};

}  // namespace

Content content_of(const std::shared_ptr<const Ensemble>& ensemble) {
  const std::shared_ptr<const StoredEnsemble>& stored = StoredEnsemble::of(*ensemble);
  Content content{[stored](std::ostream& out) { write_ensemble(out, *stored); }, EnsembleTables(stored).tables,
                  std::any_of(stored->replicates.begin(), stored->replicates.end(),
                              [](const Replicate& replicate) { return !replicate.is_settled; })};
  return with_section(std::move(content), section_of(stored));
}

}  // namespace metacoex::report

#include "report/tables/cycle_tables.hpp"

#include <algorithm>

#include "report/tables/equilibrium_tables.hpp"
#include "report/tables/summary_columns.hpp"

namespace metacoex::report {
namespace {

/// The cycle's number, the leading columns, the fixed ones, and the user's own.
Headings cycle_columns(const Headings& leading, Headings fixed, const Headings& own) {
  fixed.insert(fixed.begin(), integer_column("cycle"));
  Headings columns = with_own_columns(after_own_columns(leading, fixed), own);
  std::rotate(columns.begin(), columns.begin() + std::ssize(leading), columns.begin() + std::ssize(leading) + 1);
  return columns;
}

void write_cycle_row(RowSink& row, const Description& description, const Cycle& cycle) {
  row.text(to_string(cycle.summary.status));
  row.text(cycle.summary.composition);
  row.number(cycle.period);
  row.number(cycle.summary.eigen_re);
  row.text(cycle.summary.note);
  for (const bool species : {true, false}) {
    for (std::size_t member = 0; member < cycle.ranges.size(); ++member) {
      if (description.members[member].is_species != species) continue;
      for (const double value : {cycle.ranges[member].mean, cycle.ranges[member].min, cycle.ranges[member].max})
        row.number(value);
    }
  }
  for (const Number& output : cycle.summary.outputs) row.number(output);
  row.end_row();
}

}  // namespace

void add_cycle_tables(std::vector<Table>& tables, const Description& description, const CyclePlaces& places,
                      const std::vector<std::string>& needless) {
  Headings own;
  for (const bool species : {true, false}) {
    for (const Description::Member& member : description.members) {
      for (const char* prefix : {"mean_", "min_", "max_"}) {
        if (member.is_species == species) own.push_back(number_column(prefix + member.label));
      }
    }
  }
  for (const std::string& output : description.outputs) own.push_back(number_column(output));
  // The description belongs to the result, which `places.visit` keeps alive.
  const auto by_cycle = [&](auto write) {
    const auto rows = [places, &description, write](RowSink& row, int part) {
      places.visit(part, [&](std::initializer_list<double> leading, const std::vector<Cycle>& cycles) {
        for (std::size_t number = 0; number < cycles.size(); ++number) {
          write(row, description, cycles[number], [&] {
            row.number(static_cast<double>(number) + 1);
            std::for_each_n(leading.begin(), places.leading.size(), [&](double value) { row.number(value); });
          });
        }
      });
    };
    return Table::Parts{places.parts, places.threads, rows};
  };
  const auto summaries = [](RowSink& row, const Description& of, const Cycle& cycle, const auto& start_row) {
    start_row();
    write_cycle_row(row, of, cycle);
  };
  const auto invasions = [](RowSink& row, const Description& of, const Cycle& cycle, const auto& start_row) {
    for (const AbsentPopulation& population : cycle.absent) {
      start_row();
      write_population(row, of, population);
      row.end_row();
    }
  };
  const Headings of_cycle{text_column("status"), text_column("composition"), number_column("period"),
                          number_column("exponent"), text_column("note")};
  const Headings of_population{text_column("variable"), text_column("member"), text_column("patch"),
                               number_column("growth_rate")};
  const auto is_needless = [&](const Table& table) {
    return description.has_seasons && std::count(needless.begin(), needless.end(), table.name) > 0;
  };
  const bool lacks_first = is_needless(tables[0]);
  std::erase_if(tables, is_needless);
  tables.insert(lacks_first ? tables.begin() : tables.end(),
                {{"cycles", cycle_columns(places.leading, of_cycle, own), {}, by_cycle(summaries)},
                 {"cycle_invasion", cycle_columns(places.leading, of_population, {}), {}, by_cycle(invasions)}});
}

Headings value_columns() {
  return {number_column("time"), text_column("variable"), text_column("member"), text_column("patch"),
          number_column("value")};
}

void write_values_at(RowSink& row, const Description& description, double time,
                     const std::vector<std::vector<double>>& values, const std::function<void()>& start_row) {
  for (std::size_t member = 0; member < values.size(); ++member) {
    for (std::size_t patch = 0; patch < values[member].size(); ++patch) {
      if (start_row) start_row();
      row.number(time);
      row.text(description.members[member].variable);
      row.text(description.members[member].member);
      row.text(description.patches[patch]);
      row.number(values[member][patch]);
      row.end_row();
    }
  }
}

Table orbit_table(const std::shared_ptr<const Solution>& solution) {
  Headings columns = value_columns();
  columns.insert(columns.begin(), integer_column("cycle"));
  return {"orbits", columns, [solution](RowSink& row) {
            int number = 0;
            for (const Cycle& cycle : solution->cycles) {
              ++number;
              for (std::size_t i = 0; i < cycle.times.size(); ++i)
                write_values_at(row, solution->description, cycle.times[i], cycle.orbit[i],
                                [&] { row.number(number); });
            }
          }};
}

}  // namespace metacoex::report

#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "metacoex/analysis/solve.hpp"
#include "report/tables/table.hpp"

namespace metacoex::report {

/// The cycles at some places, which come in parts.
struct CyclePlaces {
  /// Is given the values of the leading columns at one place, and the cycles there.
  using Visitor = std::function<void(std::initializer_list<double> leading, const std::vector<Cycle>&)>;

  Headings leading;  // such as the axes; a visitor may be given more values, which are ignored
  std::function<void(int part, const Visitor&)> visit;
  int parts = 1;
  int threads = 1;
};

/// Adds `cycles` and `cycle_invasion`. With seasons, the tables of equilibria with the names in `needless` are removed,
/// and if the first table is one of those, `cycles` takes its place.
void add_cycle_tables(std::vector<Table>& tables, const Description& description, const CyclePlaces& places,
                      const std::vector<std::string>& needless);

Table orbit_table(const std::shared_ptr<const Solution>& solution);

/// A row for each value, by member and patch, which ends with time, variable, member, patch and value.
void write_values_at(RowSink& row, const Description& description, double time,
                     const std::vector<std::vector<double>>& values, const std::function<void()>& start_row = {});
Headings value_columns();

}  // namespace metacoex::report

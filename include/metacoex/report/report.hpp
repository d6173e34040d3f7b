#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "metacoex/analysis/run.hpp"
#include "metacoex/report/column.hpp"

namespace metacoex {

namespace report {
struct Content;
}

/// A result as text, tables and figures.
class Report {
 public:
  explicit Report(Solution solution);
  explicit Report(CoexistenceMap map);
  explicit Report(InvasionGraph graph);
  explicit Report(Limits limits);
  explicit Report(Verification verification);
  explicit Report(Sweep sweep);
  explicit Report(Boundaries diagram);
  explicit Report(Run run);
  explicit Report(Ensemble ensemble);
  explicit Report(Simulation simulation);

  void write_text(std::ostream& out) const;
  /// One table, by default the first. Throws `InputError` for an unknown one.
  void write_csv(std::ostream& out, std::string_view table = {}) const;
  /// An object that holds each table, or just the named one, as an array of rows.
  void write_json(std::ostream& out, std::string_view table = {}) const;
  /// The invasion graph for Graphviz. Throws `InputError` if there is none.
  void write_dot(std::ostream& out) const;
  /// Makes the folder and writes report.txt, report.html, each table as NAME.csv and each figure as NAME.svg. No file
  /// is replaced until all are written. Throws `InputError` if that fails.
  void save(const std::filesystem::path& folder) const;

  /// The first is the default one.
  std::vector<std::string> table_names() const;
  /// A copy of one table, by default the first, with the columns and rows of its CSV. Throws `InputError` for an
  /// unknown one.
  std::vector<Column> columns(std::string_view table = {}) const;

  /// Throws `InputError` unless there is such a table.
  void check_table(std::string_view table) const;
  bool has_undecided() const;
  bool has_false_claim() const;

 private:
  friend struct report::Content;
  explicit Report(std::shared_ptr<const report::Content> content);

  std::shared_ptr<const report::Content> content_;
};

}  // namespace metacoex

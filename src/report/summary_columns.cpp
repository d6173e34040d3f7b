#include "report/summary_columns.hpp"

#include <set>

namespace metacoex::report {

std::vector<std::string> summary_columns(std::vector<std::string> leading, const Description& description) {
  const std::vector<std::string> fixed{"status",           "composition",     "eigen_re",          "eigen_im",
                                       "residual",         "richness_local",  "richness_regional", "shannon_local",
                                       "shannon_regional", "diversity_alpha", "diversity_beta",    "diversity_gamma"};
  std::set<std::string> taken(fixed.begin(), fixed.end());
  taken.insert("note");
  const auto unique = [&](std::string name) {
    while (!taken.insert(name).second) name += '_';
    return name;
  };
  std::vector<std::string> columns = std::move(leading);
  for (std::string& column : columns) column = unique(column);
  columns.insert(columns.end(), fixed.begin(), fixed.end());
  for (const Description::Member& member : description.members) {
    if (member.is_species) columns.push_back(unique("mean_" + member.label));
  }
  for (const std::string& output : description.outputs) columns.push_back(unique(output));
  columns.emplace_back("note");
  return columns;
}

void finish_row(RowSink& row, const Summary& summary) {
  row.text(to_string(summary.status));
  row.text(summary.composition);
  for (const Number* value : {&summary.eigen_re, &summary.eigen_im, &summary.residual, &summary.richness_local,
                              &summary.richness_regional, &summary.shannon_local, &summary.shannon_regional,
                              &summary.diversity_alpha, &summary.diversity_beta, &summary.diversity_gamma}) {
    row.number(*value);
  }
  for (const Number& value : summary.mean_densities) row.number(value);
  for (const Number& value : summary.outputs) row.number(value);
  row.text(summary.note);
  row.end_row();
}

}  // namespace metacoex::report

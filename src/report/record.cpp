#include "report/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "model/definition.hpp"
#include "report/text.hpp"

namespace metacoex::report {
namespace {

using NamedValues = std::vector<std::pair<std::string, std::string>>;

constexpr std::size_t most_rows_recorded = 200;
constexpr std::size_t most_patches_recorded = 30;

/// A row for each element, with its values by patch; or one for a parameter whose members are all alike.
NamedValues resolved_values(const Description& description) {
  NamedValues rows;
  const std::vector<Description::Parameter>& all = description.parameters;
  for (std::size_t first = 0, end = 0; first < all.size(); first = end) {
    NamedValues members;
    for (; end < all.size() && all[end].name == all[first].name; ++end) {
      std::vector<std::string> values;
      for (const double value : all[end].values)
        values.push_back(std::isnan(value) ? "varied" : fmt::format("{}", value));
      members.emplace_back(
          all[end].member.empty() ? all[end].name : fmt::format("{}[{}]", all[end].name, all[end].member),
          shortened(values, most_patches_recorded));
    }
    const bool alike =
        all[first].values.size() <= most_patches_recorded &&
        std::all_of(members.begin(), members.end(), [&](const auto& row) { return row.second == members[0].second; });
    if (alike) members = {{all[first].name, members[0].second}};
    rows.insert(rows.end(), members.begin(), members.end());
  }
  if (description.seed) rows.emplace(rows.begin(), "drawn with seed", std::to_string(*description.seed));
  return rows;
}

std::string where_all_are(const Section& section) {
  for (const std::string& table : section.tables) {
    if (table.ends_with("parameters")) return fmt::format("This list is abridged; {}.csv has all.", table);
  }
  return "This list is abridged; solve writes all to parameters.csv.";
}

std::string networks_in_words(const model::Definition& definition) {
  std::vector<std::string> networks;
  for (const model::NetworkDefinition& network : definition.networks) {
    networks.push_back((network.kernel  ? "weights by distance"
                        : network.edges ? counted(network.edges->size(), "directed link", "directed links")
                                        : "all to all") +
                       (network.normalize ? "" : ", not normalized"));
  }
  return fmt::format("{}", fmt::join(networks, "; "));
}

void add_case(Record& record, const Description& description) {
  record.facts.emplace_back("Model", description.model.empty() ? "own equations" : description.model);
  record.facts.emplace_back("Patches", shortened(description.patches, most_patches_recorded));
  record.facts.emplace_back("Threshold", fmt::format("{}", description.threshold));
  record.facts.emplace_back("Seed", description.seed ? std::to_string(*description.seed) : "none");
  if (!description.source) return;
  const model::Definition& definition = model::Definition::of(*description.source);
  if (description.patches.size() > 1) record.facts.emplace_back("Network", networks_in_words(definition));
  record.equations = definition.model->text;
  record.equations.erase(record.equations.find_last_not_of(" \r\n") + 1);
}

}  // namespace

Record record_of(const Content& content) {
  Record record;
  record.facts.emplace_back("Version", "metacoex " METACOEX_VERSION);
  if (!content.command.empty()) record.facts.emplace_back("Command", content.command);
  std::set<std::pair<std::string, std::string>> usual;
  for (std::size_t number = 0; number < content.sections.size(); ++number) {
    const Section& section = content.sections[number];
    if (!section.description) continue;
    const std::string name = section.name.empty() ? fmt::format("analysis {}", number + 1) : section.name;
    Record::Parameters parameters{content.sections.size() == 1 ? "Parameters" : "Parameters of " + name,
                                  resolved_values(*section.description), ""};
    if (record.parameters.empty()) {
      add_case(record, *section.description);
      usual.insert(parameters.values.begin(), parameters.values.end());
    } else {
      std::erase_if(parameters.values, [&](const auto& row) { return usual.contains(row); });
      parameters.note = parameters.values.empty() ? "As in the first." : "Otherwise as in the first.";
    }
    const std::vector<Description::Parameter>& all = section.description->parameters;
    if (parameters.values.size() > most_rows_recorded || std::any_of(all.begin(), all.end(), [](const auto& one) {
          return one.values.size() > most_patches_recorded;
        })) {
      parameters.values.resize(std::min(parameters.values.size(), most_rows_recorded));
      parameters.note = where_all_are(section) + (parameters.note.empty() ? "" : " " + parameters.note);
    }
    record.parameters.push_back(std::move(parameters));
  }
  return record;
}

void write_record(std::ostream& out, const Content& content) {
  const Record record = record_of(content);
  const auto write_values = [&](const NamedValues& values) {
    std::vector<std::vector<std::string>> rows;
    for (const auto& [name, value] : values) rows.push_back({name, value});
    write_columns(out, rows, 2);
  };
  out << "\n==== To repeat this run ====\n\n";
  write_values(record.facts);
  if (!record.equations.empty()) out << "\nEquations:\n\n" << record.equations << '\n';
  for (const Record::Parameters& parameters : record.parameters) {
    out << '\n' << parameters.heading << ":\n";
    write_values(parameters.values);
    if (!parameters.note.empty()) out << "  " << parameters.note << '\n';
  }
}

}  // namespace metacoex::report

#include "input/network_section.hpp"

#include <fmt/format.h>

#include <map>

#include "expr/real.hpp"
#include "input/csv_file.hpp"
#include "input/text_file.hpp"
#include "model/expression.hpp"

namespace metacoex::input {
namespace {

using model::NetworkDefinition;
using model::refuse;

std::vector<NetworkDefinition::Edge> read_edges(const std::vector<CsvRow>& rows,
                                                const std::vector<std::string>& patches) {
  const CsvRow& header = rows[0];
  const std::vector<std::string> wanted{"from", "to", "weight"};
  std::vector<int> column(wanted.size(), -1);
  for (int i = 0; i < count(header.cells); ++i) {
    int& found = column[model::position_of(header.place, "column", header.cells[i], wanted)];
    if (found >= 0) refuse(header.place, model::quote(header.cells[i]) + " appears twice");
    found = i;
  }
  if (column[0] < 0 || column[1] < 0) refuse(header.place, "an edge file has the columns from,to,weight");

  std::map<std::string, int> numbers;
  for (const std::string& name : patches) numbers.emplace(name, count(numbers));
  std::map<std::pair<int, int>, int> lines;
  std::vector<NetworkDefinition::Edge> edges;
  for (auto row = rows.begin() + 1; row != rows.end(); ++row) {
    if (row->cells.size() != header.cells.size()) {
      refuse(row->place,
             fmt::format("this row has {} cells, but the header has {}", row->cells.size(), header.cells.size()));
    }
    const auto patch = [&](const std::string& name) {
      if (!numbers.contains(name)) model::refuse_unknown(row->place, "patch", name, patches);
      return numbers[name];
    };
    NetworkDefinition::Edge edge{patch(row->cells[column[0]]), patch(row->cells[column[1]])};
    if (column[2] >= 0) edge.weight = row->cells[column[2]];
    if (!model::is_decimal(edge.weight))
      refuse(row->place, "the weight " + model::quote(edge.weight) + " is not a number of 0 or more");
    edge.weight = model::parse_expression(edge.weight, row->place).text;
    if (const auto [first, added] = lines.try_emplace({edge.from, edge.to}, row->place.line); !added) {
      refuse(row->place, fmt::format("this edge is already on line {}", first->second));
    }
    edges.push_back(std::move(edge));
  }
  return edges;
}

}  // namespace

NetworkDefinition read_network(const TomlFile& file, const toml::node& section,
                               const std::vector<std::string>& patches) {
  const toml::table& table = file.table(section, "network");
  file.allow_only(table, {"kind", "columns", "file", "normalize"});
  NetworkDefinition network;
  if (const toml::node* normalize = table.get("normalize")) network.normalize = file.boolean(*normalize, "normalize");
  const toml::node* kind_node = table.get("kind");
  const std::string kind = kind_node == nullptr ? "all" : file.string(*kind_node, "kind");
  if (kind_node != nullptr)
    model::position_of(file.place(*kind_node), "kind of network", kind, {"all", "ring", "line", "grid"});
  const toml::node* columns = table.get("columns");
  if ((kind == "grid") != (columns != nullptr)) {
    refuse(file.place(columns != nullptr ? *columns : *kind_node), "kind = \"grid\" and columns = n go together");
  }
  if (const toml::node* name = table.get("file")) {
    const model::Place place = file.place(*name);
    if (kind_node != nullptr) refuse(place, "give the network either a kind or a file");
    const std::filesystem::path path = file.resolve(file.string(*name, "file"));
    network.edges = read_edges(parse_csv(read_text_file(path, &place), path.string()), patches);
  } else if (kind == "all") {
    return network;
  } else if (kind == "ring") {
    network.edges = model::ring_edges(count(patches));
  } else {
    const int width = columns == nullptr ? count(patches) : file.integer(*columns, "columns", 1, count(patches));
    if (count(patches) % width != 0) {
      refuse(file.place(*columns), fmt::format("{} patches do not fill rows of {}", patches.size(), width));
    }
    network.edges = model::grid_edges(count(patches), width);
  }
  network.all_to_all = false;
  return network;
}

}  // namespace metacoex::input

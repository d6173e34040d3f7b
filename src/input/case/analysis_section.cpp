#include "input/case/analysis_section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <limits>
#include <stdexcept>

#include "commands/command.hpp"
#include "input/case/parameter_section.hpp"

namespace metacoex::input {
namespace {

using commands::Command;
using commands::Option;
using commands::OptionType;
using commands::Plan;

constexpr std::size_t longest_analysis_name = 100;

const Command& read_command(const TomlFile& file, const toml::node& node) {
  std::vector<std::string> names;
  for (const Command& command : commands::command_table()) {
    if (command.can_be_planned) names.push_back(command.name);
  }
  std::sort(names.begin(), names.end());
  return commands::command_named(names[position_of(file.place(node), "command", file.string(node, "command"), names)]);
}

/// Reading refuses only a value that no command takes under this key. The command's own range is checked when it runs,
/// so that the case's other uses do not depend on it.
int read_integer_option(const TomlFile& file, const toml::node& node, const std::string& key) {
  int low = std::numeric_limits<int>::max();
  int high = std::numeric_limits<int>::min();
  for (const Command& command : commands::command_table()) {
    const Option* option = command.find_option(key);
    if (option == nullptr) continue;
    low = std::min(low, option->range ? static_cast<int>(option->range->low) : std::numeric_limits<int>::min());
    high = std::max(high, option->range ? static_cast<int>(option->range->high) : std::numeric_limits<int>::max());
  }
  return file.integer(node, key, low, high);
}

Axis read_axis_option(const TomlFile& file, const toml::node& node, const std::string& key) {
  const std::string& text = file.string(node, key);
  try {
    return Axis::parse(text);
  } catch (const InputError& error) {
    refuse(file.place(node), error.what());
  }
}

commands::OptionValue read_option(const TomlFile& file, const toml::node& node, const Option& option) {
  switch (option.type) {
    case OptionType::boolean: return file.boolean(node, option.name);
    case OptionType::integer: return read_integer_option(file, node, option.name);
    case OptionType::number: return file.number(node, option.name);
    case OptionType::names: return file.strings(node, option.name);
    case OptionType::axis: return read_axis_option(file, node, option.name);
  }
  throw std::logic_error("an option has no type");
}

commands::OptionValues read_options(const TomlFile& file, const toml::table& table, const Command& command) {
  std::vector<std::string> keys;
  for (const Option& option : command.options) {
    if (!option.is_library_only) keys.push_back(option.name);
  }
  keys.insert(keys.end(), {"command", "name", "set", "seed"});
  file.allow_only(table, keys);

  commands::OptionValues values;
  for (const Option& option : command.options) {
    const auto needs_it = [&](const Option& other) { return other.needs == option.name && table.contains(other.name); };
    if (const toml::node* node = table.get(option.name)) {
      values.emplace(option.name, read_option(file, *node, option));
    } else if (option.is_required || std::any_of(command.options.begin(), command.options.end(), needs_it)) {
      const std::string value = option.type == commands::OptionType::boolean ? "true" : '"' + option.placeholder + '"';
      refuse(file.place(table), fmt::format("{} needs {} = {}", command.name, option.name, value));
    }
  }
  return values;
}

std::string read_analysis_name(const TomlFile& file, const toml::node& node) {
  const std::string& name = file.string(node, "name");
  const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.'; };
  if (name.starts_with('.') || name.size() > longest_analysis_name || !std::all_of(name.begin(), name.end(), is_plain))
    refuse(file.place(node),
           "an analysis's name starts its files' names, so use only letters, digits, '.', '-' and '_'");
  return name;
}

Plan read_plan(const TomlFile& file, const toml::table& table, const model::Definition& definition) {
  Plan plan;
  plan.place = file.place(table);
  if (!table.contains("command")) refuse(plan.place, "an analysis needs a command, such as command = \"solve\"");
  plan.command = &read_command(file, *table.get("command"));
  plan.values = read_options(file, table, *plan.command);
  if (const toml::node* seed = table.get("seed"))
    plan.seed = file.integer(*seed, "seed", 0, std::numeric_limits<int>::max());
  if (const toml::node* settings = table.get("set"))
    plan.settings = read_assignments(file, file.table(*settings, "set"), definition);
  for (model::Assignment& setting : plan.settings) setting.origin = model::Assignment::Origin::setting;
  if (const toml::node* name = table.get("name")) plan.name = read_analysis_name(file, *name);
  return plan;
}

}  // namespace

std::vector<Plan> read_plans(const TomlFile& file, const model::Definition& definition) {
  std::vector<Plan> plans;
  for (const toml::table* table : file.sections("analysis")) {
    Plan plan = read_plan(file, *table, definition);
    const auto has_same_name = [&](const Plan& other) { return other.name == plan.name; };
    if (!plan.name.empty() && std::any_of(plans.begin(), plans.end(), has_same_name))
      refuse(plan.place, "two analyses are named " + quote(plan.name));
    plans.push_back(std::move(plan));
  }
  return plans;
}

}  // namespace metacoex::input

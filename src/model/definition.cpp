#include "model/definition.hpp"

#include <fmt/format.h>

#include <utility>

namespace metacoex {

Case::Case(std::shared_ptr<const model::Definition> definition) : definition_(std::move(definition)) {}

Case& Case::set(std::string_view name, std::string_view value) {
  model::Assignment assignment;
  assignment.origin = model::Assignment::Origin::setting;
  assignment.place = assignment.value_place = {"--set " + model::quote(fmt::format("{}={}", name, value))};
  assignment.target = model::parse_element(name, assignment.place);
  auto parsed = std::make_shared<model::Value>();
  parsed->expression = model::parse_expression(value, assignment.place);
  assignment.value = std::move(parsed);
  auto changed = std::make_shared<model::Definition>(*definition_);
  changed->assignments.push_back(std::move(assignment));
  changed->settings.push_back(fmt::format("{}={}", name, value));
  definition_ = std::move(changed);
  return *this;
}

Case& Case::set(std::string_view name, double value) { return set(name, fmt::format("{}", value)); }

const std::string& Case::title() const { return definition_->title; }

namespace model {

Case Definition::to_case(Definition definition) { return Case(std::make_shared<Definition>(std::move(definition))); }

const std::vector<std::string>& Definition::members_of_index(const std::string& index) const {
  return sets.at(model->find(index)->set);
}

std::vector<const std::vector<std::string>*> Definition::members_of(const std::vector<std::string>& indices) const {
  std::vector<const std::vector<std::string>*> members;
  members.reserve(indices.size());
  for (const std::string& index : indices) members.push_back(&members_of_index(index));
  return members;
}

}  // namespace model
}  // namespace metacoex

#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "metacoex/model/case.hpp"
#include "model/model.hpp"
#include "model/network.hpp"

namespace metacoex::model {

/// One expression, or an array of values.
struct Value {
  bool is_array = false;
  int line = 0;
  Expression expression;
  std::vector<Value> items;
};

/// A value for a parameter, or for some of its elements.
struct Assignment {
  enum class Origin { file, setting, axis };

  Expression target;
  Place place;
  Origin origin = Origin::file;
  std::shared_ptr<const Value> value;  // an axis has none
  Place value_place;                   // differs from `place` for a value that was read from a table
  int axis = 0;
};

/// All that a case says.
struct Definition {
  static const Definition& of(const Case& source) { return *source.definition_; }
  static Case to_case(Definition definition);

  const std::vector<std::string>& members_of_index(const std::string& index) const;
  /// The members of each index in turn.
  std::vector<const std::vector<std::string>*> members_of(const std::vector<std::string>& indices) const;

  std::string file, title, model_name;
  std::shared_ptr<const Model> model;
  std::vector<std::string> patches;
  std::string threshold = "0";
  std::map<std::string, std::vector<std::string>> sets;
  std::vector<Assignment> assignments;  // later ones win
  std::vector<std::string> settings;    // as NAME=VALUE, for reports
  NetworkDefinition network;
};

}  // namespace metacoex::model

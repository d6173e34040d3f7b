#pragma once

#include <span>
#include <string_view>

namespace metacoex::model {

struct ShippedModel {
  std::string_view name, text;
};

/// The texts of cases/models, in the order of their names.
std::span<const ShippedModel> shipped_models();

}  // namespace metacoex::model

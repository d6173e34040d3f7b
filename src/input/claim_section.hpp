#pragma once

#include <vector>

#include "input/toml_file.hpp"
#include "model/definition.hpp"

namespace metacoex::input {

std::vector<model::Claim> read_claims(const TomlFile& file, const model::Definition& definition);

}  // namespace metacoex::input

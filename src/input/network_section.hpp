#pragma once

#include "input/toml_file.hpp"
#include "model/network.hpp"

namespace metacoex::input {

/// Reads a case's [network], and the edge file that it may name.
model::NetworkDefinition read_network(const TomlFile& file, const toml::node& section,
                                      const std::vector<std::string>& patches);

}  // namespace metacoex::input

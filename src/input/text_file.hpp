#pragma once

#include <filesystem>
#include <string>

#include "model/diagnostics.hpp"

namespace metacoex::input {

/// A file's text, without a byte-order mark. `named_at` is where it was asked for, or null on the command line.
std::string read_text_file(const std::filesystem::path& file, const model::Place* named_at);

}  // namespace metacoex::input

#pragma once

#include <filesystem>
#include <string_view>

#include "metacoex/model/case.hpp"

namespace metacoex {

/// Reads a case file. Throws `InputError`; faults in parameter values are found when the case is used.
Case read_case(const std::filesystem::path& file);

/// The same from TOML text. Messages name `path`, and the files that the text names are relative to it.
Case parse_case(std::string_view text, const std::filesystem::path& path = "case.toml");

}  // namespace metacoex

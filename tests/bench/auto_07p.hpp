#pragma once

#include <string>
#include <vector>

#include "support/workspace.hpp"

namespace metacoex::bench {

/// Compiles NAME.f90 of this folder with AUTO-07p, as NAME.exe in the workspace.
bool compile_for_auto(const testing::Workspace& workspace, const std::string& name);

/// The rows of numbers in AUTO's table: branch, point, type, label, the first parameter, ..
std::vector<std::vector<double>> rows_of(const std::string& table);

}  // namespace metacoex::bench

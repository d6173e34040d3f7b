#include "bench/auto_07p.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <sstream>

namespace metacoex::bench {

bool compile_for_auto(const testing::Workspace& workspace, const std::string& name) {
  std::filesystem::copy_file(SOURCE_DIR "/tests/bench/" + name + ".f90", workspace.path(name + ".f90"));
  const bool built =
      workspace.run_other("gfortran", fmt::format("-O2 -c {}.f90", name)).status == 0 &&
      workspace.run_other("gfortran", fmt::format("-fopenmp {0}.o /usr/lib/auto-07p/lib/*.o -o {0}.exe", name))
              .status == 0;
  if (!built) fmt::print("AUTO's problem does not compile: {}\n", workspace.read(".error"));
  return built;
}

std::vector<std::vector<double>> rows_of(const std::string& table) {
  std::vector<std::vector<double>> rows;
  std::istringstream lines(table);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream cells(line);
    std::vector<double> row;
    for (double number = 0; cells >> number;) row.push_back(number);
    if (row.size() > 4 && row[0] != 0) rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace metacoex::bench

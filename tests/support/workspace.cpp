#include "support/workspace.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace metacoex::testing {

Workspace::Workspace() {
  std::string name = std::filesystem::temp_directory_path() / "metacoex-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make a scratch folder");
  folder_ = name;
}

Workspace::~Workspace() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::filesystem::path Workspace::write(const std::string& name, const std::string& text) const {
  std::filesystem::create_directories(path(name).parent_path());
  std::ofstream(path(name), std::ios::binary) << text;
  return path(name);
}

std::string Workspace::read(const std::string& name) const {
  std::ostringstream text;
  text << std::ifstream(path(name), std::ios::binary).rdbuf();
  return text.str();
}

ProgramRun Workspace::run_other(const std::string& program, const std::string& arguments) const {
  const std::string command = "cd '" + folder_.string() + "' && " + program + " >.out 2>.error " + arguments;
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".error")};
}

CsvRows split_csv(const std::string& text) {
  std::istringstream lines(text);
  std::vector<std::string> header;
  CsvRows rows;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream cells(line + ",");
    const bool first = header.empty();
    if (!first) rows.emplace_back();
    std::size_t column = 0;
    for (std::string cell; std::getline(cells, cell, ','); ++column) {
      if (first) header.push_back(cell);
      if (!first && column < header.size()) rows.back()[header[column]] = cell;
    }
  }
  return rows;
}

}  // namespace metacoex::testing

#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace metacoex::testing {

struct ProgramRun {
  int status = 0;
  std::string out, error;
};

/// A scratch folder, in which the built program can be run.
class Workspace {
 public:
  Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace();

  std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& text) const;
  std::string read(const std::string& name) const;
  /// `arguments` go through the shell.
  ProgramRun run(const std::string& arguments) const { return run_other("'" PROGRAM "'", arguments); }
  ProgramRun run_other(const std::string& program, const std::string& arguments) const;

 private:
  std::filesystem::path folder_;
};

using CsvRows = std::vector<std::map<std::string, std::string>>;

/// For tables without quoted cells.
CsvRows split_csv(const std::string& text);

}  // namespace metacoex::testing

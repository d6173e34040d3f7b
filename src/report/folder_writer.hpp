#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

namespace metacoex::report {

/// Writes files under temporary names, and gives them their own only when all are whole. Throws `InputError`.
class FolderWriter {
 public:
  explicit FolderWriter(std::filesystem::path folder);
  FolderWriter(const FolderWriter&) = delete;
  FolderWriter& operator=(const FolderWriter&) = delete;
  /// Removes what was not committed.
  ~FolderWriter();

  void add(const std::string& name, const std::function<void(std::ostream&)>& write);
  void commit();

 private:
  void remove_leftovers() const;
  std::filesystem::path temporary(const std::string& name) const;

  std::filesystem::path folder_;
  std::vector<std::string> names_;
};

}  // namespace metacoex::report

#include "report/folder_writer.hpp"

#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <utility>

#include "model/diagnostics.hpp"

namespace metacoex::report {

namespace fs = std::filesystem;

FolderWriter::FolderWriter(fs::path folder) : folder_(std::move(folder)) {
  std::error_code error;
  fs::create_directories(folder_, error);
  if (error) model::refuse({folder_.string()}, "cannot make this folder: " + error.message());
}

FolderWriter::~FolderWriter() {
  std::error_code ignored;
  for (const std::string& name : names_) fs::remove(temporary(name), ignored);
}

fs::path FolderWriter::temporary(const std::string& name) const {
  return folder_ / ("." + name + "." + std::to_string(getpid()) + ".part");
}

void FolderWriter::add(const std::string& name, const std::function<void(std::ostream&)>& write) {
  const model::Place place{(folder_ / name).string()};
  std::error_code ignored;
  if (fs::is_directory(folder_ / name, ignored)) model::refuse(place, "cannot write this file: it is a folder");
  names_.push_back(name);
  std::ofstream out(temporary(name), std::ios::binary);
  if (out) write(out);
  if (out) out.close();
  if (!out) model::refuse(place, "cannot write this file: " + std::generic_category().message(errno));
}

void FolderWriter::commit() {
  for (const std::string& name : names_) {
    std::error_code error;
    fs::rename(temporary(name), folder_ / name, error);
    if (error) model::refuse({(folder_ / name).string()}, "cannot write this file: " + error.message());
  }
  names_.clear();
}

}  // namespace metacoex::report

#pragma once

#include <string>
#include <vector>

#include "metacoex/analysis/axis.hpp"
#include "metacoex/model/case.hpp"

namespace metacoex::analysis {

/// The shell command that asks a question again. It leaves out whatever changes no result, such as --threads.
class CommandLine {
 public:
  /// With the cases' settings and seed.
  CommandLine(const std::string& command, const std::vector<Case>& cases, const std::vector<Axis>& axes = {});

  /// Adds nothing if the value is the usual one.
  CommandLine& number(const std::string& name, double value, double usual = 0);
  CommandLine& flag(const std::string& name, bool is_set);
  CommandLine& each(const std::string& name, const std::vector<std::string>& values);

  std::string text;
};

}  // namespace metacoex::analysis

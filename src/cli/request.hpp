#pragma once

#include <optional>
#include <string>
#include <vector>

namespace metacoex::cli {

/// What the command line asks for.
struct Request {
  bool can_resume() const { return command == "map" || command == "ensemble" || command == "run"; }

  std::string command;
  std::vector<std::string> cases;
  std::vector<std::string> settings;
  std::optional<std::string> x, y;
  int digits = 0;
  int threads = 0;
  bool resume = false;
  bool prove = false;
  bool all = false;
  bool threshold = false;
  std::optional<int> search, seed, subsets, replicates;
  std::optional<double> tolerance;
  std::vector<std::string> rates;
  std::string format = "text";
  std::string table;
  std::string out;
  std::string model;       // for `models` and `new`
  bool equations = false;  // whether a new case holds its model's text
};

/// Nothing if help or the version was asked for and has been printed. Throws `InputError`.
std::optional<Request> parse_arguments(int argc, const char* const* argv);

}  // namespace metacoex::cli

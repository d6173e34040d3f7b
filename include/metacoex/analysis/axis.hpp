#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace metacoex {

/// A parameter or element, and the values that it takes.
struct Axis {
  /// From NAME=FROM:TO[:POINTS][:log]. Throws `InputError`.
  static Axis parse(std::string_view text);

  /// Evenly spaced in the axis's scale, and rounded to 15 digits so that 0.3 is 0.3. Throws `InputError`.
  std::vector<double> values() const;

  std::string name;
  double from = 0;
  double to = 1;
  int points = 41;
  bool log = false;
};

}  // namespace metacoex

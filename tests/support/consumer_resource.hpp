#pragma once

#include <string>
#include <vector>

#include "support/integration.hpp"

namespace metacoex::testing {

/// Model 1 of Haegeman & Loreau (2014) with e = m = a = b = 1, written by hand and independent of the library.
/// Densities go patch by patch: the consumers, then the resource.
struct ConsumerResource {
  /// From a case file in which `c` and `B` are plain arrays.
  static ConsumerResource read(const std::string& file);

  Ode ode() const;
  std::string case_text() const;
  /// Everything present, and the resource at its fertility.
  std::vector<double> start() const;

  bool biotic = true;
  std::vector<std::vector<double>> c;  // by consumer, then patch
  std::vector<double> fertility;
  double alpha = 1;
  double beta = 1;
};

}  // namespace metacoex::testing

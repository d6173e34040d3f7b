#pragma once

#include <string>
#include <vector>

#include "support/draws.hpp"
#include "support/integration.hpp"

namespace metacoex::testing {

/// A shipped model at random parameters: as a case, and written by hand from its paper. Densities go patch by patch.
struct PaperModel {
  std::string case_text;
  Ode ode;
  std::vector<double> start;
};

PaperModel random_lotka_volterra(Draws& draws);
PaperModel random_lottery(Draws& draws);
PaperModel random_essential_resources(Draws& draws);
PaperModel random_exploitative(Draws& draws);
PaperModel random_apparent(Draws& draws);

}  // namespace metacoex::testing

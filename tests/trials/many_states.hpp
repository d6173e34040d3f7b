#pragma once

// Communities with many species, in which the default search of `solve` is held against all the states that are known.
// In their results each stable state counts as a place, and each one that is missed as a finding.

#include <span>
#include <string_view>

#include "trials/trial.hpp"

namespace metacoex::trials {

struct LargeFamily {
  std::string_view name;
  TrialResult (*run)(unsigned seed, std::string& case_text);
};

std::span<const LargeFamily> large_families();

}  // namespace metacoex::trials

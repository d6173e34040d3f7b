#pragma once

#include <string>

#include "trials/trial.hpp"

namespace metacoex::trials {

/// Holds `solve --cycles` on a random food web against long integration. Each distinct periodic attractor that the
/// integration reaches must be listed, and each listed stable cycle must attract the integration. Each is a place.
TrialResult run_food_web_trial(unsigned seed, std::string& case_text);

}  // namespace metacoex::trials

#pragma once

#include <vector>

#include "metacoex/analysis/verify.hpp"
#include "model/definition.hpp"

namespace metacoex::analysis {

/// Checks each condition of a claim on one community, which has the claim's parameters already.
std::vector<ClaimCheck> try_claim(const Case& source, const model::Claim& claim);

/// False if any is, otherwise undecided if any is.
Verdict overall(const std::vector<ClaimCheck>& checks);

}  // namespace metacoex::analysis

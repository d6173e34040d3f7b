#pragma once

#include <memory>

#include "farm/bytes.hpp"
#include "metacoex/proof/proof.hpp"

namespace metacoex::analysis {

// A proof that was not asked for is null.

void pack_proof(farm::Writer& out, const StateProof* proof);
void pack_proof(farm::Writer& out, const EventProof* proof);
std::shared_ptr<const StateProof> unpack_state_proof(farm::Reader& in);
std::shared_ptr<const EventProof> unpack_event_proof(farm::Reader& in);

}  // namespace metacoex::analysis

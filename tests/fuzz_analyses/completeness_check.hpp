#pragma once

#include "metacoex/metacoex.hpp"

namespace metacoex::testing {

/// Runs `equilibria` or `solve` with a proof of completeness. If that succeeds, it throws `std::logic_error` unless the
/// list holds every clear equilibrium, or stable one, that a search without interval arithmetic finds.
Report checked_complete_list(const Case& source, bool wants_all, const Observer& observer);

}  // namespace metacoex::testing

#pragma once

#include <cstdint>

namespace metacoex::cli {

/// The same for copies of this program, and different for any build that might compute other bytes.
std::uint64_t build_identity();

}  // namespace metacoex::cli

#pragma once

#include <string_view>

namespace metacoex {

enum class Status {
  stable,     ///< Every eigenvalue, those of absent populations included, has a negative real part.
  invadable,  ///< The residents are not unstable among themselves, but an absent population grows.
  unstable,   ///< The residents are unstable among themselves.
  neutral,    ///< The leading eigenvalue's real part is zero even at high precision, as in a tie.
  undecided,  ///< The numerics cannot tell; the result's note says why.
};

/// The status as tables print it.
constexpr std::string_view to_string(Status status) {
  switch (status) {
    case Status::stable: return "stable";
    case Status::invadable: return "invadable";
    case Status::unstable: return "unstable";
    case Status::neutral: return "neutral";
    case Status::undecided: break;
  }
  return "undecided";
}

}  // namespace metacoex

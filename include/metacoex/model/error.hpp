#pragma once

#include <stdexcept>

namespace metacoex {

/// Bad input. The message names the place, as `file:line` where there is one, and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace metacoex

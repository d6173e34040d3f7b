#pragma once

// For code that calls MPFR on a `Wide` itself.

#include <mpfr.h>

#include "expr/wide.hpp"

namespace metacoex::expr {

/// Valid until the number is moved or assigned to. Its precision must not be changed.
mpfr_ptr mpfr_of(Wide& a);
mpfr_srcptr mpfr_of(const Wide& a);

/// Of the thread's enclosing `Precision`.
int wide_digits();

/// As `to_text`, but rounded in this direction.
std::string to_text(mpfr_srcptr a, int digits, mpfr_rnd_t direction);

}  // namespace metacoex::expr

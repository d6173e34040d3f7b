#include "expr/run.hpp"

#include "expr/vectors.hpp"

namespace metacoex::expr {

namespace {

METACOEX_WIDE_VECTORS void run_in_double(std::span<const Instruction> instructions, double* registers,
                                         std::ptrdiff_t lanes) {
  with_fixed_size<5>(lanes, [&](auto width) { run_lanes(instructions, registers, width); });
}

}  // namespace

void run(std::span<const Instruction> instructions, double* registers, std::ptrdiff_t lanes) {
  if (!instructions.empty()) run_in_double(instructions, registers, lanes);
}

}  // namespace metacoex::expr

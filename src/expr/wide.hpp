#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <string>

namespace metacoex::expr {

/// A real number on MPFR. Each result is rounded to the digits of the thread's enclosing `Precision`; copies are exact.
/// Up to 76 digits lie inside the object, so that temporaries do not allocate.
class Wide {
 public:
  Wide();              // zero
  Wide(double value);  // NOLINT(google-explicit-constructor): generic code mixes scalars and literals
  explicit Wide(const std::string& decimal);
  Wide(const Wide& other);
  Wide(Wide&& other) noexcept;
  Wide& operator=(const Wide& other);
  Wide& operator=(Wide&& other) noexcept;
  ~Wide();

  Wide& operator+=(const Wide& other);
  Wide& operator-=(const Wide& other);
  Wide& operator*=(const Wide& other);
  Wide& operator/=(const Wide& other);

 private:
  friend struct WideAccess;
  alignas(std::max_align_t) std::array<std::byte, 32> header_;  // MPFR's: it points to `limbs_`, or to the heap
  alignas(std::max_align_t) std::array<std::byte, 32> limbs_;
};

Wide operator+(const Wide& a, const Wide& b);
Wide operator-(const Wide& a, const Wide& b);
Wide operator*(const Wide& a, const Wide& b);
Wide operator/(const Wide& a, const Wide& b);
Wide operator-(const Wide& a);
bool operator==(const Wide& a, const Wide& b);
std::partial_ordering operator<=>(const Wide& a, const Wide& b);

Wide abs(const Wide& a);
Wide sqrt(const Wide& a);
Wide exp(const Wide& a);
Wide log(const Wide& a);
Wide sin(const Wide& a);
Wide cos(const Wide& a);
Wide tanh(const Wide& a);
Wide pow(const Wide& a, const Wide& b);
bool isfinite(const Wide& a);
bool isnan(const Wide& a);
double to_double(const Wide& a);
/// As printf's %g in the C locale: no trailing zeros, and an exponent below 1e-4 and from 10^digits on.
std::string to_text(const Wide& a, int digits);
Wide wide_pi();
const Wide& wide_epsilon();

/// Sets the decimal digits of `Wide` for a scope, in this thread alone: a task for another thread needs its own.
class Precision {
 public:
  explicit Precision(int digits);
  Precision(const Precision&) = delete;
  Precision& operator=(const Precision&) = delete;
  ~Precision();

 private:
  long outer_bits_;
  Wide outer_epsilon_;
};

}  // namespace metacoex::expr

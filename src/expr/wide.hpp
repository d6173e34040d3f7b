#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <string>

namespace metacoex::expr {

/// A real number with as many digits as the enclosing `Precision` asks for.
/// Boost.Multiprecision stays behind this class, since its headers cost seconds in each file that sees them.
class Wide {
 public:
  Wide();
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
  alignas(std::max_align_t) std::array<std::byte, 32> storage_;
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
std::string to_text(const Wide& a, int digits);
Wide wide_pi();
const Wide& wide_epsilon();

/// Sets the decimal digits of `Wide` for a scope. Boost's setting is global, so other threads wait meanwhile.
class Precision {
 public:
  explicit Precision(int digits);
  Precision(const Precision&) = delete;
  Precision& operator=(const Precision&) = delete;
  ~Precision();

 private:
  int outer_digits_;
};

}  // namespace metacoex::expr

#include "expr/wide.hpp"

#include <boost/multiprecision/mpfr.hpp>
#include <mutex>
#include <new>

namespace metacoex::expr {

namespace mp = boost::multiprecision;
using Number = mp::number<mp::mpfr_float_backend<0>, mp::et_off>;

struct WideAccess {
  static_assert(sizeof(Number) <= sizeof(Wide::storage_));
  static Number& of(Wide& a) { return *std::launder(reinterpret_cast<Number*>(a.storage_.data())); }
  static const Number& of(const Wide& a) { return *std::launder(reinterpret_cast<const Number*>(a.storage_.data())); }
};

namespace {

Number& number(Wide& a) { return WideAccess::of(a); }
const Number& number(const Wide& a) { return WideAccess::of(a); }

Wide wrap(Number value) {
  Wide result;
  number(result).swap(value);
  return result;
}

std::recursive_mutex& precision_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

Wide& current_epsilon() {
  static Wide epsilon;
  return epsilon;
}

void use_digits(int digits) {
  Number::default_precision(static_cast<unsigned>(digits));
  current_epsilon() = wrap(pow(Number(10), -digits));
}

}  // namespace

Wide::Wide() { new (storage_.data()) Number(); }
Wide::Wide(double value) { new (storage_.data()) Number(value); }
Wide::Wide(const std::string& decimal) { new (storage_.data()) Number(decimal); }
Wide::Wide(const Wide& other) { new (storage_.data()) Number(number(other)); }
Wide::Wide(Wide&& other) noexcept { new (storage_.data()) Number(std::move(number(other))); }
Wide::~Wide() { number(*this).~Number(); }

Wide& Wide::operator=(const Wide& other) {
  if (this != &other) number(*this) = number(other);
  return *this;
}
Wide& Wide::operator=(Wide&& other) noexcept {
  number(*this).swap(number(other));
  return *this;
}
Wide& Wide::operator+=(const Wide& other) {
  mp::add(number(*this), number(*this), number(other));
  return *this;
}
Wide& Wide::operator-=(const Wide& other) {
  mp::subtract(number(*this), number(*this), number(other));
  return *this;
}
Wide& Wide::operator*=(const Wide& other) {
  mp::multiply(number(*this), number(*this), number(other));
  return *this;
}
Wide& Wide::operator/=(const Wide& other) {
  number(*this) /= number(other);
  return *this;
}

Wide operator+(const Wide& a, const Wide& b) {
  Wide result;
  mp::add(number(result), number(a), number(b));
  return result;
}
Wide operator-(const Wide& a, const Wide& b) {
  Wide result;
  mp::subtract(number(result), number(a), number(b));
  return result;
}
Wide operator*(const Wide& a, const Wide& b) {
  Wide result;
  mp::multiply(number(result), number(a), number(b));
  return result;
}
Wide operator/(const Wide& a, const Wide& b) { return wrap(number(a) / number(b)); }
Wide operator-(const Wide& a) { return wrap(-number(a)); }

bool operator==(const Wide& a, const Wide& b) { return number(a) == number(b); }
std::partial_ordering operator<=>(const Wide& a, const Wide& b) {
  if (isnan(a) || isnan(b)) return std::partial_ordering::unordered;
  return number(a).compare(number(b)) <=> 0;
}

Wide abs(const Wide& a) { return wrap(mp::abs(number(a))); }
Wide sqrt(const Wide& a) { return wrap(mp::sqrt(number(a))); }
Wide exp(const Wide& a) { return wrap(mp::exp(number(a))); }
Wide log(const Wide& a) { return wrap(mp::log(number(a))); }
Wide sin(const Wide& a) { return wrap(mp::sin(number(a))); }
Wide cos(const Wide& a) { return wrap(mp::cos(number(a))); }
Wide tanh(const Wide& a) { return wrap(mp::tanh(number(a))); }
Wide pow(const Wide& a, const Wide& b) { return wrap(mp::pow(number(a), number(b))); }
bool isfinite(const Wide& a) { return mp::isfinite(number(a)); }
bool isnan(const Wide& a) { return mp::isnan(number(a)); }
double to_double(const Wide& a) { return number(a).convert_to<double>(); }
std::string to_text(const Wide& a, int digits) { return number(a) == 0 ? "0" : number(a).str(digits); }
Wide wide_pi() { return wrap(mp::acos(Number(-1))); }
const Wide& wide_epsilon() { return current_epsilon(); }

Precision::Precision(int digits) {
  precision_mutex().lock();
  outer_digits_ = static_cast<int>(Number::default_precision());
  use_digits(digits);
}

Precision::~Precision() {
  use_digits(outer_digits_);
  precision_mutex().unlock();
}

}  // namespace metacoex::expr

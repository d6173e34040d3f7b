#pragma once

#include <limits>
#include <memory>
#include <string>
#include <utility>

namespace metacoex {

/// A result that reads as a `double`, and keeps its further digits if more were asked for. NaN means "not known".
class Number {
 public:
  Number() = default;
  Number(double value) : value_(value) {}  // NOLINT(google-explicit-constructor)
  Number(double value, std::string digits) : value_(value), digits_(std::make_shared<std::string>(std::move(digits))) {}

  operator double() const { return value_; }  // NOLINT(google-explicit-constructor)
  double value() const { return value_; }
  /// The decimal at the precision that was asked for; null if that was `double`.
  const std::string* digits() const { return digits_.get(); }

 private:
  double value_ = std::numeric_limits<double>::quiet_NaN();
  std::shared_ptr<const std::string> digits_;
};

}  // namespace metacoex

#pragma once

#include "core/real.hpp"

namespace metacoex {

/// Maps an axis, linearly or logarithmically, onto the interval from 0 to 1.
struct AxisScale {
  template <class Real>
  Real value(const Real& unit) const {
    if (unit == 1) return to;
    return log ? from * exp(unit * std::log(to / from)) : from + unit * (to - from);
  }
  double unit(double at) const { return log ? std::log(at / from) / std::log(to / from) : (at - from) / (to - from); }
  /// The derivative of the value by the unit, where the value is `at`.
  double slope(double at) const { return log ? at * std::log(to / from) : to - from; }

  double from = 0;
  double to = 1;
  bool log = false;
};

}  // namespace metacoex

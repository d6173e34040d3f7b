#pragma once

#include <vector>

#include "cycle/field/field_values.hpp"

namespace metacoex::cycle {

/// The parts of the year in which smooth seasons change quickly, as during a harvest of one day. Error control alone
/// would step over such a pulse, since it sees only the points that it samples. Times are in years.
class ShortSeasons {
 public:
  /// No step need be shorter than this outside those parts.
  static constexpr double usual_step = 1.0 / 24;

  /// At the parameters that `values` is using.
  explicit ShortSeasons(const FieldValues& values);

  /// The longest step, anywhere between two phases, that misses no such part. Infinite if there is none.
  double longest_step(double from, double to) const;

 private:
  struct Part {
    double from, to;
  };

  std::vector<Part> parts_;
};

}  // namespace metacoex::cycle

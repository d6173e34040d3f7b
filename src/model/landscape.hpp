#pragma once

#include <memory>
#include <span>
#include <vector>

#include "model/structure.hpp"

namespace metacoex::model {

/// Compiled equations at one point of their axes, with all that does not depend on the precision.
class Landscape {
 public:
  /// Starts at the axes' first values. Refuses parameters that are out of range there.
  explicit Landscape(std::shared_ptr<const Equations> equations);
  Landscape(const Landscape&) = delete;
  Landscape& operator=(const Landscape&) = delete;

  /// Refuses parameters that are out of range there.
  void move_to(std::span<const double> axes);

  const Equations& equations() const { return *equations_; }
  const Pools& pools() const { return pools_; }
  const std::vector<double>& axes() const { return coefficients_.values().axes; }
  const Coefficients<double>& coefficients() const { return coefficients_; }
  Structure& structure() { return structure_; }

 private:
  std::shared_ptr<const Equations> equations_;
  Pools pools_;
  Coefficients<double> coefficients_;
  Structure structure_;
};

}  // namespace metacoex::model

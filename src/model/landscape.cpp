#include "model/landscape.hpp"

#include <utility>

namespace metacoex::model {

Landscape::Landscape(std::shared_ptr<const Equations> equations)
    : equations_(std::move(equations)),
      pools_(*equations_),
      coefficients_(*equations_, pools_, equations_->axis_start),
      structure_(*equations_, pools_, coefficients_.values()) {
  coefficients_.check_ranges(false);
  structure_.update();
}

void Landscape::move_to(std::span<const double> axes) {
  coefficients_.move_to(axes);
  coefficients_.check_ranges(true);
  structure_.update();
}

}  // namespace metacoex::model

#pragma once

#include <map>
#include <vector>

#include "equilibrium/search/search.hpp"

namespace metacoex::equilibrium {

/// Ties the solver's states to the boxes that hold one equilibrium each.
class EnclosedRoots {
 public:
  /// The boxes must outlive this.
  explicit EnclosedRoots(const std::vector<proof::DensityBox>& boxes);

  /// The position of the nearest box, if the state is as near to it as two states that count as one. Otherwise -1.
  int box_of(const System<double>& system, const State<double>& state) const;
  /// The state in each box, assessed in the precision that it needs. One that the solver loses is left out.
  AssessedEquilibria assess(Search& search) const;
  /// Makes a list of uninvadable states hold those of all boxes, however close they are to each other.
  void join(Search& search, AssessedEquilibria& answers) const;

 private:
  const std::vector<proof::DensityBox>& boxes_;
  std::map<Mask, std::vector<int>> by_support_;
};

}  // namespace metacoex::equilibrium

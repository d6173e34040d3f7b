#pragma once

#include <vector>

#include "cycle/orbit/stage_equations.hpp"
#include "model/language/equations.hpp"

namespace metacoex::cycle {

/// An orbit's densities over time. Those of a member are of its mean over the patches, and of its value if it is
/// signed.
struct Measures {
  double period = 0;                // in the model's own unit of time
  std::vector<double> means;        // by member
  std::vector<double> entry_means;  // by entry
  std::vector<double> lows, highs;  // by member; empty until `find_extremes`
  std::vector<double> log_troughs;  // by member, the lowest log density in any patch; the same holds
};

/// Turns log densities into the values of the entries, at some parameters.
class EntryValues {
 public:
  /// `values` is in use for the field and the parameters.
  EntryValues(const model::Equations& equations, const FieldValues& values);

  /// By entry, with 0 for an absent one. A signed variable has its value, or with `as_unknowns` its positive unknown.
  void find(const double* u, std::vector<double>& by_entry, bool as_unknowns = false) const;
  double mean_of(int member, const double* u) const;
  /// A member's mean at each stage of an orbit, from the exponentials of its `u`.
  std::vector<double> means_along(int member, const Orbit& orbit, const std::vector<double>& exponentials) const;
  /// By entry, the sum over an orbit's stages with these weights.
  std::vector<double> weighted_sums(const Orbit& orbit, const std::vector<double>& weights) const;
  double log_trough(int member, const double* u) const;
  bool is_present(int member) const { return !sites_[member].empty(); }

 private:
  struct Site {
    int entry, unknown;
    double ratio;
  };

  double value_of(int member, const Site& site, double u, double exponential) const {
    return equations_.members[member].is_signed ? 2 * std::sinh(u) : site.ratio * exponential;
  }
  double value_of(int member, const Site& site, const double* u) const {
    return value_of(member, site, u[site.unknown], std::exp(u[site.unknown]));
  }

  const model::Equations& equations_;
  std::vector<std::vector<Site>> sites_;  // by member
};

/// The period and the means.
Measures measure(const model::Equations& equations, FieldValues& values, const Orbit& orbit);

struct MeasuredOrbit {
  const Orbit& orbit;
  Measures& measures;
};
/// Adds the lows, highs and troughs, for orbits with the same field and parameters.
void find_extremes(const model::Equations& equations, StageEquations& stages,
                   std::initializer_list<MeasuredOrbit> orbits);

/// The largest relative difference in the period, the means, and any extremes that both have. It is 0 between mirror
/// images.
double difference(const model::Equations& equations, const Measures& a, const Measures& b);

}  // namespace metacoex::cycle

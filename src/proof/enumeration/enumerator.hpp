#pragma once

#include <memory>
#include <span>

#include "model/language/equations.hpp"
#include "proof/enumeration/enclosed_equilibria.hpp"

namespace metacoex::proof {

inline constexpr int most_enumerated_entries = 400;  // tuned

/// Whether every equation is dx_i/dt = x_i (r_i + sum_j A_ij x_j), with no dispersal at a finite rate.
inline bool has_linear_rates(const model::Equations& equations) {
  return equations.interactions.is_lotka_volterra && equations.receive.empty();
}

/// Encloses all equilibria of one case, support by support, by branch and prune over all positive densities. It is told
/// of no equilibrium, so it cannot inherit a search's mistakes. Threads may share it.
class Enumerator {
 public:
  explicit Enumerator(const model::Equations& equations);
  ~Enumerator();

  /// Shares its work among the threads of the current `parallel::Team`, with the same result for any number.
  EnclosedEquilibria enclose(std::span<const double> axes, const EnclosureOptions& options) const;
  /// Whether these absent entries are proved to invade the equilibrium in a box, as in rare_growth.hpp.
  bool proves_invasion(std::span<const double> axes, const DensityBox& box, const std::vector<int>& entries) const;

 private:
  struct Prepared;
  std::unique_ptr<Prepared> prepared_;
};

}  // namespace metacoex::proof

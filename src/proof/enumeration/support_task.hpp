#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "proof/boxes/branch_and_prune.hpp"
#include "proof/enumeration/coefficients.hpp"
#include "proof/enumeration/enclosed_equilibria.hpp"

namespace metacoex::proof {

/// Some boxes of one support. Running it gives the same result on any thread.
struct SupportTask {
  struct Result {
    std::vector<IsolatedRoot<double>> roots;
    std::vector<RatioBox<double>> unresolved;
    std::optional<OpenCause> obstacle;  // which kept it from beginning
    long boxes = 0;
    double work = 0;
  };

  /// Examines boxes, depth first, until there are none or it has done `quota` interval operations. The first run
  /// compiles the equations, and begins with all positive densities.
  Result run(const ModelAtPoint& point, const EnclosureOptions& options, double quota);

  /// A support is given up once so many of its boxes are unresolved, since a continuum would give them without end.
  static constexpr int most_unresolved = 8;

  std::vector<int> residents;
  std::shared_ptr<const SupportProblem> problem{};  // null before the first run
  std::vector<RatioBox<double>> stack{};
  bool has_failed_in_multiprecision = false;  // on this support, where it is then not tried again
};

}  // namespace metacoex::proof

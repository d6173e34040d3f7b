#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "proof/arithmetic/signs.hpp"
#include "proof/enumeration/coefficients.hpp"

namespace metacoex::proof {

/// Lists the sets of unknowns that may be the positive ones at an equilibrium, the small ones first. An unknown must be
/// positive if, with it at zero, the signs of the others show that its rate cannot be zero. A support is reached by
/// choosing some unknowns, in rising order, and adding those that must follow. Its size is the number of choices.
class SupportList {
 public:
  /// `rates_when_absent` has each unknown's rate with that unknown at zero. The arguments must outlive this.
  SupportList(const ModelAtPoint& point, const std::vector<expr::Node>& rates_when_absent);

  /// The positive unknowns, in rising order. Nothing once all supports have been listed.
  std::optional<std::vector<int>> next(double& work);
  /// All supports of a smaller size than this have been listed. Nothing if all have.
  std::optional<int> size_of_next() const;

 private:
  struct Choice {
    std::vector<bool> is_positive;
    int first_open;  // an earlier unknown is zero unless it is positive
    int size;
  };

  /// Adds the unknowns that must be positive. False if one of them has been set to zero.
  bool add_forced(Choice& choice, double& work);
  void advance(double& work);

  const ModelAtPoint& point_;
  const std::vector<expr::Node>& rates_when_absent_;
  std::vector<expr::Node> nodes_;  // of those rates, that depend on densities
  std::vector<Signs> signs_;       // by node
  std::deque<Choice> parents_;     // whose extensions are yet to be listed; `first_open` is the next to try
  std::optional<Choice> next_;
};

}  // namespace metacoex::proof

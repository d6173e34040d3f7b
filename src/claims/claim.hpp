#pragma once

#include <optional>
#include <string>
#include <vector>

#include "metacoex/equilibrium/status.hpp"
#include "model/parameters/assignment.hpp"

namespace metacoex::claims {

struct Comparison {
  std::string subject;  // as written
  Place place;
  model::Expression left, right;
  std::string relation;  // =, <, <=, > or >=
};

/// What a quantity does along the claim's axis.
struct Trend {
  enum class Kind { shape, peak, range };

  std::string subject;
  Place place;
  model::Expression measure;
  Kind kind = Kind::shape;
  bool of_mean = false;               // of the mean over the seeds, and not of each seed's own curve
  std::vector<std::string> shapes{};  // any of these
  double from = 0;                    // with `to`, the allowed range of the peak's place or of the values
  double to = 0;
};

/// A condition on a name in one patch or in the whole region: the species above the threshold, or the best-fitting
/// rank-abundance shape.
struct LocalName {
  static constexpr int region = -1;

  int patch = region;
  std::vector<std::string> allowed;
};

/// What a case says should hold; docs/claims.md describes the keys.
struct Claim {
  Place place;
  std::string says;
  std::string differs, unchecked, recorded;  // the reason for that verdict; at most one is given
  std::vector<model::Assignment> at;
  std::string along, across;
  std::optional<std::string> of;
  int seeds = 0;
  double share = 1;
  std::optional<double> tolerance;

  bool cycles = false;  // whether its states are the cycles, and not the equilibria
  bool prove = false;
  bool complete = false;
  std::optional<double> budget;
  std::optional<int> stable_states;
  std::vector<std::string> equilibria;  // the composition of each, stable or not
  std::vector<Status> statuses;
  std::vector<std::string> compositions, sequence;
  bool lists_states = false;  // whether `compositions` has an entry for each state
  std::vector<Comparison> comparisons;
  std::vector<Trend> trends;
  std::vector<LocalName> above_threshold, rank_abundance;
};

}  // namespace metacoex::claims

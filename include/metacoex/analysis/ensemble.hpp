#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "metacoex/analysis/axis.hpp"
#include "metacoex/analysis/observer.hpp"
#include "metacoex/analysis/summary.hpp"
#include "metacoex/model/case.hpp"

namespace metacoex {

namespace analysis {
struct StoredEnsemble;
}

/// Of one measure over replicates. The standard deviation divides by n - 1, and quantiles are R's type 7.
struct Statistics {
  int n = 0;  ///< The replicates that have a value
  Number mean, sd, min, q05, q25, median, q75, q95, max;
};

/// Replicates at a point, or points of a replicate. Each counts once, under the last of these that applies.
struct StateCounts {
  int no_stable = 0;
  int one_stable = 0;
  int neutral = 0;  ///< Some state is neutral
  int several_stable = 0;
  int undecided = 0;  ///< Some state is undecided
};

struct EnsemblePoint {
  std::vector<double> at;  ///< The axes' values
  StateCounts replicates;
  /// A replicate's value is the mean over its stable and neutral states; it has none if it is undecided.
  std::vector<Statistics> measures;
};

struct Replicate {
  int seed = 0;
  StateCounts points;
  bool has_alternatives = false;  ///< Several stable states at some point or, in a sweep, between points
  bool is_settled = true;         ///< Nothing is undecided, and a sweep has no problems
};

/// How many replicates' curves along x have a shape.
struct ShapeCount {
  Number y;  ///< NaN without a second axis
  std::string measure;
  /// constant, rising, falling, hump, valley, multimodal; or incomplete, if some point has no value
  std::string shape;
  int replicates = 0;
};

/// The replicates' results, which beyond a few megabytes lie in a scratch file. Copies share them.
class Ensemble {
 public:
  const Description& description() const;  ///< Of the first replicate
  const std::vector<std::string>& measures() const;
  const std::vector<Replicate>& replicates() const;
  /// `points` and `shapes` are computed anew at each call. x runs fastest.
  std::vector<EnsemblePoint> points() const;
  std::vector<ShapeCount> shapes() const;

 private:
  friend struct analysis::StoredEnsemble;
  explicit Ensemble(std::shared_ptr<const analysis::StoredEnsemble> stored);

  std::shared_ptr<const analysis::StoredEnsemble> stored_;
};

struct EnsembleOptions {
  int replicates = 25;      ///< Up to a million
  double tolerance = 0.05;  ///< In a shape, a rise or fall counts if it exceeds this share of the largest value
  int digits = 0;           ///< As for `solve`, in the replicates' rows
  int search = 0;           ///< As for `solve`, `sweep` or `map`; 0 for their defaults
  bool all = false;         ///< As for `sweep`
  bool threshold = false;   ///< As for `sweep`
  int threads = 0;          ///< At most this many; 0 for all cores. The result is the same for any number.
  /// Called now and then with the points done in all replicates and their total, on the calling thread.
  std::function<void(long, long)> progress{};
  bool prove = false;  ///< As for `solve`
  Observer observer{};
  bool cycles = false;  ///< Look for cycles too. A stable one then counts as a stable state, with its means over time.
};

/// A `solve`, `sweep` or `map`, for no axis, one or two, of each community that the case draws with its own seed and
/// the following ones. Throws `InputError`, also if nothing is drawn at random.
Ensemble ensemble(const Case& source, const std::vector<Axis>& axes, const EnsembleOptions& options = {});

}  // namespace metacoex

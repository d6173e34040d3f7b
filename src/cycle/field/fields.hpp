#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "cycle/field/field.hpp"
#include "model/system/model_at_parameters.hpp"

namespace metacoex::cycle {

/// The most densities, in all patches together, for which there are Jacobians and therefore cycles. The work for an
/// orbit grows as their cube.
inline constexpr int most_unknowns = 240;

/// A state in log densities.
struct LogState {
  std::shared_ptr<const Field> field;
  std::vector<double> u;
};

/// The fields of a model's supports, each compiled when it is first needed. Supports are those at the model's present
/// parameters.
class Fields {
 public:
  explicit Fields(model::ModelAtParameters& at);

  /// Why the equations cannot be written out for all patches; empty if they can. The other functions need that.
  std::string obstacle() const;
  int unknowns() const { return count(unrolled_.unknowns); }

  /// On the smallest support that holds the seeds.
  std::shared_ptr<const Field> around(const model::Mask& seeds);
  /// From log densities by entry, with -inf for absence. Absent entries that others feed get `log_of_fed`.
  LogState state_from(std::span<const double> by_entry, double log_of_fed);
  /// The log density of each unknown's first entry, and -inf for all other entries.
  std::vector<double> by_entry(const Field& field, const double* u) const;

  model::ModelAtParameters& model;

 private:
  proof::Unrolled unrolled_;
  std::vector<int> groups_;
  std::map<std::pair<std::size_t, model::Mask>, std::shared_ptr<const Field>> known_;
};

}  // namespace metacoex::cycle

#include "cycle/field/fields.hpp"

namespace metacoex::cycle {

Fields::Fields(model::ModelAtParameters& at)
    : model(at),
      unrolled_(at.equations(), proof::Unrolled::WithoutDerivatives()),
      groups_(feeding_groups(at.equations())) {}

std::string Fields::obstacle() const {
  switch (unrolled_.obstacle) {
    case proof::Obstacle::none: return "";
    case proof::Obstacle::limit_unknown: return "the infinite rates of dispersal have no known ratios";
    case proof::Obstacle::range_unclear: return "a declared range uses total(), mean() or nested inflow()";
    default: return "the equations are too large to be written out for all patches";
  }
}

std::shared_ptr<const Field> Fields::around(const model::Mask& seeds) {
  constexpr std::size_t most_kept = 2000;  // tuned
  if (known_.size() > most_kept) known_.clear();
  const std::shared_ptr<const model::Support> support = model.structure().closure(seeds);
  std::shared_ptr<const Field>& field = known_[{support->zeros_digest, support->present}];
  if (!field) {
    const model::Populations* populations =
        unknowns() <= most_unknowns ? &model.structure().populations(*support) : nullptr;
    field = std::make_shared<Field>(model.equations(), unrolled_, support, populations, groups_);
  }
  return field;
}

LogState Fields::state_from(std::span<const double> by_entry, double log_of_fed) {
  model::Mask seeds;
  for (const double value : by_entry) seeds.push_back(value > -infinity ? 1 : 0);
  LogState state{around(seeds), {}};
  for (const int entry : state.field->entries) state.u.push_back(seeds[entry] != 0 ? by_entry[entry] : log_of_fed);
  return state;
}

std::vector<double> Fields::by_entry(const Field& field, const double* u) const {
  std::vector<double> all(model.equations().entries(), -infinity);
  for (int unknown = 0; unknown < field.size(); ++unknown) all[field.entries[unknown]] = u[unknown];
  return all;
}

}  // namespace metacoex::cycle

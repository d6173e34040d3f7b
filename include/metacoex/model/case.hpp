#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "metacoex/model/error.hpp"

namespace metacoex {

namespace model {
struct Definition;
}

/// A model with its species, patches, network and parameter values. Get one from `read_case` or `parse_case`.
/// Copies are cheap and independent.
class Case {
 public:
  /// Overrides a parameter (`alpha`) or some of its elements (`c[S1]@2`) with a number, `inf` or an expression.
  /// Later calls win. A syntax error throws `InputError` here; an unknown name or a bad value when the case is used.
  Case& set(std::string_view name, std::string_view value);
  /// The same, for the shortest decimal that reads back as `value`.
  Case& set(std::string_view name, double value);

  /// Draws the random parameters again, with another seed.
  Case& seed(int seed);

  const std::string& title() const;

 private:
  friend struct model::Definition;
  explicit Case(std::shared_ptr<const model::Definition> definition);

  std::shared_ptr<const model::Definition> definition_;
};

}  // namespace metacoex

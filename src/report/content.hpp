#pragma once

#include <functional>
#include <iosfwd>
#include <memory>
#include <vector>

#include "metacoex/report/report.hpp"
#include "report/table.hpp"

namespace metacoex::report {

/// A result in the forms that a `Report` writes. The functions keep the result alive.
struct Content {
  std::function<void(std::ostream&)> text;
  std::vector<Table> tables;
  bool undecided = false;
};

Content content_of(const std::shared_ptr<const Solution>& solution);
Content content_of(const std::shared_ptr<const CoexistenceMap>& map);

}  // namespace metacoex::report

#pragma once

#include <functional>
#include <iosfwd>
#include <memory>
#include <vector>

#include "metacoex/report/report.hpp"
#include "report/section.hpp"
#include "report/tables/table.hpp"

namespace metacoex::analysis {
struct MapParts;
}  // namespace metacoex::analysis

namespace metacoex::commands {
struct RunParts;
}

namespace metacoex::report {

/// A result in the forms that a `Report` writes. The functions keep the result alive.
struct Content {
  struct File {
    std::string name;
    std::function<void(std::ostream&)> write;
  };

  static Report to_report(Content content);

  std::function<void(std::ostream&)> text;
  std::vector<Table> tables;
  bool undecided = false;
  bool false_claim = false;
  std::vector<File> files{};
  std::vector<Section> sections{};
  std::string command{};
};

/// The content of one analysis, with the section that stands for it on the page.
Content with_section(Content content, Section section);

Content content_of(const std::shared_ptr<const Solution>& solution);
Content content_of(const std::shared_ptr<const InvasionGraph>& graph);
Content content_of(const std::shared_ptr<const Limits>& limits);
Content content_of(const std::shared_ptr<const Verification>& verification);
Content content_of(const std::shared_ptr<const Sweep>& sweep);
Content content_of(const std::shared_ptr<const Boundaries>& diagram);
Content content_of(const std::shared_ptr<const Simulation>& simulation);
Content content_of(const std::shared_ptr<const Run>& run);
Content content_of(const std::shared_ptr<const CoexistenceMap>& map);
Content content_of(const std::shared_ptr<const Ensemble>& ensemble);
Content content_of(const std::shared_ptr<const analysis::MapParts>& map);
Content content_of(const std::shared_ptr<const commands::RunParts>& run);

template <class Result>
Report report_of(Result result) {
  return Content::to_report(content_of(std::make_shared<const Result>(std::move(result))));
}

}  // namespace metacoex::report

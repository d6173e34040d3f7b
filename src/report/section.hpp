#pragma once

#include <functional>
#include <iosfwd>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "metacoex/analysis/run.hpp"

namespace metacoex::analysis {
struct MapParts;
}

namespace metacoex::report {

class FigureStyles;

struct Figure {
  std::string name;  // of its file, without .svg; never made from a name in the model
  std::string caption;
  std::string svg;
};

/// One analysis, or the claims, as the page shows it.
struct Section {
  std::string heading, question, searched;
  std::shared_ptr<const Description> description{};  // null for claims
  std::function<std::vector<Figure>(FigureStyles&)> figures{};
  std::shared_ptr<const Boundaries> diagram{};  // whose curves other sections may draw
  std::shared_ptr<const Verification> claims{};
  std::string name{};  // as the case gives it
  std::function<void(std::ostream&)> text{};
  std::vector<std::string> tables{};
};

Section section_of(const std::shared_ptr<const Solution>& solution);
Section section_of(const std::shared_ptr<const InvasionGraph>& graph);
Section section_of(const std::shared_ptr<const Limits>& limits);
Section section_of(const std::shared_ptr<const Verification>& verification);
Section section_of(const std::shared_ptr<const Simulation>& simulation);
Section section_of(const std::shared_ptr<const Sweep>& sweep);
Section section_of(const std::shared_ptr<const Boundaries>& diagram);
Section section_of(const std::shared_ptr<const analysis::MapParts>& map);
Section section_of(const std::shared_ptr<const analysis::StoredEnsemble>& ensemble);

/// The file name of a table or figure: "plane-map" for `plain` = "map" in the analysis "plane". If that is taken, the
/// analysis's number goes in front. The name is added to `taken`.
std::string unique_name(const std::string& analysis, int number, const std::string& plain,
                        std::set<std::string>& taken);

/// The figures of each section, in shared colours and with unique names.
std::vector<std::vector<Figure>> draw_figures(const std::vector<Section>& sections);

}  // namespace metacoex::report

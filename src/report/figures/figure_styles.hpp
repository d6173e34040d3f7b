#pragma once

#include <map>
#include <string>
#include <vector>

#include "metacoex/analysis/boundaries.hpp"

namespace metacoex::report {

/// As `outcome_of`, but a plain "undecided" has no reason after it.
std::string figure_outcome(const Description& description, const std::vector<Summary>& states,
                           const std::vector<Cycle>& cycles);
std::string figure_outcome(const Description& description, const Region& region);

/// What the figures of one report share: a colour and a key for each outcome, and the exact curves.
class FigureStyles {
 public:
  struct Look {
    std::string colour;
    std::string key;          // a, b, .. z, aa, ..
    bool is_hatched = false;  // if it holds a cycle; its colour is then that of the same species at equilibrium
  };

  /// An outcome keeps its look in all figures. Those that are asked for first get the most distinct colours.
  const Look& look_of(const std::string& outcome);

  /// The colour of the lines of a species or variable, which is also the same in all figures.
  std::string colour_of_member(const std::string& label);
  /// Whether more members have colours than there are distinct hues, so that their lines need labels.
  bool has_many_members() const;

  /// Lets maps of the same plane draw this diagram's curves. The diagram must outlive this object.
  void add_diagram(const Boundaries& diagram);
  /// An added diagram with the same parameters and axes, or null.
  const Boundaries* diagram_for(const Description& description, const Axis& x, const Axis& y) const;

 private:
  std::map<std::string, Look> looks_;
  std::map<std::string, int> members_;
  std::map<std::string, std::string> colours_;  // by outcome, without the marks of cycles
  std::vector<const Boundaries*> diagrams_;
};

inline constexpr const char* no_stable_state_colour = "#c3c3c3";

}  // namespace metacoex::report

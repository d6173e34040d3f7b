#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "metacoex/analysis/boundaries.hpp"
#include "report/tables/table.hpp"

namespace metacoex::report {

bool any_with(const std::vector<Summary>& states, Status status);

/// Who persists at a point, in a few words: "S1+G", "A or A+B (x2) or B", "no stable equilibrium", or
/// "undecided: " and why.
std::string outcome_of(const std::vector<Summary>& states);
/// The same with the cycles, if those were sought: "A or A+B (cycle)", "no stable equilibrium or cycle".
std::string outcome_of(const Description& description, const std::vector<Summary>& states,
                       const std::vector<Cycle>& cycles);
std::string outcome_of(const Description& description, const Region& region);

inline constexpr std::string_view no_stable_equilibrium = "no stable equilibrium";
inline constexpr std::string_view cycle_mark = " (cycle";  // it goes on with ")" or " of 2 years)"
/// Whether an outcome says that nothing stable is known.
bool has_no_stable_state(std::string_view outcome);
/// What to expect in such a place.
std::string no_stable_state_warning(const Description& description);

/// Who is above the threshold in each patch: "A: 1+2; B: 4".
std::string patchwise_above_threshold(const Description& description, const Summary& state);

void write_problems(std::ostream& out, const std::vector<std::string>& axes, const std::vector<Problem>& problems);
Table problem_table(const std::vector<std::string>& axes, std::shared_ptr<const std::vector<Problem>> problems);

/// A row for the region and for each patch of each state, which ends with state, patch and above_threshold.
void write_above_threshold(RowSink& row, const Description& description, const std::vector<Summary>& states,
                           const std::vector<double>& leading);

}  // namespace metacoex::report

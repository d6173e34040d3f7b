#include "analysis/cycles/cycle_setup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace metacoex::analysis {

std::string obstacle_to_cycles(AnalysisContext& context) {
  const model::FastDispersalReduction& reduction = context.model.reduction();
  int unknowns = 0;
  for (int entry = 0; entry < context.model.equations().entries(); ++entry)
    unknowns += reduction.aggregate_of(entry) == entry ? 1 : 0;
  if (unknowns <= cycle::most_unknowns) return context.cycle_solver().fields.obstacle();
  return fmt::format("there are {} densities in all patches together, and the limit for cycles is {}", unknowns,
                     cycle::most_unknowns);
}

bool wants_cycles(AnalysisContext& context, bool option, int digits, bool prove) {
  if (digits > 0) refuse_seasons(context.source, "the option 'digits'");
  if (prove) refuse_seasons(context.source, "the option 'prove'");
  if (!option && !context.description.has_seasons) return false;
  if (const std::string obstacle = obstacle_to_cycles(context); !obstacle.empty())
    refuse(option ? Place::of_option("cycles") : Place{context.definition.file},
           "cycles cannot be sought, since " + obstacle);
  return true;
}

void refuse_seasons(const Case& source, std::string_view subject) {
  const model::Model& model = *model::Definition::of(source).model;
  if (const model::Symbol* time = model.time()) {
    refuse(model.place(time->line),
           fmt::format("this model has seasons, so its states are cycles, and {} covers equilibria only", subject));
  }
}

std::string equilibria_only_note(int digits, bool prove, bool complete) {
  std::vector<std::string> asked;
  if (digits > 0) asked.emplace_back("further digits");
  if (prove) asked.emplace_back("proofs");
  if (complete) asked.emplace_back("proof of completeness");
  if (asked.empty()) return "";
  const bool is_singular = complete && asked.size() == 1;
  return fmt::format(" The {} cover{} equilibria only, and not cycles.", fmt::join(asked, " and the "),
                     is_singular ? "s" : "");
}

}  // namespace metacoex::analysis

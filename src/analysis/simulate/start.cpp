#include "analysis/simulate/start.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/parse_double.hpp"

namespace metacoex::analysis {
namespace {

constexpr double usual_start = 0.1;
constexpr int most_scalings = 200;       // of densities that belong to several totals; tuned
constexpr double range_rounding = 1e-9;  // by which an integration may pass the end of a range

std::string without_blanks(std::string text) {
  std::erase(text, ' ');
  return text;
}

/// The members that a name stands for: all of a variable, one element, or a species by its label.
std::vector<int> members_named(const model::Equations& equations, const std::string& name, const Place& place) {
  std::vector<int> found;
  std::vector<std::string> valid;
  for (int member = 0; member < count(equations.members); ++member) {
    const model::Member& own = equations.members[member];
    for (const std::string* text : {&own.variable, &own.name, &own.label}) {
      if (without_blanks(*text) == name && (found.empty() || found.back() != member)) found.push_back(member);
      if (std::find(valid.begin(), valid.end(), *text) == valid.end()) valid.push_back(*text);
    }
  }
  if (found.empty()) refuse_unknown(place, "species or variable", name, valid);
  return found;
}

}  // namespace

DeclaredConstraints::DeclaredConstraints(const model::ModelAtParameters& model)
    : equations_(model.equations()), inputs_(model.coefficients().values()), evaluator_(equations_, inputs_) {
  std::vector<expr::Node> nodes;
  for (const model::StateBound& bound : equations_.bounds) nodes.push_back(bound.margin);
  for (const model::ConservedTotal& total : equations_.totals) {
    nodes.push_back(total.value);
    for (const model::ConservedTotal::Term& term : total.terms) nodes.push_back(term.weight);
  }
  program_ = std::make_shared<model::Program>(equations_.graph, equations_.channels,
                                              std::vector<std::vector<expr::Node>>{nodes});
}

void DeclaredConstraints::evaluate(const std::vector<double>& unknowns) {
  evaluator_.use(program_);
  evaluator_.load_densities(unknowns);
  evaluator_.run();
}

void DeclaredConstraints::meet_totals(std::vector<double>& unknowns, const std::vector<bool>& given) {
  evaluate(unknowns);
  const auto scale = [&](const model::ConservedTotal& total, int first, int end) {
    std::array<double, 2> sums{};  // of the free and of the given densities
    const auto for_each_term = [&](const auto& visit) {
      for (int patch = first; patch < end; ++patch) {
        for (const auto& [member, weight] : total.terms)
          visit(equations_.numbering().entry(member, patch), value(weight, patch));
      }
    };
    for_each_term([&](int entry, double weight) { sums[given[entry] ? 1 : 0] += weight * unknowns[entry]; });
    const double factor = std::max(0.0, value(total.value, first) - sums[1]) / sums[0];
    for_each_term([&](int entry, double /*weight*/) { unknowns[entry] *= given[entry] || sums[0] == 0 ? 1 : factor; });
  };
  for (int round = 0; round < (equations_.totals.size() > 1 ? most_scalings : 1); ++round) {
    for (const model::ConservedTotal& total : equations_.totals) {
      const int width = total.over_landscape ? equations_.patches : 1;
      for (int patch = 0; patch < equations_.patches; patch += width) scale(total, patch, patch + width);
    }
  }
}

std::string DeclaredConstraints::breach(const std::vector<double>& unknowns, double phase) {
  if (equations_.bounds.empty()) return "";
  if (equations_.has_seasons()) inputs_.axes.back() = phase;
  ++inputs_.version;
  evaluate(unknowns);
  for (int number = 0; number < count(equations_.bounds); ++number) {
    const model::StateBound& bound = equations_.bounds[number];
    for (int patch = 0; patch < equations_.patches; ++patch) {
      if (!(value(bound.margin, patch) < -range_rounding)) continue;
      const bool is_total = number < 2 * count(equations_.totals);  // each has two bounds, which come first
      const bool is_local = equations_.patches > 1 && !(is_total && equations_.totals[number / 2].over_landscape);
      return fmt::format("{} {}{}", bound.subject,
                         is_total ? "does not have its conserved value" : "is outside its declared range",
                         is_local ? " in patch " + equations_.patch_names[patch] : "");
    }
  }
  return "";
}

std::vector<double> read_start(const AnalysisContext& context, const std::vector<std::string>& texts,
                               DeclaredConstraints& constraints) {
  const model::Equations& equations = context.model.equations();
  const model::EntryNumbering numbering = equations.numbering();
  std::vector<double> unknowns;
  for (int entry = 0; entry < equations.entries(); ++entry)
    unknowns.push_back(equations.members[numbering.member_of(entry)].is_signed ? model::signed_unknown(0)
                                                                               : usual_start);
  std::vector<bool> given(unknowns.size());
  for (const std::string& text : texts) {
    const Place place = Place::of_option("start", text);
    const std::size_t equals = text.rfind('=');
    const std::optional<double> value =
        equals == std::string::npos ? std::nullopt : parse_double(without_blanks(text.substr(equals + 1)));
    if (!value || !std::isfinite(*value))
      refuse(place, "write NAME=VALUE with a finite number, as in N=0.5 or N[S1]@2=1e-6");
    const std::size_t at = std::min(text.find('@'), equals);
    int patch = -1;
    if (at < equals) {
      std::vector<std::string> patches;
      for (const std::string& name : equations.patch_names) patches.push_back(without_blanks(name));
      patch = position_of(place, "patch", without_blanks(text.substr(at + 1, equals - at - 1)), patches);
    }
    for (const int member : members_named(equations, without_blanks(text.substr(0, at)), place)) {
      const bool is_signed = equations.members[member].is_signed;
      if (!is_signed && *value < 0)
        refuse(place, equations.members[member].name + " is a density, which cannot be negative");
      for (int own = std::max(patch, 0); own < (patch < 0 ? equations.patches : patch + 1); ++own) {
        unknowns[numbering.entry(member, own)] = is_signed ? model::signed_unknown(*value) : *value;
        given[numbering.entry(member, own)] = true;
      }
    }
  }
  constraints.meet_totals(unknowns, given);
  if (const std::string breach = constraints.breach(unknowns, 0); !breach.empty())
    refuse(Place::of_option("start"),
           fmt::format("at the start, {}; a density that is not given starts at {}, or at what a total leaves for it",
                       breach, usual_start));
  return unknowns;
}

}  // namespace metacoex::analysis

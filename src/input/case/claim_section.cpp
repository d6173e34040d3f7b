#include "input/case/claim_section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "claims/tolerances.hpp"
#include "community/curve_shape.hpp"
#include "core/input_limits.hpp"
#include "input/case/parameter_section.hpp"
#include "model/language/printing.hpp"

namespace metacoex::input {
namespace {

using claims::Claim;

constexpr int most_claim_seeds = 1'000'000;

/// A chain such as 0 < x <= 1 gives a comparison for each link.
void read_inequality(const std::string& text, const Place& place, Claim& claim) {
  model::Lexer lexer(text, place);
  model::Expression left = parse_expression(lexer);
  do {
    if (!lexer.peek().is("<") && !lexer.peek().is(">"))
      lexer.refuse_expected("<, <=, > or >= (an equation goes under 'equals')");
    std::string relation = lexer.take().text;
    if (lexer.accept("=")) relation += '=';
    model::Expression right = parse_expression(lexer);
    claim.comparisons.push_back(
        {fmt::format("{} {} {}", to_text(left), relation, to_text(right)), place, left, right, relation});
    left = std::move(right);
  } while (!lexer.peek().ends_statement());
}

class ClaimReader {
 public:
  ClaimReader(const TomlFile& file, const toml::table& table, const model::Definition& definition)
      : file_(file), table_(table), definition_(definition) {}

  Claim read() {
    file_.allow_only(table_, {"says",
                              "at",
                              "along",
                              "of",
                              "seeds",
                              "share",
                              "tolerance",
                              "differs",
                              "unchecked",
                              "status",
                              "composition",
                              "equals",
                              "holds",
                              "shape",
                              "peak",
                              "sequence",
                              "above_threshold",
                              "rank_abundance",
                              "mean_shape",
                              "mean_peak",
                              "mean_range",
                              "prove",
                              "recorded",
                              "complete",
                              "budget",
                              "equilibria",
                              "across",
                              "stable_states",
                              "cycles"});
    claim_.place = file_.place(table_);
    read_setting();
    read_names();
    read_numbers();
    check_consistency();
    return std::move(claim_);
  }

 private:
  std::string text(const char* key) const { return table_.contains(key) ? file_.string(*table_.get(key), key) : ""; }
  std::vector<std::string> texts(const char* key) const {
    return table_.contains(key) ? file_.strings(*table_.get(key), key) : std::vector<std::string>();
  }
  std::vector<TomlFile::Entry> entries(const char* key) const {
    return table_.contains(key) ? file_.entries(file_.table(*table_.get(key), key)) : std::vector<TomlFile::Entry>();
  }
  void demand(bool holds, const std::string& otherwise) const {
    if (!holds) refuse(claim_.place, otherwise);
  }

  void read_setting() {
    claim_.says = text("says");
    claim_.along = text("along");
    claim_.across = text("across");
    claim_.differs = text("differs");
    claim_.unchecked = text("unchecked");
    claim_.recorded = text("recorded");
    if (const toml::node* prove = table_.get("prove")) claim_.prove = file_.boolean(*prove, "prove");
    if (const toml::node* complete = table_.get("complete")) claim_.complete = file_.boolean(*complete, "complete");
    if (const toml::node* budget = table_.get("budget")) claim_.budget = file_.number(*budget, "budget");
    if (table_.contains("of")) claim_.of = text("of");
    if (const toml::node* at = table_.get("at"))
      claim_.at = read_assignments(file_, file_.table(*at, "at"), definition_);
    if (const toml::node* seeds = table_.get("seeds"))
      claim_.seeds = file_.integer(*seeds, "seeds", 1, most_claim_seeds);
    if (const toml::node* states = table_.get("stable_states"))
      claim_.stable_states = file_.integer(*states, "stable_states", 0, std::numeric_limits<int>::max());
    if (const toml::node* share = table_.get("share")) claim_.share = file_.number(*share, "share");
    if (const toml::node* tolerance = table_.get("tolerance")) claim_.tolerance = file_.number(*tolerance, "tolerance");
    if (const toml::node* cycles = table_.get("cycles")) claim_.cycles = file_.boolean(*cycles, "cycles");
    claim_.cycles = claim_.cycles || definition_.model->time() != nullptr;
    if (claim_.cycles && !claim_.tolerance) claim_.tolerance = claims::cycle_tolerance;
  }

  void read_names() {
    for (const std::string& name : texts("status")) {
      const std::vector<std::string> all{"stable", "invadable", "unstable", "neutral", "undecided"};
      claim_.statuses.push_back(
          static_cast<Status>(position_of(file_.place(*table_.get("status")), "status", name, all)));
    }
    claim_.compositions = texts("composition");
    claim_.lists_states = table_.contains("composition") && table_.get("composition")->is_array();
    claim_.sequence = texts("sequence");
    claim_.equilibria = texts("equilibria");
    claim_.above_threshold = local_names("above_threshold", {});
    claim_.rank_abundance =
        local_names("rank_abundance", {"flat", "geometric", "log-series", "lognormal", "broken-stick"});
  }

  /// The key holds either a table with the allowed names in each patch, or those for the whole region.
  std::vector<claims::LocalName> local_names(const char* key, const std::vector<std::string>& valid) const {
    std::vector<claims::LocalName> names;
    const toml::node* node = table_.get(key);
    if (node != nullptr && !node->is_table()) names.push_back({claims::LocalName::region, texts(key)});
    if (node != nullptr && node->is_table()) {
      for (const auto& [patch, value, place] : entries(key)) {
        names.push_back({position_of(place, "patch", patch, definition_.patches), file_.strings(*value, key)});
      }
    }
    for (const claims::LocalName& local : names) {
      for (const std::string& name : local.allowed) {
        if (!valid.empty()) position_of(file_.place(*node), "shape", name, valid);
      }
    }
    return names;
  }

  void read_numbers() {
    for (const auto& [left, right, place] : entries("equals")) {
      claim_.comparisons.push_back({left, place, model::parse_expression(left, place),
                                    model::parse_expression(file_.number_or_text(*right, quote(left)), place), "="});
    }
    for (const std::string& inequality : texts("holds"))
      read_inequality(inequality, file_.place(*table_.get("holds")), claim_);
    read_trends("shape", claims::Trend::Kind::shape);
    read_trends("peak", claims::Trend::Kind::peak);
    read_trends("mean_shape", claims::Trend::Kind::shape);
    read_trends("mean_peak", claims::Trend::Kind::peak);
    read_trends("mean_range", claims::Trend::Kind::range);
  }

  void read_trends(const char* key, claims::Trend::Kind kind) {
    for (const auto& [measure, value, place] : entries(key)) {
      claims::Trend trend{measure, place, model::parse_expression(measure, place), kind,
                          std::string_view(key).starts_with("mean_")};
      if (kind == claims::Trend::Kind::shape) {
        trend.shapes = file_.strings(*value, "a shape");
        for (const std::string& shape : trend.shapes) position_of(place, "shape", shape, community::curve_shapes());
      } else if (value->is_array() && value->as_array()->size() == 2) {
        trend.from = file_.number(value->as_array()->front(), "FROM");
        trend.to = file_.number(value->as_array()->back(), "TO");
      } else {
        refuse(place,
               fmt::format("give {} as [FROM, TO]", kind == claims::Trend::Kind::peak ? "a peak's place" : "a range"));
      }
      claim_.trends.push_back(std::move(trend));
    }
  }

  void check_consistency() const {
    const auto has_any = [&](std::initializer_list<const char*> keys) {
      return std::any_of(keys.begin(), keys.end(), [&](const char* key) { return !entries(key).empty(); });
    };
    const bool along = has_any({"shape", "peak", "mean_shape", "mean_peak"}) || !claim_.sequence.empty();
    const bool checks = along || claim_.prove || claim_.complete || claim_.stable_states ||
                        !claim_.equilibria.empty() || !claim_.trends.empty() || claim_.of || !claim_.statuses.empty() ||
                        !claim_.compositions.empty() || !claim_.comparisons.empty() ||
                        !claim_.above_threshold.empty() || !claim_.rank_abundance.empty();
    demand(checks == claim_.unchecked.empty(),
           "a claim needs either something to check, such as composition or equals, or 'unchecked' with the reason");
    demand(claim_.unchecked.empty() || claim_.differs.empty(), "a claim cannot both differ and be unchecked");
    demand(!table_.contains("recorded") || !claim_.recorded.empty(),
           "'recorded' needs the reason why the claim is no test");
    demand(claim_.recorded.empty() || (claim_.differs.empty() && claim_.unchecked.empty()),
           "a recorded claim cannot also differ or be unchecked");
    demand(!along || !claim_.along.empty(), "shape, peak and sequence need along = \"NAME=FROM:TO[:POINTS][:log]\"");
    demand(!claim_.of || (claim_.compositions.empty() && claim_.sequence.empty()),
           "'of' already gives the composition");
    demand(claim_.equilibria.empty() || claim_.of ||
               (claim_.compositions.empty() && claim_.sequence.empty() && claim_.statuses.empty() &&
                claim_.comparisons.empty() && claim_.trends.empty() && claim_.above_threshold.empty() &&
                claim_.rank_abundance.empty()),
           "beside 'equilibria', conditions on a state need 'of' to say which");
    demand(!claim_.cycles || (!claim_.prove && !claim_.complete && !claim_.of && claim_.equilibria.empty()),
           "prove, complete, of and equilibria cover equilibria only, and do not go with cycles or seasons");
    demand(!claim_.budget || (claim_.complete && *claim_.budget >= input_limits::least_budget &&
                              *claim_.budget <= input_limits::largest_budget),
           fmt::format("'budget' goes with complete = true, and is from {:f} to {:.0f} billion operations",
                       input_limits::least_budget, input_limits::largest_budget));
    demand(claim_.across.empty() || (!claim_.along.empty() && !has_any({"mean_shape", "mean_peak", "mean_range"})),
           "'across' is a second axis beside 'along', and does not go with a mean over seeds");
    demand(claim_.share > 0 && claim_.share <= 1 && (claim_.seeds > 0 || !table_.contains("share")),
           "'share' goes with 'seeds', and is above 0 and at most 1");
    demand(claim_.seeds > 0 || !has_any({"mean_shape", "mean_peak", "mean_range"}),
           "mean_shape, mean_peak and mean_range need 'seeds', over which the mean is taken");
    demand(claim_.tolerance.value_or(0) >= 0 && claim_.tolerance.value_or(0) < 1,
           "'tolerance' is relative: from 0 to below 1");
    const auto draws = [](const std::vector<model::Assignment>& list) {
      return std::any_of(list.begin(), list.end(),
                         [](const model::Assignment& assignment) { return assignment.draw != nullptr; });
    };
    demand(claim_.seeds == 0 || draws(claim_.at) || draws(definition_.assignments),
           "'seeds' needs a parameter that is drawn at random");
  }

  const TomlFile& file_;
  const toml::table& table_;
  const model::Definition& definition_;
  Claim claim_;
};

}  // namespace

std::vector<Claim> read_claims(const TomlFile& file, const model::Definition& definition) {
  std::vector<Claim> claims;
  for (const toml::table* table : file.sections("claim"))
    claims.push_back(ClaimReader(file, *table, definition).read());
  return claims;
}

}  // namespace metacoex::input

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "expr/graph.hpp"
#include "model/constraints/constraints.hpp"
#include "model/definition.hpp"
#include "model/entry.hpp"
#include "model/language/interactions.hpp"
#include "model/parameters/parameter_table.hpp"

namespace metacoex::model {

/// One density in a patch: a species or variable, or one member of an indexed one.
struct Member {
  std::string variable;  // N
  std::string member;    // S1, or empty
  std::string name;      // N[S1]
  std::string label;     // S1, or the name where that would clash
  bool is_species = false;
  Place equation;
  bool disperses = false;  // at a finite rate, somewhere
  bool is_signed = false;  // whether it may be negative; then its unknown is not its value (constraints.hpp)
};

/// Something that every patch sends: over a network, or into a total that all patches see.
struct Channel {
  static constexpr int total = -1;

  expr::Node sent = expr::no_node;
  int network = 0;
  int level = 0;  // 1 + the level of the channels whose arrivals `sent` uses
};

/// One element of a sparse matrix of partial derivatives.
struct Partial {
  int row, column;
  expr::Node node;
};

struct Output {
  std::string name;
  expr::Node node;
};

struct ParameterElement {
  std::string name, member;
  std::vector<expr::Node> nodes;  // by patch, or one for all
};

/// A member whose rate of leaving is infinite in some patches.
struct FastDispersal {
  int member = 0;
  int network = 0;
  std::vector<expr::Node> rates;  // by patch; zero where the rate is finite
  Place place;
};

class SupportTapeCache;
std::shared_ptr<SupportTapeCache> new_support_tape_cache();

/// A case as one expression graph. In each patch dx/dt = F(x, a), where a holds the channels' arrivals: the network's
/// weighted sums of what the patches send, G(x). An "entry" is a member in a patch.
struct Equations {
  int entries() const { return patches * static_cast<int>(members.size()); }
  bool has_seasons() const { return year != expr::no_node; }
  /// Whether an expression changes with the seasons.
  bool uses_time(expr::Node node) const;
  EntryNumbering numbering() const { return {static_cast<int>(members.size())}; }

  expr::Graph graph;
  int patches = 0;
  std::vector<Member> members;
  std::vector<expr::Node> rates;  // F
  std::vector<Channel> channels;
  std::vector<Partial> local;    // dF/dx
  std::vector<Partial> receive;  // dF/da, by member and channel
  std::vector<Partial> send;     // dG/dx, by channel and member
  Interactions interactions;
  std::vector<Output> outputs;
  std::vector<Network> networks;
  std::vector<FastDispersal> fast;
  std::vector<expr::Node> steps;  // the test of each `if` in the rates
  std::vector<StateBound> bounds;
  std::vector<ConservedTotal> totals;
  std::vector<expr::Node> written_rates;  // F before any total was stabilised; empty without totals
  /// With seasons, t = phase * year. The phase runs from 0 to 1, and is an input that follows those of the axes.
  expr::Node phase = expr::no_node;

  // These depend on the axes alone.
  expr::Node year = expr::no_node;               // the period of the seasons
  std::vector<std::vector<expr::Node>> columns;  // by patch
  std::vector<expr::Node> weights;               // of the networks
  std::vector<RangeCheck> checks;
  std::vector<ParameterElement> parameters;
  std::vector<std::string> axis_names;
  std::vector<double> axis_start;  // the axes' first values, at which it was decided which rates are infinite
  std::string file;
  std::vector<std::string> patch_names;
  std::shared_ptr<SupportTapeCache> support_tapes = new_support_tape_cache();
};

/// A parameter or element that an analysis varies, and a value that it takes.
struct Varied {
  std::string name;
  Place place;
  double start = 0;
};

/// With `only_patch`, the equations of that patch alone, cut off from the others.
Equations compile(const Definition& definition, const std::vector<Varied>& axes = {},
                  std::optional<int> only_patch = std::nullopt);

/// The phase of the seasons wherever one value must do, as in checking ranges. No formula is expected to single it out.
inline constexpr double generic_phase = 0.4142135623;

/// Rates of dispersal are evaluated with `stand_in_for_infinity` in place of inf. A rate above `huge_rate` then counts
/// as infinite. Both are tuned, and are powers of two so that multiplying by them is exact.
inline constexpr double stand_in_for_infinity = 0x1p300;
inline constexpr double huge_rate = 0x1p140;

}  // namespace metacoex::model

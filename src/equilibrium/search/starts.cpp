#include "equilibrium/search/starts.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace metacoex::equilibrium {
namespace {

// The densities of the starts. All are tuned.

// Starts with everything present. They come in rounds of three, and the rounds repeat.
constexpr int scattered_rounds = 8;
constexpr double first_scattered_level = 0.3;                     // in typical densities;
constexpr std::array<double, 2> scattered_level_ratios{0.1, 10};  // then these in turn, to a growing power
constexpr double even_spread = 0.01;                              // in log density; just enough to break a symmetry
constexpr int first_scattered_spread = 3;                         // in log density; each round adds 1

// Starts with a few species. The stable states that other starts miss mostly hold two to four.
constexpr std::array<int, 7> subset_sizes{2, 3, 2, 4, 3, 5, 8};
constexpr int least_species_for_subsets = 4;

// Pushes, in multiples of a typical density. An Allee threshold may lie above that density, while too high a start
// exhausts its own resource.
constexpr std::array<double, 5> push_multiples{3, 30, 10, 1e3, 1e5};
constexpr double residents_pushed_above = 10;  // only larger multiples are also applied to the residents

struct Push {
  enum class Kind { all_absent, one_absent, resident_up, resident_down };
  Kind kind;
  double multiple;
  int which = 0;  // the absent population, or the resident member
};

std::vector<Push> list_pushes(const AssessedEquilibrium<double>& assessed) {
  const model::Support& support = *assessed.state.support;
  std::vector<int> order(support.populations->absent.size());
  std::iota(order.begin(), order.end(), 0);
  // Those that come closest to invading go first, and those whose rate is NaN last.
  const auto closeness = [&](int i) { return std::fmax(assessed.assessment.growth[i].value, -infinity); };
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return closeness(a) > closeness(b); });
  std::vector<Push> pushes;
  for (const double multiple : push_multiples) {
    if (order.size() > 1) pushes.push_back({Push::Kind::all_absent, multiple});  // for partners that need each other
    for (const int i : order) pushes.push_back({Push::Kind::one_absent, multiple, i});
    for (int member = 0; member < count(support.has_member) && multiple > residents_pushed_above; ++member) {
      if (support.has_member[member] == 0) continue;
      pushes.push_back({Push::Kind::resident_up, multiple, member});
      pushes.push_back({Push::Kind::resident_down, multiple, member});
    }
  }
  return pushes;
}

}  // namespace

StartList scattered_starts(const model::Equations& equations, const DensityScales& scales, int most) {
  // In turn: every density at one multiple of its typical value; a random multiple for each member; one for each member
  // in each patch. Each round spans more decades, most of them below the typical density, since everything is present
  // at once.
  const auto make = [&](int start) {
    const int round = start / 3 % scattered_rounds;
    const double level =
        round == 0 ? first_scattered_level : std::pow(scattered_level_ratios[round % 2], (round + 1) / 2);
    const double spread = start % 3 == 0 ? even_spread : first_scattered_spread + round;
    std::vector<double> densities(equations.entries());
    for (int entry = 0; entry < count(densities); ++entry) {
      const double draw = start_draw(start, start % 3 == 1 ? equations.numbering().member_of(entry) : entry);
      densities[entry] = scales.of_entry(entry) * (start % 3 == 0 ? level : std::max(1.0, std::sqrt(level))) *
                         std::exp(spread * (draw - 0.5));
    }
    return Start{"everything present", std::move(densities), std::max(1.0, level) * std::exp(spread / 2), true};
  };
  return {most, make};
}

StartList lone_starts(const model::Equations& equations, const DensityScales& scales, int most) {
  std::vector<int> species;
  for (int member = 0; member < count(equations.members) && count(species) < most; ++member) {
    if (equations.members[member].is_species) species.push_back(member);
  }
  const auto make = [&, species](int start) {
    std::vector<double> densities(equations.entries());
    for (int entry = 0; entry < count(densities); ++entry) {
      const int member = equations.numbering().member_of(entry);
      if (member == species[start] || !equations.members[member].is_species) densities[entry] = scales.of_entry(entry);
    }
    return Start{"one species alone", std::move(densities)};
  };
  return {count(species), make};
}

StartList small_subset_starts(const model::Equations& equations, const DensityScales& scales, int first, int size) {
  std::vector<int> species;
  for (int member = 0; member < count(equations.members); ++member) {
    if (equations.members[member].is_species) species.push_back(member);
  }
  const auto make = [&, species, first](int number) {
    const int start = first + number;
    const int chosen = std::min(count(species), subset_sizes[start % count(subset_sizes)]);
    std::vector<int> order = species;
    std::vector<double> multiples;
    for (const model::Member& member : equations.members) multiples.push_back(member.is_species ? 0 : 1);
    for (int i = 0; i < chosen; ++i) {
      std::swap(order[i], order[i + static_cast<int>((start_draw(start, i) + 1) / 2 * (count(order) - i))]);
      multiples[order[i]] = std::exp(start_draw(start, count(order) + i)) / chosen;
    }
    std::vector<double> densities(equations.entries());
    for (int entry = 0; entry < count(densities); ++entry)
      densities[entry] = multiples[equations.numbering().member_of(entry)] * scales.of_entry(entry);
    return Start{"a few species", std::move(densities)};
  };
  return {count(species) < least_species_for_subsets ? 0 : size, make};
}

StartList push_starts(const System<double>& system, const DensityScales& scales,
                      const AssessedEquilibrium<double>& assessed, int most) {
  std::vector<Push> pushes = list_pushes(assessed);
  const int size = std::min(most, count(pushes));
  const auto make = [&system, &scales, state = assessed.state, pushes = std::move(pushes)](int number) {
    const auto [kind, multiple, which] = pushes[number];
    Start start{"a known state with one resident pushed up or down", {}, multiple};
    system.to_densities(state, start.densities);
    if (kind == Push::Kind::resident_up || kind == Push::Kind::resident_down) {
      const double factor = kind == Push::Kind::resident_up ? multiple : 1 / multiple;
      for (int patch = 0; patch < system.equations().patches; ++patch)
        start.densities[system.equations().numbering().entry(which, patch)] *= factor;
      return start;
    }
    const std::span<const Pattern> absent = state.support->populations->absent;
    const bool all = kind == Push::Kind::all_absent;
    start.kind = all ? "a known state with all absent populations pushed in"
                     : "a known state with one absent population pushed in";
    for (const Pattern& population : all ? absent : absent.subspan(which, 1)) {
      for (const Pattern::Site& site : population.sites)
        start.densities[site.entry] = multiple * scales.of_entry(site.entry);
    }
    return start;
  };
  return {size, make};
}

StartList mixed_starts(const System<double>& system, const AssessedEquilibria& states, int first, int size) {
  std::vector<State<double>> known;
  for (const AssessedEquilibrium<double>& assessed : states) known.push_back(assessed.state);
  const auto make = [&system, first, known = std::move(known)](int number) {
    const int start = first + number;
    const int patches = system.equations().patches;
    const model::EntryNumbering numbering = system.equations().numbering();
    std::uint64_t draws = 0;
    const auto share = [&] { return (start_draw(start, draws++) + 1) / 2; };
    const auto draw = [&](int choices) { return static_cast<int>(share() * choices); };
    std::vector<double> mixed;
    std::vector<double> second;
    system.to_densities(known[draw(count(known))], mixed);
    system.to_densities(known[draw(count(known))], second);
    // In turn: each patch from either state; the second state, shifted and perhaps mirrored; a blend of the first with
    // that.
    const int shift = start % 3 == 0 ? 0 : draw(patches);
    const int direction = start % 3 == 0 || draw(2) == 0 ? 1 : patches - 1;
    const double weight = share();
    for (int patch = 0; patch < patches; ++patch) {
      const double part = start % 3 == 0 ? draw(2) : start % 3 == 1 ? 1 : weight;
      const auto from = static_cast<int>((static_cast<long>(patch) * direction + shift) % patches);
      for (int member = 0; member < numbering.members; ++member) {
        double& density = mixed[numbering.entry(member, patch)];
        density = (1 - part) * density + part * second[numbering.entry(member, from)];
      }
    }
    return Start{"a mixture or mirror image of the states found", std::move(mixed)};
  };
  return {size, make};
}

}  // namespace metacoex::equilibrium

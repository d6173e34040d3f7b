#pragma once

// Seeded random models. Each is written twice: as a case for metacoex, and as C++ for the oracle.

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace metacoex::trials {

/// The parameters that trials vary. `s` and `g` are factors near 1, whose meaning depends on the family.
struct Parameters {
  double s = 1;
  double g = 1;
  double d = 0;  // the rate at which every member leaves a patch, for any of the others
};

struct RandomModel {
  struct Member {
    std::string name;
    bool is_species = true;
  };

  int patches = 1;
  std::vector<Member> members;
  std::string text;  // of the case
  /// The rates in one patch, without dispersal.
  std::function<void(const Parameters& at, int patch, const double* x, double* rates)> local_rates;
  double total = 0;  // if above 0, all densities together add up to g times this
};

struct Family {
  std::string_view name;
  RandomModel (*draw)(unsigned seed);
};

std::span<const Family> families();

/// 6 to 10 Lotka-Volterra competitors in 2 or 3 patches.
RandomModel competitors_in_patches(unsigned seed);

}  // namespace metacoex::trials

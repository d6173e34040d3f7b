// At what consumer dispersal does the generalist appear? Run it on cases/haegeman-loreau-2014/fig2d.toml.
#include <iostream>

#include "metacoex/metacoex.hpp"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: generalist CASE\n";
    return 2;
  }
  try {
    metacoex::Case landscape = metacoex::read_case(argv[1]);
    for (const double alpha : {1.0, 10.0}) {
      for (const metacoex::Equilibrium& state : metacoex::solve(landscape.set("alpha", alpha)).equilibria) {
        std::cout << "alpha = " << alpha << ": " << state.summary.composition << " is "
                  << to_string(state.summary.status) << ", return time " << -1 / state.summary.eigen_re << '\n';
      }
    }
  } catch (const metacoex::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}

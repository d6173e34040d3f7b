#pragma once

#include <optional>

#include "cycle/field/fields.hpp"
#include "cycle/orbit/mesh.hpp"
#include "cycle/stability/assessed_cycle.hpp"

namespace metacoex::cycle {

/// A converged orbit, with what is known of it on its own mesh.
struct Solved {
  Orbit orbit;
  Floquet floquet{};
  std::vector<Variation> tangents{};  // as in `Linearisation`
};

/// Converges to periodic orbits, adapts their meshes, and decides their stability.
class CycleSolver {
 public:
  explicit CycleSolver(model::ModelAtParameters& model) : fields(model) {}

  const model::Equations& equations() const { return fields.model.equations(); }

  /// Converges from the guess in `solved.orbit`, on its mesh unless its switches change, and finds the multipliers. The
  /// conditions move to any new mesh.
  Correction correct(Solved& solved, Freedom& freedom);
  /// The same, and adapts the mesh to the solution.
  Correction settle(Solved& solved, Freedom& freedom);
  /// The same at fixed parameters. An orbit that runs round several times is cut to its least period.
  std::optional<Solved> settle(Orbit guess);

  /// Solves again on ever finer meshes until two agree, and gives the verdict. Nothing if the orbit leaves a declared
  /// range, or is lost. `expected` is a guess of the result's `refinement`.
  std::optional<AssessedCycle> assess(Solved solved, Variation expected = {});
  /// Converges from the guess and assesses the result.
  std::optional<AssessedCycle> solve(Orbit guess);

  /// The same orbit at the model's present parameters, as a guess. Nothing if its support is no support there.
  std::optional<Orbit> at_present_parameters(Orbit orbit);
  /// The model's axes, without the phase of the seasons.
  std::vector<double> present_axes() const;

  Fields fields;
  FieldValues values{1};
  StageEquations stages;
  Collocation collocation{stages};

 private:
  Correction converge(Orbit& orbit, Freedom& freedom);
  Correction converge_with_switches(Orbit& orbit, Freedom& freedom, Switches first);
  Correction analyse(Solved& solved);

  Linearisation linearisation_;
};

/// The most intervals that a mesh may have. It bounds the memory, which grows as the square of the unknowns.
int most_intervals(const Orbit& orbit);

}  // namespace metacoex::cycle

#include <gtest/gtest.h>

#include "support/cases.hpp"
#include "support/consumer_resource.hpp"
#include "support/dense.hpp"
#include "support/paper_models.hpp"
#include "support/region_check.hpp"

namespace metacoex::testing {
namespace {

ConsumerResource small_community(Draws& draws, bool biotic) {
  const int patches = draws.integer(2, 5);
  return {biotic, draws.matrix(draws.integer(2, 8), patches, 0, 4), draws.vector(patches, 0.2, 3),
          draws.log_uniform(1e-3, 1e3), draws.log_uniform(1e-3, 1e3)};
}

TEST(AgainstCvode, SolveFindsWhereIntegrationEnds) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Draws draws(seed);
    const ConsumerResource model = small_community(draws, seed % 2 == 0);
    const Equilibrium state = only_state(parse_case(model.case_text()));
    ASSERT_EQ(state.summary.status, Status::stable);
    const std::vector<double> found = flat_densities(state);
    std::vector<double> x = model.start();
    ASSERT_TRUE(integrate_carefully(model.ode(), x));
    for (std::size_t i = 0; i < x.size(); ++i) EXPECT_NEAR(found[i], x[i], 1e-6);

    linalg::Matrix<double> jacobian(count(x));
    model.ode().jacobian(found.data(), jacobian[0]);
    EXPECT_NEAR(state.summary.eigen_re, eigen_rightmost(jacobian).real(), 1e-9);
    EXPECT_NEAR(state.summary.eigen_im, eigen_rightmost(jacobian).imag(), 1e-9);
  }
}

// Near some swaps two states are stable at once, in a strip about 0.3% wide.
TEST(AgainstCvode, BothStatesOfAThinBistableStripAttract) {
  const Case source = random_community(18).set("alpha", 3.07).set("beta", 1.2726);
  const Solution solution = solve(source);
  ASSERT_EQ(verdicts(solution.equilibria), "stable 1+6+13+17; stable 2+6+13+17");
  ConsumerResource model{true, {}, {}, 3.07, 1.2726};
  for (const Description::Parameter& parameter : solution.description.parameters) {
    if (parameter.name == "c") model.c.push_back(parameter.values);
    if (parameter.name == "B") model.fertility = parameter.values;
  }
  for (const Equilibrium& state : solution.equilibria) {
    const std::vector<double> found = flat_densities(state);
    linalg::Matrix<double> jacobian(count(found));
    model.ode().jacobian(found.data(), jacobian[0]);
    EXPECT_NEAR(eigen_rightmost(jacobian).real(), state.summary.eigen_re, 1e-11);
    std::vector<double> rest = found;
    ASSERT_TRUE(integrate_carefully(model.ode(), rest));
    for (int i = 0; i < count(rest); ++i) EXPECT_NEAR(rest[i], found[i], 1e-5);
  }
}

/// Integration from a random start must end at one of the stable states, and return to each after a disturbance.
/// Where there is none, it must not come to rest.
void expect_agreement(PaperModel (*random_model)(Draws&)) {
  for (unsigned seed = 0; seed < 25; ++seed) {
    SCOPED_TRACE(seed);
    Draws draws(seed);
    const PaperModel model = random_model(draws);
    const auto rests_at = [](const std::vector<double>& x, const Equilibrium& state) {
      const std::vector<double> found = flat_densities(state);
      return std::equal(x.begin(), x.end(), found.begin(), [](double a, double b) { return std::abs(a - b) < 1e-6; });
    };
    std::vector<double> rest = model.start;
    const std::vector<Equilibrium> states = solve(parse_case(model.case_text)).equilibria;
    const bool cycles = states[0].summary.status == Status::unstable;
    ASSERT_EQ(integrate_carefully(model.ode, rest), !cycles);
    if (cycles) continue;
    int reached = 0;
    for (const Equilibrium& state : states) {
      ASSERT_EQ(state.summary.status, Status::stable);
      reached += rests_at(rest, state) ? 1 : 0;
      std::vector<double> disturbed = flat_densities(state);
      for (double& density : disturbed) density *= draws.uniform(0.999, 1.001);
      EXPECT_TRUE(integrate_carefully(model.ode, disturbed) && rests_at(disturbed, state));
    }
    EXPECT_EQ(reached, 1);
  }
}

TEST(AgainstCvode, LotkaVolterra) { expect_agreement(random_lotka_volterra); }
TEST(AgainstCvode, Lottery) { expect_agreement(random_lottery); }
TEST(AgainstCvode, EssentialResources) { expect_agreement(random_essential_resources); }
TEST(AgainstCvode, Exploitative) { expect_agreement(random_exploitative); }
TEST(AgainstCvode, Apparent) { expect_agreement(random_apparent); }

TEST(AgainstCvode, MapsAreStableThroughoutAndAgree) {
  const Axis x{"alpha", 1e-3, 1e3, 25, true};
  const Axis y{"beta", 1e-3, 1e3, 25, true};
  for (unsigned seed = 100; seed < 112; ++seed) {
    SCOPED_TRACE(seed);
    Draws draws(seed);
    ConsumerResource model = small_community(draws, seed % 2 == 0);
    const CoexistenceMap plane = map(parse_case(model.case_text()), x, y);
    for (std::size_t i = 0; i < plane.cells.size(); ++i) {
      const MapCell& cell = plane.cells[i];
      ASSERT_EQ(cell.states.size(), 1);
      ASSERT_EQ(cell.states[0].status, Status::stable);
      if (i % 67 != 0) continue;
      model.alpha = cell.x;
      model.beta = cell.y;
      std::vector<double> rest = model.start();
      ASSERT_TRUE(integrate_carefully(model.ode(), rest));
      for (std::size_t species = 0; species < model.c.size(); ++species) {
        double total = 0;
        for (std::size_t entry = species; entry < rest.size(); entry += model.c.size() + 1) total += rest[entry];
        EXPECT_NEAR(cell.states[0].mean_densities[species] * count(model.fertility), total, 1e-5);
      }
    }
  }
}

}  // namespace
}  // namespace metacoex::testing

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "equilibrium/fixture.hpp"
#include "equilibrium/search/enumeration.hpp"
#include "equilibrium/search/grid.hpp"

namespace metacoex::equilibrium::fixture {
namespace {

AssemblyOutcome assemble_from_empty(Problem& problem, State<double>& state, const Mask& allowed = {}) {
  state = problem.state(std::vector<double>(problem.model.equations().entries(), 0));
  EXPECT_TRUE(problem.solver.newton.correct(state));
  Assessment<double> assessment;
  return problem.solver.assemble_within(allowed, state, assessment);
}

/// The equilibria must have these densities, in this order.
void expect_densities(const Problem& problem, const AssessedEquilibria& equilibria,
                      const std::vector<std::vector<double>>& expected) {
  ASSERT_EQ(equilibria.size(), expected.size());
  for (int i = 0; i < count(expected); ++i) {
    const std::vector<double> found = problem.densities(equilibria[i].state);
    for (int entry = 0; entry < count(found); ++entry) EXPECT_NEAR(found[entry], expected[i][entry], 1e-12) << i;
  }
}

TEST(Assembly, TheLowestResourceRequirementWins) {
  // R* is 1/2 for the fast species and 1/4 for the slow one, which then has density 3.
  Problem problem(testing::typed(R"(
    variable R
    species fast, slow
    dR/dt = 1 - R - R*(fast + slow)
    dfast/dt = fast*(4*R - 2)
    dslow/dt = slow*(R - 0.25))"));
  Recorder recorder;
  State<double> state;
  ASSERT_EQ(assemble_from_empty(problem, state), AssemblyOutcome::uninvadable);
  expect_densities(problem, {{state, {}}}, {{0.25, 0, 3}});
  EXPECT_TRUE(recorder.has_traced("assembly: fast invades R = 1 at rate 2\n")) << recorder.trace;
  EXPECT_TRUE(recorder.has_traced("assembly: slow invades R = 0.5, fast = 1 at rate 0.25\n")) << recorder.trace;

  ASSERT_EQ(assemble_from_empty(problem, state, {1, 1, 0}), AssemblyOutcome::uninvadable);
  expect_densities(problem, {{state, {}}}, {{0.5, 1, 0}});
}

TEST(Assembly, NamesTheCauseOfAFailure) {
  State<double> state;
  Problem unbounded(one_species("x"));
  EXPECT_EQ(assemble_from_empty(unbounded, state), AssemblyOutcome::no_convergence);
  // In May and Leonard's rock-paper-scissors, each species alone is replaced by the next.
  Problem circle(testing::typed(R"(
    species x, y, z
    dx/dt = x*(1 - x - 0.5*y - 3*z)
    dy/dt = y*(1 - y - 0.5*z - 3*x)
    dz/dt = z*(1 - z - 0.5*x - 3*y))"));
  EXPECT_EQ(assemble_from_empty(circle, state), AssemblyOutcome::cycle);
}

TEST(Assembly, AnInoculumHasTheEffectAskedForInAnyUnit) {
  for (const double capacity : {1e-20, 1.0, 1e20}) {
    Problem problem(one_species(fmt::format("x*(1 - x/{})", capacity)));
    const State<double> empty = problem.state({0});
    const Pattern& population = problem.model.structure().populations(*empty.support).absent.at(0);
    const double effect =
        problem.solver.inoculum.amount_with_effect(empty, population, std::vector{1.0}, 0.5) / capacity;
    EXPECT_GT(effect, 0.5 / 1.25);
    EXPECT_LT(effect, 0.5 * 1.25);
  }
}

TEST(Search, FindsAStateThatNoInvasionReaches) {
  Problem problem(one_species("x*(x - 300)*(1000 - x)"));
  AssessedEquilibria answers;
  Search(problem.solver, {}).run(answers);
  sort_equilibria(answers, 1);
  expect_densities(problem, answers, {{0}, {1000}});
}

TEST(Search, FindsBothPriorityEffectsAndTracesEachStart) {
  Problem problem(competition(2, 3));
  Recorder recorder;
  AssessedEquilibria answers;
  const SearchRecord record = Search(problem.solver, {}).run(answers);
  sort_equilibria(answers, 2);
  expect_densities(problem, answers, {{1, 0}, {0, 1}});
  for (int start = 1; start <= record.starts; ++start)
    EXPECT_TRUE(recorder.has_traced(fmt::format("search: start {}: ", start)));
  EXPECT_TRUE(recorder.has_traced("verdict: y = 1 is stable, and is kept\n"));
}

TEST(Search, ReportsProgressAndCanBeCancelled) {
  Problem problem(competition(2, 3));
  Recorder recorder;
  Search search(problem.solver, {}, {.structured_enclosure_work = 0});
  AssessedEquilibria answers;
  const SearchRecord record = search.run(answers);
  const auto reports_of = [&](std::string_view unit) {
    return std::count_if(recorder.progress.begin(), recorder.progress.end(),
                         [&](const Progress& one) { return one.unit == unit; });
  };
  EXPECT_EQ(reports_of("starts"), record.starts);
  EXPECT_EQ(reports_of("subsets"), 4);
  recorder.cancel = true;
  EXPECT_THROW(search.run(answers), Cancelled);
}

TEST(Search, SaysWhenItsBudgetEndsWhileStartsStillFindStates) {
  // Each of 7 patches is empty or full, so there are 128 stable states.
  Problem problem(testing::typed("species x\ndx/dt = x*(1 - x)*(x - 0.4)\ndisperse x at 0.001", 7));
  const auto record_with = [&](int further_starts) {
    AssessedEquilibria answers;
    SearchOptions options{.subsets = 0, .further_starts = further_starts, .plain_enclosure_work = 0};
    const SearchRecord record = Search(problem.solver, {}, options).run(answers);
    EXPECT_EQ(answers.size() == 128, !record.was_still_finding);
    return record;
  };
  EXPECT_TRUE(record_with(15).was_still_finding);
  EXPECT_FALSE(record_with(10'000).was_still_finding);
}

TEST(Enumeration, ListsTheFourEquilibriaOfCompetitionAndWhereInvasionsLead) {
  Problem problem(competition(0.5, 0.25));
  Search search(problem.solver, {});
  const EquilibriumList list = enumerate_equilibria(search, {});
  expect_densities(problem, list.equilibria, {{0, 0}, {1, 0}, {0, 1}, {4.0 / 7, 6.0 / 7}});
  std::string edges;
  for (const EquilibriumList::Edge& edge : list.edges) edges += fmt::format("{}>{} ", edge.from, edge.to);
  EXPECT_EQ(edges, "0>1 0>2 1>3 2>3 ");
}

TEST(Enumeration, FindsEveryRootOnOneSupport) {
  Problem problem(one_species("x*(1 - x)*(2 - x)*(3 - x)*(4 - x)*(5 - x)"));
  Search search(problem.solver, {});
  const EquilibriumList list = enumerate_equilibria(search, {});
  expect_densities(problem, list.equilibria, {{0}, {5}, {4}, {3}, {2}, {1}});
  for (int i = 1; i < count(list.equilibria); ++i)
    EXPECT_EQ(list.equilibria[i].assessment.status, i % 2 == 1 ? Status::stable : Status::unstable);
}

TEST(GridSolver, EveryCellOfTheCompetitionPlaneHasItsClosedForm) {
  Problem problem(competition(0.5, 0.5), {{"a", {"a"}, 0.5}, {"b", {"b"}, 0.5}});
  Search search(problem.solver, {});
  const std::vector<double> values{0.15, 0.35, 0.55, 0.75, 0.95, 1.15, 1.35, 1.55, 1.75};
  GridResult grid = solve_grid(search, values, values, {2, {}});
  EXPECT_LT(grid.searched_cells, count(grid.cells) / 2);  // so most states were carried from cell to cell
  for (int cell = 0; cell < count(grid.cells); ++cell) {
    const double a = values[cell % count(values)];
    const double b = values[cell / count(values)];
    SCOPED_TRACE(fmt::format("a = {}, b = {}", a, b));
    std::vector<std::vector<double>> expected;
    if (b > 1) expected.push_back({1, 0});
    if (a > 1) expected.push_back({0, 1});
    if (a < 1 && b < 1) expected.push_back({(1 - a) / (1 - a * b), (1 - b) / (1 - a * b)});
    sort_equilibria(grid.cells[cell], 2);
    expect_densities(problem, grid.cells[cell], expected);
  }
  Recorder recorder;
  recorder.cancel = true;
  EXPECT_THROW(solve_grid(search, values, values, {2, {}}), Cancelled);
}

}  // namespace
}  // namespace metacoex::equilibrium::fixture

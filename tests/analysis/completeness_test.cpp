#include "analysis/context/completeness.hpp"

#include <gtest/gtest.h>

#include "equilibrium/search/enumeration.hpp"
#include "support/cases.hpp"
#include "support/exact_equilibria.hpp"
#include "support/workspace.hpp"

namespace metacoex {
namespace {

using testing::compositions;
using testing::typed;

Completeness verdict_of(const Solution& solution) { return solution.completeness.value_or(Completeness{}); }

analysis::ContextOptions with_proof_of_completeness() {
  analysis::ContextOptions options;
  options.ask_for_completeness(1);
  return options;
}

/// With the awkward root at 1e30, at 1e-30, on a kink, and 1e-7 from another; and the number of equilibria.
std::vector<std::pair<Case, std::size_t>> awkward_cases() {
  return {{typed("species N\ndN/dt = N*(1 - N)*(1 - N/1e15)*(1 - N/1e30)"), 4},
          {typed("species N\ndN/dt = N*(1e-30 - N)*(1e-15 - N)*(1 - N)"), 4},
          {typed("species N\ndN/dt = N*(N - 0.2)*min(1 - N, 3 - 3*N)"), 3},
          {typed("species N\ndN/dt = N*(1 - N)*(1.0000001 - N)*(1.0000002 - N)"), 4},
          {testing::fig2d(), 6}};
}

TEST(Completeness, AListThatLacksAnyOneEquilibriumIsNotComplete) {
  for (const auto& [source, number] : awkward_cases()) {
    analysis::AnalysisContext context(source, {}, with_proof_of_completeness());
    const equilibrium::AssessedEquilibria all = enumerate_equilibria(context.search, {}).equilibria;
    ASSERT_EQ(all.size(), number);
    EXPECT_TRUE(context.completeness_of(all).value_or(Completeness{}).complete);
    for (int withheld = 0; withheld < count(all); ++withheld) {
      equilibrium::AssessedEquilibria rest = all;
      rest.erase(rest.begin() + withheld);
      const Completeness verdict = context.completeness_of(rest).value_or(Completeness{});
      EXPECT_FALSE(verdict.complete);
      EXPECT_EQ(verdict.unsettled.size(), 1U);
    }
  }
}

TEST(Completeness, AStableStateThatIsWithheldFromTheSearchIsMissedAndPutBack) {
  for (const auto& [source, number] : awkward_cases()) {
    analysis::AnalysisContext context(source, {}, with_proof_of_completeness());
    equilibrium::AssessedEquilibria all;
    context.search.run(all);
    ASSERT_TRUE(context.complete_stable_states(all).value_or(Completeness{}).complete);
    ASSERT_EQ(all.size(), number == 6 ? 1U : 2U);
    for (int withheld = 0; withheld < count(all); ++withheld) {
      equilibrium::AssessedEquilibria rest = all;
      rest.erase(rest.begin() + withheld);
      EXPECT_FALSE(context.completeness_of(rest)
                       .value_or(Completeness{.complete = true, .reason = "", .unsettled = {}})
                       .complete);
      EXPECT_TRUE(context.complete_stable_states(rest).value_or(Completeness{}).complete);
      EXPECT_EQ(rest.size(), all.size());
    }
  }
}

TEST(Completeness, OneAssemblyIsEnoughOfASearch) {
  const Solution solution = solve(typed("species N\ndN/dt = N*(1 - N)*(N - 0.3)"), {.search = 0, .complete = true});
  EXPECT_EQ(testing::verdicts(solution.equilibria), "stable none; stable N");
  EXPECT_TRUE(verdict_of(solution).complete);
}

TEST(Completeness, ListsWhatTryingAllSubsetsAndLimitingResourcesGives) {
  for (unsigned seed = 1; seed <= 6; ++seed) {
    for (const testing::ExactCommunity& exact :
         {testing::exact_competitors(seed, 11, 11), testing::exact_algae(seed, 4, 4)}) {
      const Case source = parse_case(exact.text);
      const InvasionGraph graph = equilibria(source, {.complete = true});
      EXPECT_TRUE(verdict_of(graph).complete) << verdict_of(graph).reason;
      EXPECT_EQ(compositions(graph.equilibria), exact.equilibria);
      EXPECT_EQ(compositions(equilibria(source).equilibria), exact.equilibria);
      EXPECT_EQ(compositions(solve(source).equilibria, true), exact.stable);
      EXPECT_TRUE(verdict_of(solve(source, {.complete = true})).complete);
    }
  }
}

TEST(Completeness, SweepsAndMapsHaveTheStatesThatAreProvedAtEachPoint) {
  const Axis x{"K[1]", 0.6, 1.6, 11};
  const Axis y{"K[2]", 0.6, 1.6, 11};
  const auto stable_in = [](const std::vector<Summary>& states) {
    std::vector<Equilibrium> equilibria;
    for (const Summary& state : states) equilibria.push_back({state, {}, {}, {}});
    return compositions(equilibria, true);
  };
  int alternatives = 0;
  for (unsigned seed = 1; seed <= 4; ++seed) {
    const Case source = parse_case(testing::exact_competitors(seed, 13, 0).text);
    const auto proved_at = [&](const Case& point) {
      const Solution solution = solve(point, {.threads = 1, .complete = true});
      alternatives += solution.equilibria.size() > 1 ? 1 : 0;
      return compositions(solution.equilibria, true);
    };
    for (const SweepPoint& point : sweep(source, x).points)
      EXPECT_EQ(stable_in(point.states), proved_at(Case(source).set(x.name, point.x))) << seed << " at " << point.x;
    for (const auto& cell : map(source, x, y).cells)
      EXPECT_EQ(stable_in(cell.states), proved_at(Case(source).set(x.name, cell.x).set(y.name, cell.y))) << seed;
  }
  EXPECT_GT(alternatives, 100);
}

TEST(Completeness, HoldsAtZeroAndInfiniteDispersal) {
  // Without dispersal, a patch is empty, or has its resource alone or with a consumer that can live on it: 4 in each.
  const InvasionGraph apart = equilibria(testing::fig2d().set("alpha", 0).set("beta", 0), {.complete = true});
  EXPECT_TRUE(verdict_of(apart).complete);
  EXPECT_EQ(apart.equilibria.size(), 16U);
  const InvasionGraph mixed =
      equilibria(testing::fig2d().set("alpha", infinity).set("beta", infinity), {.complete = true});
  EXPECT_TRUE(verdict_of(mixed).complete);
  EXPECT_EQ(compositions(mixed.equilibria), (std::vector<std::string>{"G", "S1", "S2", "none", "none"}));
}

TEST(Completeness, KeepsToTotalsRangesAndSignedVariables) {
  const InvasionGraph closed = equilibria(
      typed("species I\nvariable S\ndS/dt = I - 2*S*I\ndI/dt = 2*S*I - I\nconserve S + I = 1"), {.complete = true});
  EXPECT_TRUE(verdict_of(closed).complete);
  EXPECT_EQ(testing::verdicts(closed.equilibria), "invadable none; stable I");
  const InvasionGraph ranged =
      equilibria(typed("variable z in (-inf, 1.5]\ndz/dt = z*(z + 1)*(2 - z)"), {.complete = true});
  EXPECT_TRUE(verdict_of(ranged).complete);
  EXPECT_EQ(ranged.equilibria.size(), 2U);
}

TEST(Completeness, ProvesAnInvasionWhereThereIsNoJacobian) {
  const std::string sexes =
      "species F, M\nparameter b\ndF/dt = b*F*M/(F + M) - 0.3*F - F*(F + M)\n"
      "dM/dt = b*F*M/(F + M) - 0.5*M - M*(F + M)\ndisperse F at 0.2\ndisperse M at 1";
  for (const Case& source :
       {typed(sexes, 2, "b = [0.9, 1.2]"), typed("species N\ndN/dt = N*log(2/N)\ndisperse N at 1", 2),
        typed("species R, C\ndR/dt = R*(1 - R) - 0.5*R*C/(R + C)\ndC/dt = C*(R/(R + C) - 0.5)")}) {
    const Completeness verdict = verdict_of(solve(source, {.complete = true}));
    EXPECT_TRUE(verdict.complete) << verdict.reason;
  }
  // The two sexes grow if b > 0.3 + 0.5.
  for (const double births : {0.79, 0.81}) {
    const proof::Enumerator enumerator(model::compile(model::Definition::of(typed(sexes, 2).set("b", births))));
    EXPECT_EQ(enumerator.proves_invasion({}, proof::DensityBox(4), {0, 1, 2, 3}), births > 0.8);
  }
}

TEST(Completeness, AContinuumIsANoThatNamesItsSupportAndBox) {
  const Case source =
      typed("species A, B, C\ndA/dt = A*(1 - A - B - C)\ndB/dt = B*(1 - A - B - C)\ndC/dt = C*(2 - A - B - C)");
  const Completeness verdict = verdict_of(equilibria(source, {.complete = true}));
  EXPECT_FALSE(verdict.complete);
  EXPECT_TRUE(verdict.reason.starts_with("With A+B, ")) << verdict.reason;
  ASSERT_EQ(verdict.unsettled.size(), 1U);
  EXPECT_TRUE(verdict.unsettled[0].densities[0][0].lower <= 0 && verdict.unsettled[0].densities[0][0].upper >= 1);
  EXPECT_EQ(verdict.unsettled[0].densities[2][0].upper, 0);
  EXPECT_TRUE(verdict_of(solve(source, {.complete = true})).complete);  // since C invades all of it
}

TEST(Completeness, ASmallBudgetIsANoThatSaysWhatIsLeft) {
  const Case source = parse_case(testing::exact_competitors(1, 18, 0).text);
  const Completeness verdict = verdict_of(solve(source, {.complete = true, .budget = 0.002}));
  EXPECT_FALSE(verdict.complete);
  EXPECT_NE(verdict.reason.find("or more populations"), std::string::npos) << verdict.reason;
  EXPECT_NE(verdict.reason.find("'budget'"), std::string::npos);
  EXPECT_TRUE(verdict_of(solve(source, {.complete = true, .budget = 0.2})).complete);
}

TEST(Completeness, TheCommandWritesTheSameTablesWithAnyThreads) {
  const testing::Workspace workspace;
  workspace.write("case.toml", testing::exact_algae(2, 5, 5).text);
  for (const std::string budget : {"0.0005", "20"}) {
    const std::string question = "equilibria case.toml --complete --format json --budget " + budget;
    const testing::ProgramRun one = workspace.run(question + " --threads 1");
    EXPECT_EQ(one.status, 0) << one.error;
    EXPECT_EQ(one.out, workspace.run(question + " --threads 3").out);
    const std::string table =
        workspace.run("equilibria case.toml --complete --format csv --table completeness --budget " + budget).out;
    EXPECT_TRUE(table.starts_with(budget == "20" ? "complete,reason\nyes," : "complete,reason\nno,")) << table;
  }
  EXPECT_EQ(workspace.run("solve case.toml --budget 3").status, 2);
}

TEST(Completeness, AClaimCanDemandIt) {
  const auto verdict = [](const std::string& effect, const std::string& claim) {
    const std::string equations = "species A, B\nparameter q, k = 1\ndA/dt = A*(k - A - q*B)\ndB/dt = B*(1 - B - q*A)";
    return verify({typed(equations, 1, "q = " + effect + "\n[[claim]]\nsays = 'x'\ncomplete = true\n" + claim)})
        .claims.at(0)
        .verdict;
  };
  EXPECT_EQ(verdict("0.5", "composition = ['A+B']"), Verdict::holds);
  EXPECT_EQ(verdict("0.5", "along = 'q=0:0.9:4'\ncomposition = 'A+B'"), Verdict::holds);
  EXPECT_EQ(verdict("2", "composition = ['A']"), Verdict::fails);
  EXPECT_EQ(verdict("2", "equilibria = ['none', 'A', 'B', 'B+A']"), Verdict::holds);
  EXPECT_EQ(verdict("2", "equilibria = ['none', 'A', 'B']"), Verdict::fails);
  EXPECT_EQ(verdict("2", "stable_states = 2"), Verdict::holds);
  EXPECT_EQ(verdict("2", "stable_states = 1"), Verdict::fails);
  EXPECT_EQ(verdict("0", "along = 'q=0.2:0.4:3'\nacross = 'k=1:2:3'\nstable_states = 1"), Verdict::holds);
  EXPECT_EQ(verdict("0", "along = 'q=0.2:0.4:3'\nacross = 'k=1:3:3'\ncomposition = 'A+B'"),
            Verdict::fails);  // if q k > 1
  EXPECT_EQ(verdict("1", "composition = 'A+B'"), Verdict::undecided);
  EXPECT_NE(testing::refusal([&] { verdict("2", "budget = 0"); }).find("'budget' goes with"), std::string::npos);
}

}  // namespace
}  // namespace metacoex

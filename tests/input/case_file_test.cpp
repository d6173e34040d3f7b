#include <gtest/gtest.h>

#include "support/cases.hpp"
#include "support/workspace.hpp"

namespace metacoex::testing {
namespace {

/// Each density settles at its `p`, which shows how values were read. [parameters] is line 11.
std::string showing(const std::string& parameters) {
  return "equations = '''\nindex i in s\nvariable x[i]\nparameter p[i] in [0, inf), q[i] = 1\nparameter r = 2\n"
         "dx[i]/dt = p[i] - x[i]'''\npatches = ['north', 'south', 'far east']\n\n[sets]\ns = ['A', "
         "'B']\n[parameters]\n" +
         parameters;
}

std::vector<double> values(const Case& source) {
  std::vector<double> found;
  const Equilibrium state = only_state(source);
  for (const auto& member : state.densities) found.insert(found.end(), member.begin(), member.end());
  return found;
}

void expect_values(const Case& source, const std::vector<double>& expected) {
  const std::vector<double> found = values(source);
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) EXPECT_NEAR(found[i], expected[i], 1e-14) << "value " << i;
}

TEST(CaseFile, AMissingAxisRepeatsTheValue) {
  expect_values(parse_case(showing("p = 4")), {4, 4, 4, 4, 4, 4});
  expect_values(parse_case(showing("p = [1, 2]")), {1, 1, 1, 2, 2, 2});
  expect_values(parse_case(showing("p = [[1, 2, 3], 7]")), {1, 2, 3, 7, 7, 7});
}

TEST(CaseFile, ValuesMayUseOtherParameters) {
  expect_values(parse_case(showing("p = ['2*h', 'r*q[A]']\nh = [1, 2, 3]\nq = [5, 6]")), {2, 4, 6, 10, 10, 10});
  expect_values(parse_case(showing("p = 'q*r'\nq = [5, 6]\nr = [1, 2, 3]")), {5, 10, 15, 6, 12, 18});
  expect_values(parse_case(showing("p = 'r/mean(r) + r@north'\nr = [1, 2, 3]")), {1.5, 2, 2.5, 1.5, 2, 2.5});
  expect_values(parse_case(showing("'p[B]@south' = 'p[B]@north + 1'\np = 1")), {1, 1, 1, 1, 2, 1});
}

TEST(CaseFile, SettingsOverrideElementsInOrder) {
  Case source = parse_case(showing("p = 'h'\nh = 1"));
  expect_values(Case(source).set("h", 3), {3, 3, 3, 3, 3, 3});
  expect_values(Case(source).set("p[B]", "2*z").set("z", 4).set("p@far east", 0.5), {1, 1, 0.5, 8, 8, 0.5});
  expect_values(Case(source).set("p[A]@south", 9).set("p", "r"), {2, 2, 2, 2, 2, 2});
  expect_values(source, {1, 1, 1, 1, 1, 1});
  EXPECT_NE(refusal([&] { solve(Case(source).set("p", 1).set("h", 2)); }).find("'h' has no effect"), std::string::npos);
}

TEST(CaseFile, ANumberKeepsAllItsDigits) {
  const std::string digits = "0.1234567890123456789012345678901234567891";
  const Equilibrium state = only_state(parse_case(showing("p = ['π', " + digits + "]\n'π' = 2.6")), 40);
  EXPECT_EQ(*state.densities[0][0].digits(), "2.6");
  EXPECT_EQ(*state.densities[1][0].digits(), digits);
}

TEST(CaseFile, FilesAreFoundBesideTheCase) {
  const Workspace workspace;
  workspace.write("study/named.csv", "species,south,north,far east\r\nB,5,4,6\r\n\"A\", 2 ,1,3\r\n");
  workspace.write("study/bare.csv", "1,2,3\n4,5,6");
  workspace.write("study/column.csv", "species,p\nB,2\nA,1\n");
  const auto with = [&](const std::string& name) {
    return read_case(workspace.write("study/case.toml", showing("p = { file = '" + name + "' }")));
  };
  expect_values(with("named.csv"), {1, 2, 3, 4, 5, 6});
  expect_values(with("bare.csv"), {1, 2, 3, 4, 5, 6});
  expect_values(with("column.csv"), {1, 1, 1, 2, 2, 2});
  EXPECT_NE(refusal([&] { with("nmed.csv"); }).find("no such file; did you mean 'named.csv'?"), std::string::npos);
  workspace.write("study/hole.csv", "1,2,3\n4,NA,6");
  EXPECT_NE(refusal([&] { with("hole.csv"); }).find("hole.csv:2: column 2 holds 'NA'"), std::string::npos);

  workspace.write("study/own.model", "species x\ndx/dt = x*(2 - x)\n");
  expect_values(read_case(workspace.write("study/own.toml", "model = 'own.model'\npatches = 1")), {2});
}

TEST(CaseFile, BadValuesAreRefusedWithTheirLine) {
  const std::vector<std::pair<std::string, std::string>> expected{
      {"p = 1\nrr = 1", "case.toml:13: unknown parameter 'rr'; did you mean 'r'?"},
      {"p = 'rate'\nrat = 1", "case.toml:13: unknown parameter 'rat'; did you mean 'rate'?"},
      {"p = [1, 2, 3]", "case.toml:12: the array of 'p' has 3 values, but needs 2: one for each of the s"},
      {"p = [\n[1, 2, 3],\n[1]]", "case.toml:14: a row of 'p' has 1 value, but needs 3"},
      {"p = [[[1], 2, 3], 1]", "case.toml:12: 'p' has too many axes"},
      {"p = nan", "case.toml:12: 'p' is not a number (NaN)"},
      {"p = 'sqrt(-1)'", "case.toml:12: p is not a number (NaN)"},
      {"p = [1,\n[1, -2, 1]]", "case.toml:13: p[B]@south is -2, outside its range [0, inf)"},
      {"p = inf", "case.toml:12: p is inf, outside its range [0, inf)"},
      {"p = true", "case.toml:12: 'p' must be a number"},
      {"p = '2*'", "case.toml:12: expected a number, a name or '('"},
      {"p = 'a'\na = 'b'\nb = 'a'", "circular definition: a -> b -> a"},
      {"p = 'x'", "case.toml:12: 'x' is not a parameter"},
      {"p = 1\nq = [1, 2]\nr = 'q'", "case.toml:14: 'q' differs between its members"},
      {"p = 1\n'p[C]' = 1", "case.toml:13: unknown member of s 'C'"},
      {"p = 1\n'p@nort' = 1", "case.toml:13: unknown patch 'nort'; did you mean 'north'?"},
      {"", "case.toml: the parameter 'p' (case.toml:4) has no value"},
      {"p = ", "case.toml:12: not valid TOML"},
      {"p = 1\n[netwrk]", "case.toml:13: unknown key 'netwrk'; did you mean 'network'?"},
      {"p = 1\n[network]\nkind = 'rign'", "case.toml:14: unknown kind of network 'rign'; did you mean 'ring'?"},
      {"p = 1\n[network]\nkind = 'grid'\ncolumns = 2", "case.toml:15: 3 patches do not fill rows of 2"}};
  for (const auto& [parameters, message] : expected) {
    const std::string found = refusal([&, text = parameters] { solve(parse_case(showing(text))); });
    EXPECT_NE(found.find(message), std::string::npos) << found;
  }
}

TEST(CaseFile, BadFramesAreRefused) {
  std::string dotted;
  for (int i = 0; i < 100'000; ++i) dotted += "a.";
  const std::vector<std::pair<std::string, std::string>> expected{
      {"patches = 1", "a case needs either model"},
      {"model = 'biotic-resorce'", "case.toml:1: unknown model 'biotic-resorce'; did you mean 'biotic-resource'?"},
      {"model = 'biotic-resource'", "a case needs patches"},
      {"model = 'biotic-resource'\npatches = 0", "case.toml:2: patches"},
      {"model = 'biotic-resource'\npatches = 1000000000", "from 1 to 100000"},
      {"model = 'biotic-resource'\npatches = ['a', 'a']", "case.toml:2: 'a' appears twice"},
      {"model = 'biotic-resource'\npatches = 1\nthreshold = -1", "case.toml:3: threshold"},
      {"model = 'biotic-resource'\npatches = 1", "needs the set 'consumers'"},
      {dotted + "a = 1", "case.toml:1: keys are nested"}};
  for (const auto& [text, message] : expected) {
    const std::string found = refusal([&, source = text] { parse_case(source); });
    EXPECT_NE(found.find(message), std::string::npos) << found;
  }
  EXPECT_NE(refusal([] { read_case(SOURCE_DIR); }).find("this is a folder"), std::string::npos);
}

}  // namespace
}  // namespace metacoex::testing

#include "input/encoding.hpp"

#include <gtest/gtest.h>

#include "support/cases.hpp"
#include "support/workspace.hpp"

namespace metacoex::testing {
namespace {

std::string utf16_bytes(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8U : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8U);
  }
  return bytes;
}

TEST(Encoding, EveryEncodingGivesUtf8) {
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(input::decode_text(utf16_bytes(u"\uFEFFα,é,𝛼\n", big_endian), "t"), "α,é,𝛼\n");
    EXPECT_EQ(input::decode_text(utf16_bytes(u"α,é,𝛼\n", big_endian), "t"), "α,é,𝛼\n");
  }
  EXPECT_EQ(input::decode_text("\uFEFFα\r𝛼\r\n", "t"), "α\n𝛼\r\n");
  EXPECT_EQ(input::decode_text("\xE9t\xE9 \x80\x96\x9F \xD7", "t"), "été €–Ÿ ×");
  EXPECT_EQ(input::decode_text("α # \xE9", "t"), "α # é");
}

TEST(Encoding, WhatIsNoTextIsRefused) {
  const auto message = [](const std::string& bytes) { return refusal([&] { input::decode_text(bytes, "t"); }); };
  EXPECT_TRUE(message("PK\3\4").starts_with("t: this is a workbook"));
  EXPECT_TRUE(message(utf16_bytes(u"\uFEFF1\n2", false) + "3").starts_with("t:2: this UTF-16 text is cut short"));
  EXPECT_TRUE(message(utf16_bytes(u"\uFEFF1\xD800z", true)).starts_with("t:1: this is not valid UTF-16"));
  EXPECT_TRUE(message(std::string("a long line\nand then") + '\0').starts_with("t:2: this is not text"));
}

TEST(Encoding, ACaseAndItsFilesMayEachHaveTheirOwn) {
  const Workspace files;
  files.write("own.model", "species x\r\nparameter k, h\r\ndx/dt = x \xD7 (k \x96 h \x96 x)\r\n");
  files.write("k.csv", "patch;k\r\n\xC9tang;2,5\r\n");
  const std::u16string text =
      u"title = 'a − “b”' # it's ×\r\nmodel = “own.model”\r\npatches = ['étang']\r\n"
      u"[parameters]\r\nk = { file = 'k.csv' }\r\nh =\u00A0−5.0e−1\r\n";
  const Case source = read_case(files.write("case.toml", utf16_bytes(text, false)));
  EXPECT_EQ(source.title(), "a − “b”");
  EXPECT_NEAR(only_state(source).densities[0][0], 3, 1e-14);
  EXPECT_TRUE(refusal([] { parse_case("\nk = 2 × 3"); }).starts_with("case.toml:2: a product is an expression"));
}

TEST(Encoding, NamesStayTextInWhatIsWritten) {
  const Workspace files;
  const std::string text = R"toml(equations = """index i in s
species N[i]
dN[i]/dt = N[i]*(1 - N[i])"""
patches = ['../up']
sets.s = ['=1+1', 'a,"b"\']
[[analysis]]
command = 'equilibria'
)toml";
  files.write("case.toml", text);
  ASSERT_EQ(files.run("run case.toml --out out").status, 0);
  const std::string states = files.read("out/states.csv");
  EXPECT_NE(states.find("N,\"'=1+1\",../up,"), std::string::npos);
  EXPECT_NE(states.find(R"(N,"a,""b""\",../up,)"), std::string::npos);
  EXPECT_NE(files.read("out/invasion_graph.dot").find(R"([label="a,\"b\"\\"])"), std::string::npos);
  files.write("case.toml", text + "name = '../up'");
  EXPECT_EQ(files.run("run case.toml --out out").status, 2);
}

}  // namespace
}  // namespace metacoex::testing

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>

#include "analysis/map_parts.hpp"
#include "analysis/spectrum.hpp"
#include "figure/scale.hpp"
#include "figure/svg.hpp"
#include "report/atlas.hpp"
#include "report/content.hpp"
#include "report/sweep_links.hpp"
#include "report/xml.hpp"
#include "support/cases.hpp"
#include "support/workspace.hpp"

namespace metacoex::testing {
namespace {

using Elements = std::vector<XmlElement>;
using Line = std::vector<figure::Point>;

const std::string allee_model = "species N\nparameter h = 0\ndN/dt = N*((N - 1)*(3 - N) - h)";

/// The parts of a path that has only M, L and z.
std::vector<Line> lines_of(const XmlElement& path) {
  std::vector<Line> lines;
  std::istringstream data(path.attributes.at("d"));
  for (char command = 0; data >> command;) {
    if (command == 'M') lines.emplace_back();
    if (figure::Point point; command != 'z' && data >> point.x >> point.y) lines.back().push_back(point);
  }
  return lines;
}

bool encloses(const XmlElement& path, figure::Point point) {
  bool inside = false;
  for (const Line& ring : lines_of(path)) {
    for (std::size_t i = 0, j = ring.size() - 1; i < ring.size(); j = i++) {
      const figure::Point a = ring[i], b = ring[j];
      if ((a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) * (b.x - a.x) / (b.y - a.y))
        inside = !inside;
    }
  }
  return inside;
}

Elements having(const Elements& elements, const std::string& tag, const std::string& text) {
  Elements found;
  std::copy_if(elements.begin(), elements.end(), std::back_inserter(found),
               [&](const XmlElement& element) { return element.tag == tag && element.text == text; });
  return found;
}

/// The only path without a fill that is drawn by H and V.
figure::Box frame_of(const Elements& elements) {
  for (const XmlElement& element : elements) {
    if (element.tag != "path" || element.attributes.at("fill") != "none") continue;
    std::istringstream data(element.attributes.at("d"));
    char move = 0, across = 0, down = 0;
    double x = 0, y = 0, right = 0, bottom = 0;
    if (data >> move >> x >> y >> across >> right >> down >> bottom && across == 'H')
      return {x, y, right - x, bottom - y};
  }
  throw std::runtime_error("no frame");
}

TEST(Figures, TheTestsParserRefusesBrokenXml) {
  EXPECT_EQ(parse_xml("<a b=\"&lt;\">x<c/>&amp;</a>")[0].text, "x&");
  for (const char* broken : {"<a><b></a>", "<a>&</a>", "<a b=\"1\" b=\"2\"/>", "<a b=\"\"\"/>", "<a>\x01</a>", "<a>"})
    EXPECT_ANY_THROW(parse_xml(broken)) << broken;
}

TEST(Figures, EachRegionHoldsItsInsidePointAndItsLabel) {
  const Workspace workspace;
  const Boundaries diagram =
      boundaries(fig2d(), Axis::parse("alpha=1000:0.001:log"), Axis::parse("beta=0.001:1000:log"));
  Report(diagram).save(workspace.path("o"));
  const Elements elements = parse_xml(workspace.read("o/regions.svg"));
  const figure::Box frame = frame_of(elements);
  Elements paths;
  std::copy_if(elements.begin(), elements.end(), std::back_inserter(paths),
               [](const XmlElement& element) { return element.tag == "path" && element.text.starts_with("Region "); });
  ASSERT_EQ(paths.size(), diagram.regions.size());
  for (const Region& region : diagram.regions) {
    const figure::Point inside{frame.x + frame.width * (std::log10(region.inside.x) + 3) / 6,
                               frame.y + frame.height * (3 - std::log10(region.inside.y)) / 6};
    for (std::size_t i = 0; i < paths.size(); ++i)
      EXPECT_EQ(encloses(paths[i], inside), &region == &diagram.regions[i]);
  }
  const XmlElement label = having(elements, "text", diagram.regions[0].states[0].composition).at(0);
  EXPECT_TRUE(encloses(paths[0], {std::stod(label.attributes.at("x")), std::stod(label.attributes.at("y"))}));
  EXPECT_EQ(having(elements, "text", "α").size(), 1);
  EXPECT_EQ(having(elements, "text", "0.01").size(), 2);
}

TEST(Figures, ACompositionHasOneColourAndMapsBorrowOnlyTheirOwnCurves) {
  const Workspace workspace;
  const Axis x = Axis::parse("alpha=0.001:1000:21:log"), y = Axis::parse("beta=0.001:1000:21:log");
  const Case source = fig2d();
  Report(metacoex::Run{{{"", sweep(source, x)},
                        {"", map(source, x, y)},
                        {"", map(Case(source).set("m", 1.1), x, y)},
                        {"", boundaries(source, x, y)}},
                       {}})
      .save(workspace.path("o"));
  std::set<std::string> all_colours;
  for (const char* composition : {"S1+S2", "S2+G"}) {
    std::set<std::string> colours;
    for (const std::string name : {"sweep_density", "map_composition", "3-map_composition", "regions"})
      colours.insert(
          having(parse_xml(workspace.read("o/" + name + ".svg")), "path", composition).at(0).attributes.at("fill"));
    EXPECT_EQ(colours.size(), 1) << composition;
    all_colours.merge(colours);
  }
  EXPECT_EQ(all_colours.size(), 2);
  EXPECT_EQ(having(parse_xml(workspace.read("o/map_density_1.svg")), "text", "invasion").size(), 1);
  EXPECT_EQ(having(parse_xml(workspace.read("o/3-map_density_1.svg")), "text", "invasion").size(), 0);
}

TEST(Figures, SixtyCompositionsHaveSixtyColoursAndKeys) {
  report::Atlas atlas;
  std::set<std::string> looks;
  for (int i = 0; i < 60; ++i)
    looks.insert({atlas.look_of(std::to_string(i)).colour, atlas.look_of(std::to_string(i)).key});
  EXPECT_EQ(looks.size(), 120);
}

TEST(Figures, AMillionCellsMakeSmallFilesTheRightWayUp) {
  analysis::MapParts parts;
  parts.outline = map(fig2d(), Axis::parse("alpha=1:2:2"), Axis::parse("beta=1:2:2"));
  const MapCell model = parts.outline.cells[0];
  parts.outline.x.points = parts.outline.y.points = parts.parts = 1001;
  parts.visit = [&, values = parts.outline.x.values()](int row, const analysis::CellVisitor& visit) {
    MapCell cell = model;
    for (const double x : values) {
      cell.x = x;
      cell.y = values[row];
      cell.states[0].composition = x < 1.25 && cell.y < 1.5 ? "S1" : "G";
      cell.states[0].mean_densities[0] = std::hypot(x - 1.3, cell.y - 1.6);
      visit(cell);
    }
  };
  const auto figures = report::draw_figures({report::section_of(std::make_shared<const analysis::MapParts>(parts))})[0];
  ASSERT_GT(figures.size(), 5);
  for (const report::Figure& drawn : figures) EXPECT_LT(drawn.svg.size(), 150'000) << drawn.name;
  EXPECT_EQ(having(parse_xml(figures[0].svg), "path", "S1").at(0).attributes.at("d"), "M0 126h63v125h-63z");
}

TEST(Figures, ASweepDashesWhatIsUnstableAndKeepsBranchesApart) {
  const Workspace workspace;
  Report(sweep(typed(allee_model), Axis::parse("h=0:2:20"), {.all = true})).save(workspace.path("o"));
  const Elements elements = parse_xml(workspace.read("o/sweep_density.svg"));
  const std::vector<Line> solid = lines_of(having(elements, "path", "N").back());
  const XmlElement dashed = having(elements, "path", "N (not stable)").at(0);
  EXPECT_TRUE(dashed.attributes.contains("stroke-dasharray"));
  ASSERT_EQ(solid.size(), 1);
  ASSERT_EQ(lines_of(dashed).size(), 1);
  // N = 2 ± sqrt(1 - h), which meet half way along.
  EXPECT_LT(solid[0].back().x, frame_of(elements).centre().x);
  EXPECT_LT(solid[0].back().y, lines_of(dashed)[0].back().y);
  EXPECT_EQ(having(elements, "path", "fold at h = 1").size(), 1);
}

TEST(Figures, AJumpBetweenTwoPointsIsNotJoined) {
  const Case source = typed("species N\nparameter h = 0\ndN/dt = h + (N - 5) - (N - 5)^3");
  const Sweep across = sweep(source, Axis::parse("h=-1:1:2"));
  ASSERT_EQ(across.events.size(), 2);
  EXPECT_TRUE(report::link_states(across, across.points[0], across.points[1]).empty());
  const Sweep within = sweep(source, Axis::parse("h=-0.3:0.3:2"));
  const std::vector<report::SweepLink> links = report::link_states(within, within.points[0], within.points[1]);
  ASSERT_EQ(links.size(), 2);
  for (const report::SweepLink& link : links)
    EXPECT_EQ(within.points[0].states[link.from].mean_densities[0] < 5,
              within.points[1].states[link.to].mean_densities[0] < 5);
}

TEST(Figures, TheSpectrumHasEveryEigenvalue) {
  const Case source =
      typed("species x, y\ndx/dt = x*(2 - x)\ndy/dt = y*(1 - x)\ndisperse x at 3\ndisperse y at 0.25", 2);
  const analysis::Spectrum spectrum = analysis::spectrum_of(source, only_state(source)).value();
  const auto expect = [](const auto& found, double low, double high) {
    ASSERT_EQ(found.size(), 2);
    EXPECT_NEAR(std::min(found[0].re, found[1].re), low, 1e-10);
    EXPECT_NEAR(std::max(found[0].re, found[1].re), high, 1e-10);
  };
  expect(spectrum.residents, -8, -2);
  expect(spectrum.absent, -1.5, -1);
}

TEST(Figures, TicksAreRoundAndLogarithmicWhereAsked) {
  const auto labels = [](const figure::Scale& scale) {
    std::string text;
    for (const figure::Tick& tick : scale.ticks(480))
      text += tick.label.empty() ? "" : tick.label + (tick.exponent.empty() ? " " : "^" + tick.exponent + " ");
    return text;
  };
  EXPECT_EQ(labels({0, 0.7}), "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 ");
  EXPECT_EQ(labels(figure::Scale::between(0.5, 0.5, false, "")), "0.5 ");
  EXPECT_EQ(labels({1, 30, true}), "1 2 5 10 20 ");
  EXPECT_EQ(labels({1e-6, 1e-3, true}), "10^−6 10^−5 10^−4 10^−3 ");
  EXPECT_EQ(labels({-1000, -1, true}), "−1000 −100 −10 −1 ");
  EXPECT_EQ(figure::with_greek("alpha_2[beta]@1") + figure::with_greek("alphabet"), "α_2[beta]@1alphabet");
}

TEST(Page, NamesStayTextInEveryFile) {
  const Workspace workspace;
  const std::string name = "../<b>&\"x";
  const std::string title = "</title><script>alert('x')</script>";
  std::string text = "title = \"" + title +
                     "\"\nmodel = 'biotic-resource'\npatches = ['<i>', 'b']\n[sets]\nconsumers = ['" + name +
                     "', 'z']\n[parameters]\nc = [[3, 0], [0, 2.6]]\nB = { draw = 'uniform', from = 1, to = 2 }\nalpha "
                     "= 1\nbeta = 0.1\n"
                     "[[claim]]\nsays = '<img src=x>'\nstatus = 'stable'\n";
  for (const std::string command : {"equilibria", "limits", "sweep", "ensemble", "map", "boundaries"}) {
    text += "[[analysis]]\ncommand = '" + command + "'\n";
    if (command != "equilibria" && command != "limits") text += "x = 'alpha=0.1:10:5:log'\n";
    if (command == "map" || command == "boundaries") text += "y = 'beta=0.1:10:5:log'\n";
  }
  workspace.write("c.toml", text);
  const ProgramRun run = workspace.run("run c.toml --out a/o");
  ASSERT_EQ(run.status, 0) << run.error;
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(workspace.path("a")), {}), 1);
  for (const std::string file : {"regions", "map_composition", "sweep_density", "rank_abundance_", "invasion_graph",
                                 "spectrum_", "ensemble_shannon_local"}) {
    int found = 0;
    for (const auto& entry : std::filesystem::directory_iterator(workspace.path("a/o"))) {
      if (!entry.path().filename().string().starts_with(file) || entry.path().extension() != ".svg") continue;
      const bool has_names = file != "spectrum_" && !file.starts_with("ensemble");
      EXPECT_EQ(parse_xml(workspace.read(entry.path()))[0].text.find(name) != std::string::npos, has_names) << file;
      ++found;
    }
    EXPECT_EQ(found, 1) << file;
  }
  const Elements page = parse_xml(workspace.read("a/o/report.html"));
  EXPECT_EQ(having(page, "h1", title).size(), 1);
  for (const XmlElement& element : page) {
    EXPECT_TRUE(element.tag != "script" && element.tag != "img" && element.tag != "link" && element.tag != "i");
    if (element.tag != "a" || element.attributes.at("href").starts_with('#')) continue;
    EXPECT_TRUE(std::filesystem::exists(workspace.path("a/o/" + element.attributes.at("href")))) << element.text;
  }
  EXPECT_EQ(figure::escaped("a\x01\xFF\xED\xA0\x80é"), "a\uFFFD\uFFFD\uFFFD\uFFFD\uFFFDé");
}

TEST(Page, AnAnalysisNameCannotLeaveTheFolder) {
  const Workspace workspace;
  const Report report(metacoex::Run{{{"/../../x", solve(fig2d())}}, {}});
  EXPECT_NE(refusal([&] { report.save(workspace.path("a/o")); }).find("another folder"), std::string::npos);
}

TEST(Page, TheRecordedCommandRepeatsTheRun) {
  const Workspace workspace;
  workspace.write("my case.toml",
                  "model = 'biotic-resource'\npatches = 2\n[sets]\nconsumers = 3\n[parameters]\nalpha = 1\nbeta = 0.1\n"
                  "c = { draw = 'uniform', from = 1, to = 4 }\nB = 1\n");
  for (const std::string command :
       {"solve --digits 20 --search 2", "equilibria --subsets 2", "limits --rate beta", "run --digits 18",
        "sweep --x 'm[1]=0.5:1:4' --all", "ensemble --x alpha=1:2:3:log --replicates 3 --tolerance 0.2"}) {
    const ProgramRun first = workspace.run(command + " 'my case.toml' --seed 7 --set 'B@2=2*(1 + 0.125)' --out a");
    ASSERT_EQ(first.status, 0) << first.error;
    const std::string record = workspace.read("a/report.txt");
    for (const char* part : {"Version    metacoex ", "Seed       7\n", " 1, 2.25\n", "dR/dt"})
      EXPECT_NE(record.find(part), std::string::npos) << part << record;
    const std::size_t start = record.find("metacoex ", record.find("Command")) + 9;
    workspace.run(record.substr(start, record.find('\n', start) - start) + " --out b");
    EXPECT_TRUE(workspace.read("b/report.html") == workspace.read("a/report.html")) << command;
  }
}

}  // namespace
}  // namespace metacoex::testing

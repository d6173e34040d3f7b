#include <fmt/format.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "support/workspace.hpp"

namespace metacoex::testing {
namespace {

const std::string shell_program = "'" PROGRAM "'";
const std::string plane = " --x alpha=0.001:1000:121:log --y beta=0.001:1000:120:log";

bool mentions(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

class LongRun : public ::testing::Test {
 protected:
  LongRun() {
    workspace.write(
        "c.toml",
        "model = 'biotic-resource'\npatches = 2\n[sets]\nconsumers = 3\n[parameters]\nalpha = 1\nbeta = 0.1\n"
        "c = { draw = 'uniform', from = 1, to = 4 }\nB = { file = 'B.csv' }\n");
    workspace.write("B.csv", "0.6,1.4\n");
  }

  ProgramRun shell(const std::string& script) const {
    workspace.write("script.sh", script);
    return workspace.run_other("bash", "script.sh");
  }

  std::map<std::string, std::string> files_in(const std::string& folder) const {
    std::map<std::string, std::string> files;
    for (const auto& entry : std::filesystem::directory_iterator(workspace.path(folder)))
      files[entry.path().filename()] = workspace.read(entry.path());
    return files;
  }

  /// Sends the signal once the journal holds some results. The run is stopped whenever that is looked at.
  ProgramRun interrupt(const std::string& arguments, const std::string& signal) const {
    return shell("set -m\n" + shell_program + " " + arguments + " --out o >/dev/null & pid=$!\nset +m\n" +
                 "while kill -STOP $pid && (( $(stat -c %s o/.journal 2>/dev/null || echo 0) < 100000 )); do\n"
                 "  kill -CONT $pid; sleep 0.002\ndone\nkill -" +
                 signal +
                 " $pid; kill -CONT $pid\n"
                 "while kill -0 $pid 2>/dev/null; do sleep 0.01; done");
  }

  ProgramRun mpirun(const std::string& ranks) const {
    return workspace.run_other("mpirun",
                               "--allow-run-as-root --oversubscribe --bind-to none --host localhost:2 --mca pml ob1 "
                               "--mca btl self,vader --mca btl_vader_single_copy_mechanism none "
                               "--mca oob_tcp_if_include lo --mca plm isolated " +
                                   ranks);
  }

  Workspace workspace;
};

TEST_F(LongRun, AReplicatesRowsAreThoseOfItsOwnCommand) {
  const std::string line = " --x alpha=0.01:100:7:log";
  const std::string grid = line + " --y beta=0.01:100:90:log";
  const std::vector<std::array<std::string, 4>> checks{{"solve", "equilibria", " --digits 30", "3"},
                                                       {"sweep", "sweep", line, "3"},
                                                       {"sweep", "events", line, "3"},
                                                       {"map", "map", grid, "3"},
                                                       {"map", "map", grid, "16"}};
  for (const auto& [command, table, flags, replicates] : checks) {
    const std::string rest = fmt::format(" c.toml --format csv --table {}{}", table, flags);
    std::string expected;
    for (int seed = 5; seed < 5 + std::stoi(replicates); ++seed) {
      std::istringstream rows(workspace.run(command + rest + " --seed " + std::to_string(seed)).out);
      std::string row;
      if (std::getline(rows, row); expected.empty()) expected = "seed," + row + "\n";
      while (std::getline(rows, row)) expected += std::to_string(seed) + "," + row + "\n";
    }
    EXPECT_GT(split_csv(expected).size(), 1) << table;
    EXPECT_TRUE(workspace.run(fmt::format("ensemble{} --seed 5 --replicates {}", rest, replicates)).out == expected)
        << table;
  }
}

TEST_F(LongRun, ThreadsChangeNoByte) {
  for (const std::string& command : {"map c.toml" + plane, std::string("ensemble c.toml --x beta=0.01:100:9:log")}) {
    const ProgramRun one = workspace.run(command + " --format json --threads 1 --out one");
    EXPECT_EQ(one.status, 0) << one.error;
    EXPECT_TRUE(workspace.run(command + " --format json --out all").out == one.out);
    EXPECT_TRUE(files_in("one") == files_in("all"));
    for (const auto& [name, rows] : nlohmann::json::parse(one.out).get<std::map<std::string, nlohmann::json>>())
      EXPECT_EQ(rows.size(), split_csv(workspace.read("one/" + name + ".csv")).size()) << name;
  }
}

TEST_F(LongRun, ResumingAfterAKillGivesTheSameFiles) {
  workspace.write("r.toml", workspace.read("c.toml") +
                                "[[analysis]]\ncommand = 'ensemble'\nreplicates = 3\n[[analysis]]\ncommand = 'map'\n"
                                "x = 'alpha=1:2:250'\ny = 'beta=1:2:250'\n[[claim]]\nseeds = 3\nstatus = 'stable'");
  const std::vector<std::pair<std::string, std::string>> runs{
      {"map c.toml --x alpha=0.001:1000:250:log --y beta=0.001:1000:250:log", "KILL"},
      {"ensemble c.toml --replicates 3" + plane, "INT"},
      {"run r.toml", "TERM"}};
  for (const auto& [command, signal] : runs) {
    for (const char* folder : {"o", "whole"}) std::filesystem::remove_all(workspace.path(folder));
    EXPECT_EQ(workspace.run(command + " --out whole").status, 0);
    EXPECT_EQ(mentions(interrupt(command + " --threads 1", signal).error, "repeat the command with --resume"),
              signal != "KILL");
    ASSERT_EQ(files_in("o").size(), 1) << command;
    workspace.write("o/.map.csv.999999999.part", "of a killed run");
    const ProgramRun resumed = workspace.run(command + " --out o --resume");
    EXPECT_EQ(resumed.status, 0);
    EXPECT_TRUE(mentions(resumed.error, "resuming after")) << resumed.error;
    EXPECT_TRUE(files_in("o") == files_in("whole")) << command;
  }
}

TEST_F(LongRun, AFullDiskLeavesNoTableAndResumingNeedsTheSameQuestion) {
  const std::string command = "map c.toml" + plane;
  const ProgramRun full = shell("ulimit -f 1000\n" + shell_program + " " + command + " --out o");
  EXPECT_EQ(full.status, 2);
  EXPECT_TRUE(mentions(full.error, "File too large (--resume")) << full.error;
  EXPECT_EQ(files_in("o").size(), 1);

  const auto expect_refused = [&](const std::string& flags) {
    const ProgramRun run = workspace.run(command + flags + " --out o --resume");
    EXPECT_EQ(run.status, 2) << flags;
    EXPECT_TRUE(mentions(run.error, "have changed")) << run.error;
  };
  for (const char* flags : {" --seed 2", " --set m=1.1", " --search 3", " --digits 20"}) expect_refused(flags);
  for (const std::string file : {"c.toml", "B.csv"}) {
    const std::string before = workspace.read(file);
    workspace.write(file, std::string(before).replace(before.rfind('4'), 1, "5"));
    expect_refused("");
    workspace.write(file, before);
  }
  EXPECT_TRUE(mentions(workspace.run(command + " --out o --resume").error, "resuming after"));
  EXPECT_TRUE(mentions(workspace.run(command + " --out whole --resume").error, "starting afresh"));
  EXPECT_TRUE(files_in("o") == files_in("whole"));
  EXPECT_TRUE(mentions(workspace.run(command + " --resume").error, "needs the --out"));
}

TEST_F(LongRun, OutputThatCannotBeFinishedIsAnErrorAndIsTakenBack) {
  const std::string command = shell_program + " map c.toml --format csv" + plane;
  const std::vector<std::pair<std::string, std::string>> failures{
      {command + " >/dev/full", "No space left"},
      {"set -o pipefail\n" + command + " | head -c 10", "Broken pipe"},
      {"echo before >t.csv\nulimit -f 100\n" + command + " >>t.csv", "File too large"}};
  for (const auto& [script, cause] : failures) {
    const ProgramRun run = shell(script);
    EXPECT_EQ(run.status, 2);
    EXPECT_TRUE(mentions(run.error, "standard output: writing failed: " + cause)) << run.error;
  }
  EXPECT_EQ(workspace.read("t.csv"), "before\n");
}

TEST_F(LongRun, AFaultInsideTheGridLeavesNoFolder) {
  workspace.write("d.toml", "equations = '''\nspecies n\nparameter u, v\ndn/dt = 1 - n/(u - 2)^2 + v'''\npatches = 1");
  const ProgramRun run = workspace.run("map d.toml --x u=1:3:3 --y v=0:1:2 --out a/b");
  EXPECT_EQ(run.status, 2) << run.error;
  EXPECT_FALSE(std::filesystem::exists(workspace.path("a")));
}

TEST_F(LongRun, WithoutItsModuleTheProgramRefusesMpirun) {
  std::filesystem::copy_file(PROGRAM, workspace.path("alone"));
  const ProgramRun run = workspace.run_other("OMPI_COMM_WORLD_SIZE=2 ./alone", "map c.toml" + plane);
  EXPECT_EQ(run.status, 2);
  EXPECT_TRUE(mentions(run.error, "has no MPI")) << run.error;
}

class Ranks : public LongRun {
  void SetUp() override {
    if (!std::filesystem::exists(std::filesystem::path(PROGRAM).replace_filename("metacoex-mpi.so")))
      GTEST_SKIP() << "built without MPI";
  }
};

TEST_F(Ranks, TwoGiveTheBytesOfOne) {
  for (const std::string& command : {"map c.toml" + plane, "ensemble c.toml --replicates 2" + plane,
                                     std::string("ensemble c.toml --x beta=0.01:100:9:log --threads 1")}) {
    const ProgramRun one = workspace.run(command + " --out one");
    const ProgramRun two = mpirun(fmt::format("-n 2 {} {} --out two", shell_program, command));
    EXPECT_EQ(two.status, 0) << two.error;
    EXPECT_EQ(two.out, one.out);
    EXPECT_TRUE(files_in("one") == files_in("two"));
  }
}

TEST_F(Ranks, RefuseWhatTheyCannotShare) {
  const std::string command = shell_program + " ensemble c.toml --out o";
  const std::vector<std::pair<std::string, std::string>> faults{
      {"-n 2 " + shell_program + " solve c.toml --out o", "only map and ensemble"},
      {"-n 2 " + command + " --set alpa=1", "did you mean 'alpha'?"},
      {"-n 1 " + command + " : -n 1 " + command + " --seed 2", "rank 1: the case"}};
  for (const auto& [ranks, message] : faults) {
    const ProgramRun run = mpirun(ranks);
    EXPECT_EQ(run.status, 2);
    EXPECT_TRUE(mentions(run.error, message)) << run.error;
    EXPECT_EQ(run.error.find(message), run.error.rfind(message));
    EXPECT_FALSE(std::filesystem::exists(workspace.path("o")));
  }
}

}  // namespace
}  // namespace metacoex::testing

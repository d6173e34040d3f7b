#include "bench/bench.hpp"

namespace metacoex::bench {

Cost cost_of(int runs, const testing::Workspace& workspace, const std::string& arguments) {
  // A child starts with its parent's peak size, so the shell's own child is measured, by GNU time.
  Cost cost;
  cost.seconds = seconds_of(runs, [&] {
    cost.status = workspace.run_other("/usr/bin/time -q -f %M -o .size '" PROGRAM "'", arguments).status;
  });
  cost.megabytes = std::stod(workspace.read(".size")) * 1024 / 1e6;
  return cost;
}

}  // namespace metacoex::bench

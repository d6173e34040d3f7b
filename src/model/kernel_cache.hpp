#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "model/kernel.hpp"

namespace metacoex::model {

/// The kernels of one set of equations, made once for all its landscapes. Threads may use it at once.
class KernelCache {
 public:
  std::shared_ptr<const Kernel> kernel(const Equations& equations, const std::vector<Presence>& presence);

 private:
  std::mutex mutex_;
  std::map<std::vector<Presence>, std::shared_ptr<const Kernel>> kernels_;
  std::size_t bytes_ = 0;
};

/// Roughly.
inline std::size_t bytes_of(const Kernel& kernel) { return std::size_t{64} * kernel.tape.registers(); }

}  // namespace metacoex::model

#include "model/kernel_cache.hpp"

namespace metacoex::model {

std::shared_ptr<KernelCache> new_kernel_cache() { return std::make_shared<KernelCache>(); }

std::shared_ptr<const Kernel> KernelCache::kernel(const Equations& equations, const std::vector<Presence>& presence) {
  constexpr std::size_t most_bytes = 32 << 20;
  std::unique_lock lock(mutex_);
  std::shared_ptr<const Kernel> shared;
  if (const auto known = kernels_.find(presence); known != kernels_.end()) {
    shared = known->second;
  } else {
    lock.unlock();
    shared = std::make_shared<Kernel>(equations, presence);
    lock.lock();
    if (bytes_ > most_bytes) {
      kernels_.clear();
      bytes_ = 0;
    }
    if (kernels_.emplace(presence, shared).second) bytes_ += bytes_of(*shared);
  }
  // The caller's copies get a count of their own, or threads would contend for one at every step.
  return {std::make_shared<std::shared_ptr<const Kernel>>(shared), shared.get()};
}

}  // namespace metacoex::model

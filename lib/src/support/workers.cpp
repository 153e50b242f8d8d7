#include "support/workers.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

#include "support/thread_pool.hpp"

namespace dsfm::convex {

Workers::Workers(int threads) {
  // TBB can start this many threads on any machine.
  constexpr int most_threads_beyond_cores = 256;
  if (threads == 1) return;
  const int cores = ThreadPool::cores();
  pool_ = std::make_unique<ThreadPool>(
      threads == 0 ? cores : std::min(threads, std::max(cores, most_threads_beyond_cores)));
}

Workers::~Workers() = default;

int Workers::threads() const { return pool_ ? pool_->threads() : 1; }

void Workers::for_ranges(std::size_t count, std::size_t grain,
                         const std::function<void(std::size_t, std::size_t)>& body) const {
  const std::size_t ranges = (count + grain - 1) / grain;
  const auto run = [&](std::size_t range) {
    body(range * grain, std::min(count, (range + 1) * grain));
  };
  if (!pool_ || ranges <= 1) {
    for (std::size_t range = 0; range < ranges; ++range) run(range);
    return;
  }

  std::mutex mutex;
  std::exception_ptr failure;
  std::atomic<std::size_t> failed_range = ranges;
  pool_->for_each(ranges, [&](std::size_t range) {
    if (range > failed_range) return;
    try {
      run(range);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (range < failed_range) {
        failed_range = range;
        failure = std::current_exception();
      }
    }
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace dsfm::convex

#include "support/workers.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace dsfm::convex {

struct Workers::Arena {
  explicit Arena(int threads) : tasks(threads) {}

  template <class Body>
  void for_each(std::size_t count, const Body& body) {
#ifdef DSFM_PLAIN_THREADS
    // The thread sanitizer cannot see the synchronization inside a prebuilt TBB.
    std::atomic<std::size_t> next = 0;
    std::vector<std::jthread> threads(tasks.max_concurrency());
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        for (std::size_t i = 0; (i = next.fetch_add(1, std::memory_order_relaxed)) < count;)
          body(i);
      });
    }
#else
    tasks.execute([&] { tbb::parallel_for(std::size_t{0}, count, body); });
#endif
  }

  tbb::task_arena tasks;
};

Workers::Workers(int threads) : threads_(threads) {
  if (threads == 1) return;
  const int cores = tbb::info::default_concurrency();
  threads_ = threads == 0 ? cores : std::min(threads, cores);
  arena_ = std::make_unique<Arena>(threads_);
}

Workers::~Workers() = default;

void Workers::for_ranges(std::size_t count, std::size_t grain,
                         const std::function<void(std::size_t, std::size_t)>& body) const {
  const std::size_t ranges = (count + grain - 1) / grain;
  const auto run = [&](std::size_t range) {
    body(range * grain, std::min(count, (range + 1) * grain));
  };
  if (threads_ == 1 || ranges <= 1) {
    for (std::size_t range = 0; range < ranges; ++range) run(range);
    return;
  }

  std::mutex mutex;
  std::exception_ptr failure;
  std::atomic<std::size_t> failed_range = ranges;
  arena_->for_each(ranges, [&](std::size_t range) {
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

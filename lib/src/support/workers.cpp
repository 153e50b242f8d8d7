#include "support/workers.hpp"

#include <oneapi/tbb/global_control.h>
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
namespace {

/// TBB can start this many threads on any machine.
constexpr int most_threads_beyond_cores = 256;

/// How many threads TBB will let an arena have. It prints a warning for an arena that asks for
/// more.
int allowed_threads() {
  return static_cast<int>(
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

/// While one of these lives, TBB's limit for the process is at least `threads`, unless the host
/// program has set a lower one. TBB obeys the lowest of all its controls, so two runs with a
/// control each would limit each other. All runs therefore share one control.
class RaisedThreadLimit {
 public:
  explicit RaisedThreadLimit(int threads) {
    Shared& all = shared();
    const std::lock_guard lock(all.mutex);
    // A control that is not needed could lower a limit that the host has raised.
    if (threads > std::max(allowed_threads(), all.threads)) {
      all.control = std::make_unique<tbb::global_control>(
          tbb::global_control::max_allowed_parallelism, threads);
      all.threads = threads;
    }
    ++all.users;
  }
  RaisedThreadLimit(const RaisedThreadLimit&) = delete;
  RaisedThreadLimit& operator=(const RaisedThreadLimit&) = delete;

  ~RaisedThreadLimit() {
    Shared& all = shared();
    const std::lock_guard lock(all.mutex);
    if (--all.users > 0) return;
    all.control.reset();
    all.threads = 0;
  }

 private:
  struct Shared {
    std::mutex mutex;
    std::unique_ptr<tbb::global_control> control;
    int threads = 0;
    int users = 0;
  };

  static Shared& shared() {
    // Never destroyed, since a user's static object may hold workers until the program ends.
    static Shared& all = *new Shared;
    return all;
  }
};

std::unique_ptr<RaisedThreadLimit> raised_limit_for(int threads) {
  if (threads <= tbb::info::default_concurrency()) return nullptr;
  return std::make_unique<RaisedThreadLimit>(threads);
}

}  // namespace

struct Workers::Arena {
  explicit Arena(int threads)
      : limit(raised_limit_for(threads)), tasks(std::min(threads, allowed_threads())) {}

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

  std::unique_ptr<RaisedThreadLimit> limit;
  tbb::task_arena tasks;
};

Workers::Workers(int threads) {
  if (threads == 1) return;
  const int cores = tbb::info::default_concurrency();
  arena_ = std::make_unique<Arena>(
      threads == 0 ? cores : std::min(threads, std::max(cores, most_threads_beyond_cores)));
}

Workers::~Workers() = default;

int Workers::threads() const { return arena_ ? arena_->tasks.max_concurrency() : 1; }

void Workers::for_ranges(std::size_t count, std::size_t grain,
                         const std::function<void(std::size_t, std::size_t)>& body) const {
  const std::size_t ranges = (count + grain - 1) / grain;
  const auto run = [&](std::size_t range) {
    body(range * grain, std::min(count, (range + 1) * grain));
  };
  if (!arena_ || ranges <= 1) {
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

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <mutex>

#include "support/thread_pool.hpp"

namespace dsfm::convex {
namespace {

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

struct ThreadPool::State {
  explicit State(int threads)
      : limit(raised_limit_for(threads)), tasks(std::min(threads, allowed_threads())) {}

  std::unique_ptr<RaisedThreadLimit> limit;
  tbb::task_arena tasks;
};

int ThreadPool::cores() { return tbb::info::default_concurrency(); }

ThreadPool::ThreadPool(int threads) : state_(std::make_unique<State>(threads)) {}

ThreadPool::~ThreadPool() = default;

int ThreadPool::threads() const { return state_->tasks.max_concurrency(); }

void ThreadPool::for_each(std::size_t count, const std::function<void(std::size_t)>& body) {
  state_->tasks.execute([&] { tbb::parallel_for(std::size_t{0}, count, body); });
}

}  // namespace dsfm::convex

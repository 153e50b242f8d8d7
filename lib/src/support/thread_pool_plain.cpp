// The caller of a loop works through it, and idle threads join in. So a loop ends even if no thread
// is idle, and loops can nest.
#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "platform/process.hpp"
#include "support/thread_pool.hpp"

namespace dsfm::convex {

struct ThreadPool::State {
  struct Loop {
    void work() {
      for (std::size_t i = 0; (i = next++) < count;) body(i);
    }

    const std::size_t count;
    const std::function<void(std::size_t)>& body;
    std::atomic<std::size_t> next = 0;
    int helpers = 0;
  };

  /// Threads start only when a loop has work for them, so a small problem pays for none.
  void start_helpers(std::size_t wanted) {
    try {
      while (helpers.size() < wanted) helpers.emplace_back([this] { help(); });
    } catch (const std::system_error&) {  // The system has no more, and fewer will do.
    }
  }

  void help() {
    std::unique_lock lock(mutex);
    while (!is_closing) {
      const auto open =
          std::ranges::find_if(loops, [](Loop* loop) { return loop->next < loop->count; });
      if (open == loops.end()) {
        loop_started.wait(lock);
        continue;
      }
      Loop& loop = **open;
      ++loop.helpers;
      lock.unlock();
      loop.work();
      lock.lock();
      if (--loop.helpers == 0) loop_left.notify_all();
    }
  }

  /// A child has none of its parent's threads, and must not wait for them.
  [[nodiscard]] bool is_forked() const { return platform::process_id() != process; }

  int threads = 1;
  const long process = platform::process_id();
  /// Guards all that follows, and each loop's count of helpers.
  std::mutex mutex;
  std::condition_variable loop_started;
  std::condition_variable loop_left;
  std::vector<Loop*> loops;
  std::vector<std::thread> helpers;
  bool is_closing = false;
};

int ThreadPool::cores() {
  // Asking may read a file, which takes longer than a small solve.
  static const int count = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
  return count;
}

ThreadPool::ThreadPool(int threads) : state_(std::make_unique<State>()) {
  state_->threads = threads;
}

ThreadPool::~ThreadPool() {
  if (state_->is_forked()) {
    [[maybe_unused]] const State* const abandoned = state_.release();
    return;
  }
  std::unique_lock lock(state_->mutex);
  state_->is_closing = true;
  lock.unlock();
  state_->loop_started.notify_all();
  for (std::thread& helper : state_->helpers) helper.join();
}

int ThreadPool::threads() const { return state_->threads; }

void ThreadPool::for_each(std::size_t count, const std::function<void(std::size_t)>& body) {
  State& state = *state_;
  State::Loop loop{count, body};
  if (count == 0 || state.is_forked()) return loop.work();
  const std::size_t wanted = std::min<std::size_t>(count, state.threads) - 1;
  std::unique_lock lock(state.mutex);
  state.start_helpers(wanted);
  state.loops.push_back(&loop);
  lock.unlock();
  for (std::size_t i = 0; i < wanted; ++i) state.loop_started.notify_one();
  loop.work();
  lock.lock();
  std::erase(state.loops, &loop);
  state.loop_left.wait(lock, [&] { return loop.helpers == 0; });
}

}  // namespace dsfm::convex

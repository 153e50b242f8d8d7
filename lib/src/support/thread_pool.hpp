#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace dsfm::convex {

/// The threads behind `Workers`. The build chooses between oneTBB's and the standard library's.
class ThreadPool {
 public:
  [[nodiscard]] static int cores();

  /// The thread that calls `for_each` counts as one of them.
  explicit ThreadPool(int threads);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  /// How many may run at once.
  [[nodiscard]] int threads() const;

  /// Calls body(i) once for each i below `count`. It may start another loop, and must not throw.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& body);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace dsfm::convex

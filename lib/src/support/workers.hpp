#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "dsfm/export.hpp"

namespace dsfm::convex {

class ThreadPool;

/// Parallel loops on a bounded number of threads. Loops may nest.
class DSFM_API Workers {
 public:
  /// 0 threads means one for each core. Any other count is taken as it is, up to the larger of 256
  /// and the number of cores. A lower limit that the host program has set on TBB holds in both
  /// cases.
  explicit Workers(int threads);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  /// How many may run at once.
  [[nodiscard]] int threads() const;

  /// Calls body(begin, end) on ranges of `grain` indices that tile [0, count). The ranges do not
  /// depend on the number of threads. If several throw, the first range's exception is rethrown.
  void for_ranges(std::size_t count, std::size_t grain,
                  const std::function<void(std::size_t, std::size_t)>& body) const;

  template <class Body>
  void for_each(std::size_t count, std::size_t grain, const Body& body) const {
    for_ranges(count, grain, [&body](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) body(i);
    });
  }

  /// Runs the indices that `is_safe` in parallel, and then the others on this thread.
  template <class IsSafe, class Body>
  void for_each_where_safe(std::size_t count, const IsSafe& is_safe, const Body& body) const {
    for_each(count, grain_for(count), [&](std::size_t i) {
      if (is_safe(i)) body(i);
    });
    for (std::size_t i = 0; i < count; ++i) {
      if (!is_safe(i)) body(i);
    }
  }

  /// A grain that cuts a loop of similar, cheap steps into enough ranges to balance the load.
  [[nodiscard]] static std::size_t grain_for(std::size_t count) { return count / 64 + 1; }

 private:
  std::unique_ptr<ThreadPool> pool_;  // None for one thread.
};

}  // namespace dsfm::convex

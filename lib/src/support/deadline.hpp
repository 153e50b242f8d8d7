#pragma once

#include <atomic>
#include <chrono>
#include <optional>

#include "dsfm/convex/status.hpp"
#include "support/numbers.hpp"

namespace dsfm::convex {

/// Thrown when the run must stop while a search is still being set up, and so has no result to
/// return. It is always caught inside the library.
struct DeadlinePassed {
  Status reason;
};

/// The clock and the interrupt flag of one run. Any thread may poll it.
class Deadline {
 public:
  explicit Deadline(double seconds = infinity, const std::atomic<bool>* interrupt = nullptr)
      : limit_(seconds), interrupt_(interrupt) {}

  [[nodiscard]] double elapsed() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

  /// Why the run must stop now, if it must.
  [[nodiscard]] std::optional<Status> reason() const {
    if (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) {
      return Status::interrupted;
    }
    if (limit_ < infinity && elapsed() >= limit_) {
      return Status::time_limit;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool passed() const { return reason().has_value(); }

  /// Throws DeadlinePassed. In a loop of cheap steps, only a few of them look at the clock.
  void check(std::size_t step = 0) const {
    constexpr std::size_t steps_between_polls = 1024;
    if (step % steps_between_polls != 0) return;
    if (const auto stop = reason()) throw DeadlinePassed{*stop};
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  double limit_;
  const std::atomic<bool>* interrupt_;
};

}  // namespace dsfm::convex

#pragma once

#include <cstdint>

#include "support/numbers.hpp"

namespace dsfm::convex {

/// Counts the rounds since a search's gap last fell by a tenth.
class GapProgress {
 public:
  /// Returns whether this gap is such a fall. If so, the count starts again.
  bool see(double gap) {
    // A gap that only creeps down would otherwise keep a stalled run going.
    constexpr double real_progress = 0.9;
    if (!(gap < real_progress * gap_at_last_progress_)) return false;
    gap_at_last_progress_ = gap;
    idle_rounds_ = 0;
    return true;
  }

  void count_round() { ++idle_rounds_; }
  [[nodiscard]] std::int64_t idle_rounds() const { return idle_rounds_; }

 private:
  double gap_at_last_progress_ = infinity;
  std::int64_t idle_rounds_ = 0;
};

}  // namespace dsfm::convex

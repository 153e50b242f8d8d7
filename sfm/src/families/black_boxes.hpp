// Hides a family behind one question, the value of a set, and remembers the answers.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "model/family.hpp"

namespace dsfm {

/// A contradiction under this share of a black box's values is put down to its own rounding.
inline constexpr double black_box_rounding = 1e-9;

/// One run's account of its black boxes.
struct BlackBoxLedger {
  std::atomic<std::int64_t> evaluations = 0;
  /// Each term may remember answers in proportion to its support. A fixed share, unlike a common
  /// pool, makes what is forgotten independent of the threads' timing.
  double bytes_per_position = 0;
};

/// The ledger must outlive the result. One term must not be used by two threads at once.
[[nodiscard]] std::shared_ptr<Family> make_black_boxes(std::shared_ptr<const Family> hidden,
                                                       BlackBoxLedger& ledger);

}  // namespace dsfm

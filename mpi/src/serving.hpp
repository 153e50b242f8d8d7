// The work of a rank that has oracles: answering its assignments.
#pragma once

#include <atomic>
#include <functional>

#include "channel.hpp"
#include "messages.hpp"

namespace dsfm::mpi {

using Deliver = std::function<void(Answer)>;

/// A problem's black boxes, as one rank has them.
struct LocalOracles {
  Inventory inventory;
  /// Calls the oracle, and delivers each part of the answer as soon as it is ready.
  std::function<void(Question&, const Deliver&)> answer;
};

/// Stops at the first failure, or between two calls once `cancelled` returns true. If the
/// assignment streams its answers, they go to `deliver`, and not into the report.
[[nodiscard]] Report execute(Assignment assignment, const LocalOracles& oracles,
                             const Deliver& deliver, const std::function<bool()>& cancelled);

/// All that a rank other than 0 does. Returns rank 0's packed result, or throws its failure.
/// `interrupt` may be null.
[[nodiscard]] std::string serve(const Channel& channel, const LocalOracles& oracles,
                                const std::atomic<bool>* interrupt);

}  // namespace dsfm::mpi

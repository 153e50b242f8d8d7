// The tuned solver's main loop. Each round asks the terms whose inner and outer models disagree at
// the centre, lowers the barrier's weight μ as far as the proved gap allows, finds the new centre,
// and takes a lower bound.
#pragma once

#include <cstdint>
#include <functional>

#include "dsfm/convex/executor.hpp"
#include "dsfm/convex/status.hpp"
#include "support/deadline.hpp"
#include "support/workers.hpp"
#include "tuned/inner_model.hpp"

namespace dsfm::convex {

struct RoundSettings {
  /// Its answers must be finite.
  Executor& executor;
  const Workers& workers;
  const Deadline& deadline;
  std::uint64_t seed = 0;
  /// Whether the first batch is answered whatever the limits say.
  bool insist_on_first_batch = false;
  /// Gets the round's number and the lower bound. Returning false stops the run.
  std::function<bool(int, double)> after_round;
  /// Where the terms are asked first. If empty, at the centre.
  Vector start = {};
  /// As in Options.
  double feasibility_tolerance = 0;
  /// If given, it receives the multipliers that prove the best lower bound so far: the equations'
  /// first, then the inequalities'.
  Vector* multipliers = nullptr;
  /// Answers to questions that were asked before this run, oldest first.
  std::span<const Query> known = {};
};

/// The solution is left in the inner model. The status is `optimal` if that model says finished.
Status run_rounds(const Problem& problem, InnerModel& inner, const RoundSettings& settings);

/// Takes a round, and returns the status if that was the last.
using NextRound = std::function<std::optional<Status>()>;
/// Like `run_rounds`, but the caller takes the rounds one at a time. The arguments must outlive the
/// result.
[[nodiscard]] DSFM_API NextRound start_rounds(const Problem& problem, InnerModel& inner,
                                              const RoundSettings& settings);

}  // namespace dsfm::convex

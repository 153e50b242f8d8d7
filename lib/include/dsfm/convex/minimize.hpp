// Minimizes a sum of convex functions with few oracle calls, and bounds the minimum from below.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "dsfm/convex/executor.hpp"
#include "dsfm/convex/journal_error.hpp"
#include "dsfm/convex/problem.hpp"
#include "dsfm/convex/status.hpp"
#include "dsfm/export.hpp"

namespace dsfm::convex {

/// The state after a round. The minimum lies between `lower_bound` and `value`.
struct Progress {
  int round = 0;
  double value = 0;
  double lower_bound = 0;
  std::int64_t calls = 0;
  double seconds = 0;
  /// The best point so far, where the objective is at most `value`. Empty until one is feasible.
  Vector point = {};
};

enum class Engine {
  tuned,      ///< Log barriers and sparse linear algebra.
  reference,  ///< The paper's Algorithm 1, by sampling. It throws std::length_error beyond 100
              ///< dimensions. Of a Problem it takes only the domain, the linear term and exact,
              ///< finite oracles, and it takes no start point.
};

struct Options {
  Engine engine = Engine::tuned;
  /// The run is optimal once value − lower bound <= max(absolute, relative·|value|). A minimum of
  /// exactly zero needs an absolute tolerance.
  double absolute_tolerance = 1e-12;
  double relative_tolerance = 1e-6;
  /// For a Problem: by how much a·x may miss a constraint, as a share of Σ|a_i|·max(|x_i|, u_i),
  /// where u_i is 1, or the domain's width if that is less. For a block program: how far the point
  /// may be from each equation's plane, as a share of the largest outer radius.
  double feasibility_tolerance = 1e-8;
  /// In seconds. Whatever the limits, each term of a Problem without constraints is called once, to
  /// give the point a value.
  double time_limit = std::numeric_limits<double>::infinity();
  /// Oracle calls, over all terms.
  std::int64_t max_calls = std::numeric_limits<std::int64_t>::max();
  /// 0 uses every core. A larger count than the cores is honoured up to 256. The result does not
  /// depend on it.
  int threads = 0;
  std::uint64_t seed = 0;
  /// For the tuned engine: skip a term's oracle at a point where its earlier answers already bound
  /// its value closely from both sides.
  bool skip_known_terms = true;
  /// For the reference engine: the paper's own step sizes, in place of long steps. It is far
  /// slower.
  bool printed_steps = false;
  /// Called after each round, on the calling thread. Returning false stops the run.
  std::function<bool(const Progress&)> progress = {};
  /// Stops the run when set, from any thread or a signal handler. Not owned.
  const std::atomic<bool>* interrupt = nullptr;
  /// Answers the queries in place of this machine's threads. Not owned.
  Executor* executor = nullptr;
  /// For a Problem: the first point at which the terms are asked. It lies in the box or ball, and
  /// may break the constraints. If empty, the solver starts in the middle.
  Vector start = {};
  /// A file to which each answer of an oracle is added as it arrives. What the file already holds
  /// is not asked again, so a run that was killed can be taken up. It must be of the same problem.
  std::string journal = {};
};

struct Result {
  Status status = Status::stalled;
  /// It meets the constraints. A run that stops before it has such a point returns none, with the
  /// value +∞.
  Vector point;
  /// The objective at `point`, from the oracles themselves, plus their declared errors.
  double value = 0;
  /// True whatever the status.
  double lower_bound = 0;
  /// Oracle calls, by term. Those that a journal answered count too.
  std::vector<std::int64_t> calls;
  int rounds = 0;
  /// For a Problem: one y for each constraint, which is 0 or more for an inequality. The objective
  /// plus Σ y·(a·x − right_side) is at least `lower_bound` on the whole domain, so −y is the rate
  /// at which the minimum changes with the right side.
  Vector equation_multipliers = {};
  Vector inequality_multipliers = {};
  /// How many of the calls the journal answered, in place of the oracles.
  std::int64_t from_journal = 0;
};

/// Throws std::invalid_argument for a bad option, OracleError for a faulty oracle, JournalError,
/// and InfeasibleProgram if no point meets the constraints within the terms' domains.
[[nodiscard]] DSFM_API Result minimize(const Problem& problem, const Options& options = {});

}  // namespace dsfm::convex

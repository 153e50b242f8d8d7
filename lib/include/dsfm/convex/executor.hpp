// Every call to an oracle goes through an Executor, so a program can choose where the calls run.
#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "dsfm/convex/problem.hpp"
#include "dsfm/export.hpp"

namespace dsfm::convex {

/// One question to one term's oracle, with room for the answer.
struct Query {
  std::size_t term = 0;
  std::span<const double> point;
  std::span<double> subgradient;
  double value = 0;
  bool answered = false;
  /// The point is outside the term's domain. The answer is then a cut: every y of the domain has
  /// value + subgradient·(y − point) <= 0, and the value is 0 or more.
  bool outside = false;
  /// Set if the run keeps a journal. `answer` calls it. An executor that fills in the query itself
  /// should call it at once, from any thread; otherwise the answer reaches the journal only after
  /// the batch. Let what it throws pass.
  std::function<void(const Query&)> on_answer = {};
};

/// Fills in a query by calling its oracle on this thread. Throws OracleError if the oracle throws
/// anything but OutsideDomain.
DSFM_API void answer(const Problem& problem, Query& query);

/// Answers the batch of queries that the solver makes in each round. The default uses this
/// machine's threads; another could ship the queries to a cluster.
class DSFM_API Executor {
 public:
  Executor() = default;
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;
  virtual ~Executor() = default;

  /// The batch is sorted by term. Once `cancelled` returns true, queries may be left unanswered;
  /// before that, one that is not marked as `answered` is an OracleError.
  virtual void run(const Problem& problem, std::span<Query> batch,
                   const std::function<bool()>& cancelled) = 0;
};

}  // namespace dsfm::convex

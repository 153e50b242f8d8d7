// Every call to an `add_term` function goes through a ChainExecutor, so a program can choose where
// the calls run.
#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "dsfm/export.hpp"
#include "dsfm/problem.hpp"

namespace dsfm {

/// Some sets of one term, each one position from the last, with room for their values. The run has
/// not asked for them before, unless its memory budget has made it forget, or they were part of a
/// chain function's answer on hundreds of elements.
struct ChainQuery {
  TermId term = 0;
  /// Positions in the term's support. Set j holds those that come an odd number of times among the
  /// first j. Mostly none comes twice, and the sets are nested.
  std::span<const int> order;
  /// The first set that has an entry in `values`. The last is set `order.size()`.
  std::size_t first = 0;
  /// The entries that are NaN are wanted. The others mean nothing, and may be overwritten.
  std::span<double> values;
  bool answered = false;
  /// Whether `answer` will call the term's chain function, and not its function on each set.
  bool by_chain = false;
  /// Set if the run keeps a journal. It is told that values[begin … end) are ready. `answer` calls
  /// it. An executor that fills in values itself should call it at once, from any one thread at a
  /// time; otherwise they reach the journal only after the batch. Let what it throws pass.
  std::function<void(std::size_t begin, std::size_t end)> on_answer = {};
};

/// Fills in a query by calling the term's function, or its chain function, on this thread. Throws
/// TermError if that throws, or if the term is not one of `add_term`'s.
DSFM_API void answer(const Problem& problem, ChainQuery& query);

/// Answers each batch of queries. The default uses this machine's threads; another could ship them
/// to a cluster.
class DSFM_API ChainExecutor {
 public:
  ChainExecutor() = default;
  ChainExecutor(const ChainExecutor&) = delete;
  ChainExecutor& operator=(const ChainExecutor&) = delete;
  virtual ~ChainExecutor() = default;

  /// Called on the thread that called `minimize`, with at most one query for a term. Once
  /// `cancelled` returns true, queries may be left unanswered; before that, one that is not marked
  /// as `answered` is a TermError.
  virtual void run(const Problem& problem, std::span<ChainQuery> batch,
                   const std::function<bool()>& cancelled) = 0;
};

}  // namespace dsfm

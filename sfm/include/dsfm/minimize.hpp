// Finds a set of least value, and a lower bound that proves it.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "dsfm/certificate.hpp"
#include "dsfm/convex/journal_error.hpp"
#include "dsfm/convex/status.hpp"
#include "dsfm/executor.hpp"
#include "dsfm/export.hpp"
#include "dsfm/problem.hpp"

namespace dsfm {

using convex::JournalError;
using convex::Status;
using convex::to_string;

enum class Engine {
  automatic,  ///< The fastest way that the terms allow.
  flow,       ///< Maximum flow. It throws TermError for a black box, a logdet or a table on over 16
              ///< elements.
  oracle,     ///< Convex methods on the Lovász extension. It takes every kind of term.
  reference,  ///< The same with the paper's own algorithm. It throws std::length_error unless the
              ///< problem is tiny.
  descent,    ///< Descent on the dual, for large sums of every kind of term. Flow or the oracle
              ///< engine settles what it leaves.
};

/// The minimizers of a submodular function have a smallest and a largest.
enum class Minimizer { smallest, largest };

/// The minimum lies between `lower_bound` and `value`.
struct Progress {
  double value = 0;
  double lower_bound = 0;
  std::int64_t evaluations = 0;
  double seconds = 0;
};

struct Options {
  Engine engine = Engine::automatic;
  /// The run is optimal once value − lower bound <= tolerance · max(|value|, min(1, the largest
  /// marginal of a term)). On integer data a gap under 1 proves the optimum, and the bound is
  /// rounded up. Unless the tolerance is above the default, integer data is solved to that gap.
  double tolerance = 1e-6;
  /// With a tolerance above the default, descent and the oracle engine spend nothing on settling
  /// ties.
  Minimizer minimizer = Minimizer::smallest;
  /// In seconds.
  double time_limit = std::numeric_limits<double>::infinity();
  /// Whatever the limit, each term is evaluated once, to give the returned set its value.
  std::int64_t max_evaluations = std::numeric_limits<std::int64_t>::max();
  /// 0 uses every core. A larger count than the cores is honoured up to 256. The result does not
  /// depend on it.
  int threads = 0;
  std::uint64_t seed = 0;
  /// Whether to decide what elements their marginals can before an engine runs. The `oracle` and
  /// `reference` engines never do.
  bool presolve = true;
  /// Hides the structure of every non-modular term, so that it is asked for one set at a time.
  bool black_box = false;
  /// Also return a proof that `verify` can check. It takes one more flow, on a larger network, and
  /// completes each black box's chains, beyond any limit on evaluations.
  bool certificate = false;
  /// Bytes for remembering the answers of black boxes. A term that fills its share starts afresh.
  std::size_t memory_budget = std::size_t{1} << 30U;
  /// Called now and then, on the calling thread. Returning false stops the run.
  std::function<bool(const Progress&)> progress = {};
  /// Stops the run when set, from any thread or a signal handler. Not owned.
  const std::atomic<bool>* interrupt = nullptr;
  /// The run is also optimal once value − lower bound <= this. Like a loose `tolerance`, a positive
  /// one spends nothing on ties.
  double absolute_tolerance = 0;
  /// Answers all queries to `add_term`'s functions, in place of this machine's threads. The result
  /// does not depend on it. Not owned.
  ChainExecutor* executor = nullptr;
  /// A file to which each answer of `add_term`'s functions is added as it arrives. What the file
  /// already holds is not asked again, so a run that was killed can be taken up. It must be of the
  /// same problem.
  std::string journal = {};
  /// About how many seconds one evaluation of a black box takes. The more it is, the more of its
  /// own work the automatic route spends to save evaluations. It is never measured, so answers
  /// repeat.
  double call_seconds = 0;
};

/// How many elements each stage decided.
struct Routing {
  int forced = 0;
  int presolved = 0;
  int by_flow = 0;
  int by_oracle = 0;
  /// With those that descent left to another engine.
  int by_descent = 0;
};

struct Result {
  Status status = Status::stalled;
  /// The best set found, ascending. It meets the hard constraints whatever the status.
  std::vector<Element> set;
  /// The set's value under the problem's own terms.
  double value = 0;
  /// True whatever the status; −∞ if the run stopped before every black box had been asked.
  double lower_bound = 0;
  /// The set values that non-modular terms computed.
  std::int64_t evaluations = 0;
  Routing routing;
  std::optional<Certificate> certificate;
  /// By TermId: the set values that each `add_term` function computed, one for each call of the
  /// function and one for each set of a chain. Other terms have 0. Empty if there is no such term.
  std::vector<std::int64_t> calls;
  /// How many of those calls the journal answered, in place of the functions.
  std::int64_t from_journal = 0;
};

/// Throws std::invalid_argument for a bad option, Infeasible, NotSubmodular if the values seen
/// show a term to be so, TermError if a callable throws or returns a value that is not finite, and
/// JournalError.
[[nodiscard]] DSFM_API Result minimize(const Problem& problem, const Options& options = {});

}  // namespace dsfm

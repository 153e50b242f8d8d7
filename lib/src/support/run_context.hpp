#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "dsfm/convex/minimize.hpp"
#include "support/deadline.hpp"
#include "support/point_journal.hpp"
#include "support/thread_executor.hpp"

namespace dsfm::convex {

/// What every engine needs in one call to `minimize`: threads, the clock, the limits, and a count
/// of the calls. It is also an Executor, which passes each batch on to the user's executor or the
/// default one, unless the journal has the answers, and then checks and counts them.
class RunContext final : public Executor {
 public:
  /// Throws std::invalid_argument for a bad option.
  RunContext(const Options& given, std::size_t oracles);

  void run(const Problem& problem, std::span<Query> batch,
           const std::function<bool()>& cancelled) override;

  /// Runs a batch if the limits allow, with `reserve` calls to spare. Returns the reason to stop if
  /// some query was left unanswered. Throws OracleError for an answer that is not finite.
  [[nodiscard]] std::optional<Status> ask(const Problem& problem, std::span<Query> batch,
                                          std::int64_t reserve = 0);
  /// Runs a batch whatever the limits.
  void insist(const Problem& problem, std::span<Query> batch);

  [[nodiscard]] std::int64_t calls() const { return total_calls_; }
  /// Whether the bound proves the value to within the tolerance.
  [[nodiscard]] bool is_close(double value, double lower_bound) const;
  /// Keeps the result in case an oracle fails, calls the progress callback, and returns whether to
  /// go on.
  [[nodiscard]] bool report(const Result& so_far);
  /// Gives the error the last result that was reported.
  void attach_result(OracleError& error) const;
  /// The value of the term's only answer, if it has given just one and its subgradient was zero.
  [[nodiscard]] std::optional<double> lone_flat_answer(std::size_t term) const;

  /// No point, and no bound.
  [[nodiscard]] static Result no_result();
  /// Fills in the calls and the status: `optimal` if the result is, and otherwise `stop`.
  [[nodiscard]] Result finish(Result result, Status stop) const;

  const Options& options;
  const Deadline deadline;
  const Workers workers;
  /// Whether the engine can use the answer "outside my domain". If not, that is an OracleError.
  bool takes_domain_cuts = false;
  /// It may be null.
  std::unique_ptr<PointJournal> journal;

 private:
  void send(const Problem& problem, std::span<Query> batch, const std::function<bool()>& cancelled);
  void recall_or_send(const Problem& problem, std::span<Query> batch,
                      const std::function<bool()>& cancelled);
  void check(const Query& query) const;

  ThreadExecutor threads_;
  std::vector<std::int64_t> calls_;
  std::int64_t total_calls_ = 0;
  std::int64_t from_journal_ = 0;
  std::vector<std::optional<double>> lone_flat_answers_;
  std::optional<Result> reported_;
  bool in_batch_ = false;  // It stays set if the batch throws.
};

}  // namespace dsfm::convex

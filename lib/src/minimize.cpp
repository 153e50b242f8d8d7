#include "dsfm/convex/minimize.hpp"

#include <algorithm>
#include <numeric>

#include "support/option_checks.hpp"
#include "support/thread_executor.hpp"
#include "tuned/hull_model.hpp"
#include "tuned/rounds.hpp"

namespace dsfm::convex {
namespace {

/// Counts the answers that another executor gives.
class CountingExecutor final : public Executor {
 public:
  CountingExecutor(Executor& counted, std::vector<std::int64_t>& calls)
      : counted_(counted), calls_(calls) {}

  void run(const Problem& problem, std::span<Query> batch,
           const std::function<bool()>& cancelled) override {
    counted_.run(problem, batch, cancelled);
    for (const Query& query : batch) calls_[query.term] += query.answered ? 1 : 0;
  }

 private:
  Executor& counted_;
  std::vector<std::int64_t>& calls_;
};

void check(const Options& options) {
  check_not_negative("absolute_tolerance", options.absolute_tolerance);
  check_not_negative("relative_tolerance", options.relative_tolerance);
  check_not_negative("time_limit", options.time_limit);
  check_not_negative("max_calls", options.max_calls);
  check_not_negative("threads", options.threads);
}

}  // namespace

std::string_view to_string(Status status) {
  switch (status) {
    case Status::optimal:
      return "optimal";
    case Status::time_limit:
      return "time-limit";
    case Status::evaluation_limit:
      return "evaluation-limit";
    case Status::interrupted:
      return "interrupted";
    case Status::stalled:
      break;
  }
  return "stalled";
}

Result minimize(const Problem& problem, const Options& options) {
  check(options);
  const Deadline deadline(options.time_limit, options.interrupt);
  const Workers workers(options.threads);
  Result result;
  result.calls.assign(problem.terms().size(), 0);
  ThreadExecutor threads(workers);
  CountingExecutor executor(options.executor != nullptr ? *options.executor : threads,
                            result.calls);

  HullModel inner(problem, options);
  const auto report = [&](int round, double lower_bound) {
    return !options.progress ||
           options.progress({round, inner.upper_bound(), lower_bound,
                             std::reduce(result.calls.begin(), result.calls.end()),
                             deadline.elapsed()});
  };
  const RoundsSummary summary = run_rounds(problem, inner,
                                           {.executor = executor,
                                            .workers = workers,
                                            .deadline = deadline,
                                            .seed = options.seed,
                                            .insist_on_first_batch = true,
                                            .after_round = report});
  inner.evaluate_best(executor);

  result.point = inner.best_point();
  result.value = inner.upper_bound();
  result.lower_bound = std::min(summary.lower_bound, result.value);
  result.rounds = summary.rounds;
  if (inner.finished(summary.lower_bound)) {
    result.status = Status::optimal;
  } else if (summary.status != Status::optimal) {
    result.status = summary.status;
  }
  return result;
}

}  // namespace dsfm::convex

#include "support/run_context.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "support/numbers.hpp"
#include "support/option_checks.hpp"

namespace dsfm::convex {
namespace {

const Options& checked(const Options& options) {
  check_not_negative("absolute_tolerance", options.absolute_tolerance);
  check_not_negative("relative_tolerance", options.relative_tolerance);
  check_not_negative("feasibility_tolerance", options.feasibility_tolerance);
  check_not_negative("time_limit", options.time_limit);
  check_not_negative("max_calls", options.max_calls);
  check_not_negative("threads", options.threads);
  return options;
}

void check_finite(const Query& query) {
  if (!std::isfinite(query.value)) {
    throw OracleError(query.term, fmt::format("the oracle returned the value {}", query.value));
  }
  for (const double entry : query.subgradient) {
    if (!std::isfinite(entry)) {
      throw OracleError(query.term, fmt::format("the oracle's subgradient holds {}", entry));
    }
  }
}

}  // namespace

RunContext::RunContext(const Options& given, std::size_t oracles)
    : options(checked(given)),
      deadline(given.time_limit, given.interrupt),
      workers(given.threads),
      threads_(workers),
      calls_(oracles, 0) {}

void RunContext::run(const Problem& problem, std::span<Query> batch,
                     const std::function<bool()>& cancelled) {
  if (batch.empty()) return;
  (options.executor != nullptr ? *options.executor : threads_).run(problem, batch, cancelled);
  for (const Query& query : batch) {
    if (!query.answered) {
      if (cancelled()) continue;
      throw OracleError(query.term, "the executor left a query unanswered");
    }
    check_finite(query);
    ++calls_[query.term];
    ++total_calls_;
  }
}

std::optional<Status> RunContext::ask(const Problem& problem, std::span<Query> batch,
                                      std::int64_t reserve) {
  if (std::ssize(batch) + reserve > options.max_calls - total_calls_)
    return Status::evaluation_limit;
  run(problem, batch, [&] { return deadline.passed(); });
  if (std::ranges::all_of(batch, &Query::answered)) return std::nullopt;
  return deadline.reason().value_or(Status::interrupted);
}

void RunContext::insist(const Problem& problem, std::span<Query> batch) {
  run(problem, batch, [] { return false; });
}

bool RunContext::is_close(double value, double lower_bound) const {
  return std::isfinite(value) &&
         value - lower_bound <=
             std::max(options.absolute_tolerance, options.relative_tolerance * std::abs(value));
}

bool RunContext::report(const Result& so_far) const {
  return !options.progress || options.progress({so_far.rounds, so_far.value, so_far.lower_bound,
                                                total_calls_, deadline.elapsed()});
}

Result RunContext::no_result() {
  Result result;
  result.value = infinity;
  result.lower_bound = -result.value;
  return result;
}

Result RunContext::finish(Result result, Status stop) const {
  result.lower_bound = std::min(result.lower_bound, result.value);
  result.calls = calls_;
  result.status = is_close(result.value, result.lower_bound) ? Status::optimal
                  : stop == Status::optimal                  ? Status::stalled
                                                             : stop;
  return result;
}

}  // namespace dsfm::convex

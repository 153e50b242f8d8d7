#include "support/run_context.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "support/flat_answers.hpp"
#include "support/numbers.hpp"
#include "support/option_checks.hpp"
#include "support/tolerances.hpp"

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

void check_domain_cut(const Query& query, bool is_allowed) {
  if (!is_allowed) {
    throw OracleError(query.term,
                      "it answered that the point is outside its domain, which only a Problem's "
                      "terms may do, and only with the tuned engine");
  }
  if (is_flat(query)) throw OracleError(query.term, "the normal of its domain's cut is zero");
  double magnitude = 0;
  for (std::size_t i = 0; i < query.point.size(); ++i) {
    magnitude += std::abs(query.subgradient[i] * query.point[i]);
  }
  if (query.value < -tolerance::convex_oracle * magnitude) {
    throw OracleError(query.term, "its domain's cut does not cut off the point");
  }
}

}  // namespace

RunContext::RunContext(const Options& given, std::size_t oracles)
    : options(checked(given)),
      deadline(given.time_limit, given.interrupt),
      workers(given.threads),
      threads_(workers),
      calls_(oracles, 0),
      lone_flat_answers_(oracles) {}

void RunContext::check(const Query& query) const {
  check_finite(query);
  if (query.outside) check_domain_cut(query, takes_domain_cuts);
}

void RunContext::send(const Problem& problem, std::span<Query> batch,
                      const std::function<bool()>& cancelled) {
  (options.executor != nullptr ? *options.executor : threads_).run(problem, batch, cancelled);
}

void RunContext::recall_or_send(const Problem& problem, std::span<Query> batch,
                                const std::function<bool()>& cancelled) {
  std::vector<Query*> places;
  std::vector<Query> rest;
  std::vector<std::uint8_t> is_kept(batch.size(), 0);
  for (Query& query : batch) {
    journal->recall(query);
    if (query.answered) continue;
    // A faulty answer is not kept, or the fault would outlast its repair.
    rest.emplace_back(query).on_answer = [&, i = places.size()](const Query& answered) {
      if (std::exchange(is_kept[i], 1) != 0) return;
      check(answered);
      journal->keep(answered);
    };
    places.push_back(&query);
  }
  from_journal_ += std::ssize(batch) - std::ssize(rest);
  const auto take_back = [&] {
    for (std::size_t i = 0; i < rest.size(); ++i) {
      const auto keep = std::exchange(rest[i].on_answer, nullptr);
      if (rest[i].answered) keep(rest[i]);
      *places[i] = rest[i];
    }
  };
  try {
    if (!rest.empty()) send(problem, rest, cancelled);
  } catch (...) {
    take_back();  // The answers before a failure have been paid for too.
    throw;
  }
  take_back();
}

void RunContext::run(const Problem& problem, std::span<Query> batch,
                     const std::function<bool()>& cancelled) {
  if (batch.empty()) return;
  in_batch_ = true;
  if (journal) {
    recall_or_send(problem, batch, cancelled);
  } else {
    send(problem, batch, cancelled);
  }
  for (const Query& query : batch) {
    if (!query.answered) {
      if (cancelled()) continue;
      throw OracleError(query.term, "the executor left a query unanswered");
    }
    check(query);
    const bool is_first = calls_[query.term]++ == 0;
    lone_flat_answers_[query.term] =
        is_first && is_flat(query) ? std::optional(query.value) : std::nullopt;
    ++total_calls_;
  }
  in_batch_ = false;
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

bool RunContext::report(const Result& so_far) {
  reported_ = so_far;
  return !options.progress || options.progress({so_far.rounds, so_far.value, so_far.lower_bound,
                                                total_calls_, deadline.elapsed(), so_far.point});
}

void RunContext::attach_result(OracleError& error) const {
  if (!reported_) return;
  Result result = *reported_;
  // An error that was thrown outside a batch means that some answers contradict each other. Any of
  // them may be the false one, so the bound cannot be trusted.
  if (!in_batch_) result.lower_bound = -infinity;
  error.so_far_ = std::make_shared<const Result>(finish(std::move(result), Status::interrupted));
}

std::optional<double> RunContext::lone_flat_answer(std::size_t term) const {
  return lone_flat_answers_[term];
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
  result.from_journal = from_journal_;
  result.status = is_close(result.value, result.lower_bound) ? Status::optimal
                  : stop == Status::optimal                  ? Status::stalled
                                                             : stop;
  return result;
}

}  // namespace dsfm::convex

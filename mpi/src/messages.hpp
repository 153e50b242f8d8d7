// All that travels between ranks. Each `Fields` names every field in a structured binding, so that
// one which is added to a struct cannot be forgotten here.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "dsfm/convex/minimize.hpp"
#include "dsfm/minimize.hpp"
#include "packing.hpp"

namespace dsfm::mpi {

/// An exception.
struct Failure {
  enum class Kind {
    term,
    not_submodular,
    infeasible,
    oracle,
    block,
    infeasible_program,
    journal,
    argument,
    length,
    memory,
    other
  };

  Kind kind = Kind::other;
  std::size_t term = 0;
  /// Without the term's number.
  std::string cause = {};
  std::optional<convex::Result> so_far = std::nullopt;
};

/// Call it while an exception is being handled.
[[nodiscard]] Failure current_failure();
[[noreturn]] void throw_failure(const Failure& failure);

/// What a rank can answer.
struct Inventory {
  enum class Availability : std::uint8_t { not_here, on_any_thread, on_calling_thread };

  /// Of what the ranks must agree on.
  std::uint64_t fingerprint = 0;
  /// By term. It is `not_here` for one that is no black box.
  std::vector<Availability> terms = {};
};

/// A ChainQuery, or a convex::Query.
struct Question {
  /// Its place in the batch.
  std::size_t place = 0;
  std::size_t term = 0;
  std::vector<int> order = {};
  /// The chain's values, or the point.
  std::vector<double> numbers = {};
  /// How many sets or points it asks for.
  std::size_t calls = 1;
};

/// The answer to a question, or a part of it.
struct Answer {
  std::size_t place = 0;
  /// The chain's values from `begin` on, or the subgradient.
  std::vector<double> numbers = {};
  std::size_t begin = 0;
  double value = 0;
  bool outside = false;
};

struct Assignment {
  std::vector<Question> questions = {};
  /// Whether each answer is sent as soon as it is ready, for the journal.
  bool streams_answers = false;
};

/// How an assignment ended.
struct Report {
  /// Those that were not sent at once.
  std::vector<Answer> answers = {};
  /// For each question that was finished. Those are the first ones.
  std::vector<double> seconds = {};
  std::optional<Failure> failure = std::nullopt;
};

#define DSFM_FIELDS(Struct, ...)    \
  template <>                       \
  struct Fields<Struct> {           \
    static auto of(auto& whole) {   \
      auto& [__VA_ARGS__] = whole;  \
      return std::tie(__VA_ARGS__); \
    }                               \
  }

DSFM_FIELDS(Failure, kind, term, cause, so_far);
DSFM_FIELDS(Inventory, fingerprint, terms);
DSFM_FIELDS(Question, place, term, order, numbers, calls);
DSFM_FIELDS(Answer, place, numbers, begin, value, outside);
DSFM_FIELDS(Assignment, questions, streams_answers);
DSFM_FIELDS(Report, answers, seconds, failure);
DSFM_FIELDS(Certificate::Ordering, vector, weight, positions);
DSFM_FIELDS(Certificate, set, value, bound, fingerprint, starts, entries, orderings, multiplier);
DSFM_FIELDS(Result, status, set, value, bound, evaluations, routing, certificate, calls, recalled);
DSFM_FIELDS(convex::Result, status, point, value, bound, calls, rounds, equations, inequalities,
            recalled);

#undef DSFM_FIELDS

}  // namespace dsfm::mpi

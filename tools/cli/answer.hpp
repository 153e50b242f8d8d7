#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/report.hpp"
#include "dsfm/minimize.hpp"

namespace dsfm::cli {

/// A file to write once the clock has stopped. It is skipped if the path is empty.
struct Output {
  std::string path;
  std::function<std::string()> content;
};

struct Answer {
  Status status = Status::stalled;
  Report report = {};
  std::vector<Output> outputs = {};

  /// Whether the search ran to its end.
  [[nodiscard]] bool finished() const {
    return status == Status::optimal || status == Status::local_optimum;
  }
};

/// The status, the value and the bound.
[[nodiscard]] inline Answer start_answer(Status status, double value, double lower_bound) {
  Answer answer{status};
  answer.report.add_text("status", to_string(status));
  answer.report.add_number("value", value);
  answer.report.add_number("lower_bound", lower_bound);
  return answer;
}

/// What every command reports after the bound.
struct Totals {
  std::size_t size;
  int elements;
  std::size_t terms;
  std::string engine;
  std::int64_t evaluations;
};

inline void add_totals(Answer& answer, const Totals& totals) {
  answer.report.add_count("size", static_cast<std::int64_t>(totals.size));
  answer.report.add_count("elements", totals.elements);
  answer.report.add_count("terms", static_cast<std::int64_t>(totals.terms));
  answer.report.add_text("engine", totals.engine);
  answer.report.add_count("evaluations", totals.evaluations);
}

}  // namespace dsfm::cli

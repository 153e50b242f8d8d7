#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/report.hpp"
#include "dsfm/minimize.hpp"

namespace dsfm::tools {

/// A file to write once the clock has stopped. It is skipped if the path is empty.
struct Output {
  std::string path;
  std::function<std::string()> content;
};

struct Answer {
  Status status = Status::stalled;
  Report report = {};
  std::vector<Output> outputs = {};
};

/// The status, the value and the bound.
[[nodiscard]] inline Answer start_answer(Status status, double value, double lower_bound) {
  Answer answer{status};
  answer.report.add_text("status", to_string(status));
  answer.report.add_number("value", value);
  answer.report.add_number("lower_bound", lower_bound);
  return answer;
}

}  // namespace dsfm::tools

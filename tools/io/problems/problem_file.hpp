#pragma once

#include <memory>

#include "dsfm/export.hpp"
#include "dsfm/io/problems.hpp"
#include "io/problems/dimacs.hpp"
#include "io/text/json.hpp"

namespace dsfm::io {

/// `read_problem` in two steps, for a caller that times them apart: parsing, and building.
class DSFM_API ProblemFile {
 public:
  /// Tells the format from the content.
  ProblemFile(const Text& text, const Warn& warn);

  [[nodiscard]] NamedProblem build() const;

 private:
  /// Null for a network.
  std::unique_ptr<JsonDocument> native_;
  FlowNetwork network_;
};

}  // namespace dsfm::io

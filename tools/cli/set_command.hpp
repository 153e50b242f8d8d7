#pragma once

#include <span>
#include <string>

#include "cli/minimize_command.hpp"
#include "dsfm/problem.hpp"
#include "formats/names.hpp"

namespace dsfm::tools {

/// A command whose input makes a Problem, and whose answer is a set of least value.
class SetCommand : public MinimizeCommand {
 protected:
  /// May use up what `read` kept, but for the names.
  [[nodiscard]] virtual Problem build() = 0;
  [[nodiscard]] virtual const Names& names() const = 0;
  /// The content of --output: one id a line.
  [[nodiscard]] virtual std::string format_set(std::span<const Element> set) const;
  /// Whether the ids would mean anything to someone reading the result.
  [[nodiscard]] virtual bool previews_set() const { return true; }

  [[nodiscard]] Answer solve() override;
  [[nodiscard]] Answer answer_for(const Problem& problem, Result result);
  /// Adds the set to the report, and to the outputs.
  void add_set(Answer& answer, std::vector<Element> set) const;
};

}  // namespace dsfm::tools

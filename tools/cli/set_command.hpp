#pragma once

#include <span>
#include <string>
#include <vector>

#include "cli/minimize_command.hpp"

namespace dsfm::cli {

/// A command whose answer is a set, which can be certified and verified.
class SetCommand : public MinimizeCommand {
 public:
  void declare(Flags flags) final;

 protected:
  [[nodiscard]] const io::Names& names() const { return *input().names; }
  /// The content of --output: one id a line.
  [[nodiscard]] virtual std::string format_set(std::span<const Element> set) const;
  /// Whether the ids would mean anything to someone reading the result.
  [[nodiscard]] virtual bool previews_set() const { return true; }

  /// Adds the set to the report, and to the outputs.
  void add_set(Answer& answer, std::vector<Element> set) const;

 private:
  bool shows_set_ = false;
};

/// One whose input makes a single Problem, which can also be converted.
class ProblemCommand : public SetCommand {
 public:
  /// In place of `run`: reads the input, and gives its problem in the native format.
  [[nodiscard]] std::string native_file(Console& console);

 protected:
  /// May use up what `read` kept, but for the names.
  [[nodiscard]] virtual Problem build() = 0;

  [[nodiscard]] Answer solve() override;
  [[nodiscard]] Verdict check(const Certificate& proof) override { return verify(build(), proof); }
  [[nodiscard]] Answer answer_for(std::size_t terms, Result result);
};

}  // namespace dsfm::cli

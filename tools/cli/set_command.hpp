#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/minimize_command.hpp"
#include "dsfm/io/basics.hpp"

namespace dsfm::cli {

/// A command whose answer is a set, which can be certified and verified.
class SetCommand : public MinimizeCommand {
 public:
  void declare(Flags flags) final;

 protected:
  [[nodiscard]] virtual const io::Names& names() const = 0;
  /// The content of --output: one id a line.
  [[nodiscard]] virtual std::string format_set(std::span<const Element> set) const;
  /// Whether the ids would mean anything to someone reading the result.
  [[nodiscard]] virtual bool previews_set() const { return true; }

  /// Adds the set to the report, and to the outputs.
  void add_set(Answer& answer, std::vector<Element> set) const;
  void add_certificate(Answer& answer, std::optional<Certificate> certificate) const;

  [[nodiscard]] Options options_for_solving();

 private:
  bool shows_set_ = false;
};

}  // namespace dsfm::cli

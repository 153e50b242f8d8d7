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

  struct Checked {
    Verdict verdict;
    /// How the input was read.
    std::string reading;
  };

  /// Checks the certificate against the question of a command line such as {"densest", "a.txt"}.
  /// Throws UsageError for another kind of command.
  [[nodiscard]] static Checked verify_for(std::vector<std::string> arguments, Console& console,
                                          const Certificate& certificate);

 protected:
  [[nodiscard]] virtual const io::Names& names() const = 0;
  /// The content of --output: one id a line.
  [[nodiscard]] virtual std::string format_set(std::span<const Element> set) const;
  /// Whether the ids would mean anything to someone reading the result.
  [[nodiscard]] virtual bool previews_set() const { return true; }
  /// In place of `solve`. It may use up what `read` kept.
  [[nodiscard]] virtual Verdict check(const Certificate& certificate) = 0;

  /// Adds the set to the report, and to the outputs.
  void add_set(Answer& answer, std::vector<Element> set) const;
  void add_certificate(Answer& answer, std::optional<Certificate> certificate) const;

  [[nodiscard]] Options options_for_solving();
  [[nodiscard]] bool wants_certificate() const { return !certificate_file_.empty(); }
  /// Throws UsageError if a certificate was asked for.
  void refuse_certificate(std::string_view reason) const;

 private:
  std::string certificate_file_;
  bool shows_set_ = false;
};

}  // namespace dsfm::cli

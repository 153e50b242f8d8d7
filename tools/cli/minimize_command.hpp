#pragma once

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "cli/answer.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/solver_flags.hpp"
#include "dsfm/labels.hpp"

namespace dsfm::cli {

/// A command that reads files, minimizes something, and reports the answer.
class MinimizeCommand : public Command {
 public:
  void declare(Flags flags) override;
  ExitCode run() final;

  struct Checked {
    Verdict verdict;
    /// How the input was read.
    std::string reading;
  };

  /// Checks the certificate against the question of a command line such as {"densest", "a.txt"}.
  /// Throws UsageError for another kind of command.
  [[nodiscard]] static Checked verify_for(
      std::vector<std::string> arguments, Console& console,
      const std::variant<Certificate, LabelCertificate>& certificate);

 protected:
  /// The command's own arguments.
  virtual void declare_input(Flags flags) = 0;
  virtual void read(const Warn& warn) = 0;
  [[nodiscard]] virtual Answer solve() = 0;

  /// These two stand in place of `solve`, and may use up what `read` kept. By default they throw
  /// UsageError.
  [[nodiscard]] virtual Verdict check(const Certificate& certificate);
  [[nodiscard]] virtual LabelProblem build_labels();

  /// Whether a run would be of no use without --output.
  [[nodiscard]] virtual bool requires_output() const { return false; }
  /// The file to blame for a fault in the problem as a whole.
  [[nodiscard]] virtual std::string source() const = 0;
  /// How the input was read, for the result's `input`.
  [[nodiscard]] virtual std::string reading() const = 0;
  /// What the input calls a term.
  [[nodiscard]] virtual std::string term_name(TermId term) const;
  /// Runs `work`, and words the library's errors in terms of the input.
  void blaming_input(const std::function<void()>& work) const;

  [[nodiscard]] const std::string& output() const { return output_; }
  [[nodiscard]] const std::string& certificate_file() const { return certificate_file_; }
  [[nodiscard]] bool wants_certificate() const { return !certificate_file_.empty(); }
  /// Throws UsageError if a certificate was asked for.
  void refuse_certificate(std::string_view reason) const;
  [[nodiscard]] Console& console() { return console_; }
  [[nodiscard]] const SolverFlags& solver() const { return solver_; }

 private:
  Console console_;
  SolverFlags solver_;
  std::string output_;
  std::string certificate_file_;
};

}  // namespace dsfm::cli

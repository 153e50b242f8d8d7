#pragma once

#include <functional>
#include <string>

#include "cli/answer.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/solver_flags.hpp"

namespace dsfm::cli {

/// A command that reads files, minimizes something, and reports the answer.
class MinimizeCommand : public Command {
 public:
  void declare(Flags flags) override;
  ExitCode run() final;

 protected:
  /// The command's own arguments.
  virtual void declare_input(Flags flags) = 0;
  virtual void read(const Warn& warn) = 0;
  [[nodiscard]] virtual Answer solve() = 0;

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
  [[nodiscard]] Console& console() { return console_; }
  [[nodiscard]] const SolverFlags& solver() const { return solver_; }

 private:
  Console console_;
  SolverFlags solver_;
  std::string output_;
};

}  // namespace dsfm::cli

#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/solver_flags.hpp"
#include "dsfm/problem.hpp"
#include "formats/names.hpp"

namespace dsfm::tools {

/// A command that reads files, builds a Problem from them, and reports a set of least value.
class SetCommand : public Command {
 public:
  void declare(Flags flags) final;
  ExitCode run() override;

 protected:
  /// The command's own arguments.
  virtual void declare_input(Flags flags) = 0;
  virtual void read(const Warn& warn) = 0;
  /// May use up what `read` kept, but for the names.
  [[nodiscard]] virtual Problem build() = 0;

  /// The file to blame for a fault in the problem as a whole.
  [[nodiscard]] virtual std::string source() const = 0;
  [[nodiscard]] virtual const Names& names() const = 0;
  /// What the input calls a term.
  [[nodiscard]] virtual std::string term_name(TermId term) const;
  /// The content of --output: one id a line.
  [[nodiscard]] virtual std::string format_set(std::span<const Element> set) const;

  [[nodiscard]] const std::string& output() const { return output_; }

 private:
  [[nodiscard]] std::string preview(std::span<const Element> set) const;

  Console console_;
  SolverFlags solver_;
  std::string output_;
};

}  // namespace dsfm::tools

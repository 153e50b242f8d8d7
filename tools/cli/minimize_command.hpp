#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/solver_flags.hpp"
#include "dsfm/labels.hpp"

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

  /// Refuses bad output paths, before the work.
  virtual void check_outputs() const;

  /// The file to blame for a fault in the problem as a whole.
  [[nodiscard]] virtual std::string source() const = 0;
  /// What the input calls a term.
  [[nodiscard]] virtual std::string term_name(TermId term) const;
  /// Runs `work`, and words the library's errors in terms of the input.
  void blaming_input(const std::function<void()>& work) const;

  /// The status, the value and the bound.
  [[nodiscard]] static Answer start_answer(Status status, double value, double lower_bound);

  /// For a command that takes many labels: --moves.
  void declare_moves(const Flags& flags);
  [[nodiscard]] bool moves_were_asked_for() const { return moves_ != "auto"; }
  /// `format` gives the content of --output.
  [[nodiscard]] Answer solve_labels(
      const LabelProblem& problem,
      const std::function<std::string(const std::vector<int>&)>& format);

  [[nodiscard]] const std::string& output() const { return output_; }
  /// Throws UsageError if there is no --output.
  void require_output() const;
  [[nodiscard]] Console& console() { return console_; }
  [[nodiscard]] const SolverFlags& solver() const { return solver_; }

 private:
  Console console_;
  SolverFlags solver_;
  std::string output_;
  std::string moves_ = "auto";
};

}  // namespace dsfm::tools

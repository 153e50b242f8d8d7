#pragma once

#include <functional>
#include <string>
#include <variant>

#include "cli/answer.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "cli/solver_flags.hpp"
#include "io/problems/certificate_file.hpp"

namespace dsfm::cli {

/// What a command has read.
struct Input {
  /// The file to blame for a fault in the problem as a whole.
  std::string name;
  /// How it was read, for the result's `input`.
  std::string reading;
  /// Of the elements. A command whose answer is a set keeps them.
  const io::Names* names = nullptr;
  /// What the file calls a term.
  std::function<std::string(TermId)> term_name = [](TermId term) {
    return "term " + std::to_string(term);
  };
};

/// A command that reads files, minimizes something, and reports the answer.
class MinimizeCommand : public Command {
 public:
  void declare(Flags flags) override;
  ExitCode run() final;

  /// In place of `run`: reads the input, and checks the certificate against its question.
  [[nodiscard]] Verdict check_for(Console& console,
                                  const std::variant<Certificate, LabelCertificate>& certificate);

  [[nodiscard]] const Input& input() const { return input_; }
  [[nodiscard]] const std::string& output() const { return output_; }
  [[nodiscard]] Console& console() { return console_; }
  /// With a certificate if one is wanted. Interrupts are caught from now on.
  [[nodiscard]] Options options_for_solving();
  /// The report's first lines, and the certificate, which is taken from the result.
  [[nodiscard]] Answer answer_for_labels(LabelResult& result, int variables,
                                         std::size_t terms) const;

 protected:
  /// The command's own arguments.
  virtual void declare_input(Flags flags) = 0;
  /// It must call `set_input`.
  virtual void read(const Warn& warn) = 0;
  [[nodiscard]] virtual Answer solve() = 0;

  /// These two stand in place of `solve`, and may use up what `read` kept. By default they throw
  /// UsageError.
  [[nodiscard]] virtual Verdict check(const Certificate& certificate);
  [[nodiscard]] virtual LabelProblem build_labels();

  /// Whether a run would be of no use without --output.
  [[nodiscard]] virtual bool requires_output() const { return false; }

  void set_input(Input input) { input_ = std::move(input); }
  /// Reads the input, and then runs `work`, whose errors are worded in terms of that input.
  void read_and(Console& console, const std::function<void()>& work);

  [[nodiscard]] bool wants_certificate() const { return !certificate_file_.empty(); }
  /// Throws UsageError if a certificate was asked for.
  void refuse_certificate(std::string_view reason) const;
  template <class Proof>
  void add_certificate(Answer& answer, std::optional<Proof> proof) const {
    if (!proof) return;
    answer.outputs.push_back(
        {certificate_file_, [kept = std::move(*proof)] { return io::format_certificate(kept); }});
  }
  [[nodiscard]] const SolverFlags& solver() const { return solver_; }

 private:
  Console console_;
  SolverFlags solver_;
  Input input_;
  std::string output_;
  std::string certificate_file_;
};

}  // namespace dsfm::cli

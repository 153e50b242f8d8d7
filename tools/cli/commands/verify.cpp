#include <algorithm>

#include "cli/minimize_command.hpp"

namespace dsfm::cli {
namespace {

class Verify final : public Command {
 public:
  [[nodiscard]] Description describe() const override {
    return {"verify", "Check a certificate against its problem",
            R"(After the certificate comes the command that made it, with the arguments that
state the problem. Prints the proved gap, or the first thing that fails; then the
exit code is 1.

Examples:
  dsfm verify proof.txt cover baskets.txt --reward 0.5
  dsfm verify proof.txt solve problem.json --json)"};
  }

  void declare(Flags flags) override {
    flags.add({"certificate", "FILE", "As --certificate wrote it", true}, file_);
    flags.add_rest(command_);
    console_.declare(flags);
  }

  ExitCode run() override {
    std::variant<Certificate, LabelCertificate> certificate;
    std::ptrdiff_t size = 0;
    if (const io::Text text = io::read_text(file_); io::is_label_certificate(text)) {
      const auto& labelling =
          certificate.emplace<LabelCertificate>(io::parse_label_certificate(text)).labelling;
      size = std::ssize(labelling) - std::ranges::count(labelling, 0);
    } else {
      size = std::ssize(certificate.emplace<Certificate>(io::parse_certificate(text)).set);
    }
    const auto command = parse_inner_command<MinimizeCommand>(
        command_,
        "expected the command that states the problem, such as solve or hypercut, with its "
        "arguments");
    const Verdict verdict = command->check_for(console_, certificate);

    Report report;
    report.add_text("status", verdict.accepted ? "accepted" : "rejected");
    if (verdict.accepted) {
      report.add_number("value", verdict.value);
      report.add_number("lower_bound", verdict.lower_bound);
      if (verdict.upper_bound) report.add_number("upper_bound", *verdict.upper_bound);
      report.add_number(
          "gap", std::max(0.0, verdict.upper_bound.value_or(verdict.value) - verdict.lower_bound));
      report.add_count("size", size);
      if (verdict.assumes_submodularity)
        report.add_text("assumes", "that the black-box terms are submodular");
    } else {
      report.add_text("fault", verdict.fault);
      report.add_remark("note", "terms and elements count from 0");
    }
    report.add_text("input", command->input().reading);
    console_.add_seconds(report);
    console_.print(report);
    return verdict.accepted ? ExitCode::success : ExitCode::rejected;
  }

 private:
  std::string file_;
  std::vector<std::string> command_;
  Console console_;
};

}  // namespace

std::unique_ptr<Command> make_verify() { return std::make_unique<Verify>(); }

}  // namespace dsfm::cli

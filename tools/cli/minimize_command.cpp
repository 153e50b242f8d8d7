#include "cli/minimize_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "cli/interrupts.hpp"
#include "cli/outputs/output_files.hpp"

namespace dsfm::cli {

void MinimizeCommand::declare(Flags flags) {
  declare_input(flags);
  solver_.declare(flags.group("Solver"));
  flags.add_output({"-o,--output", "FILE", "Write the answer here", requires_output()}, output_);
  flags.add_output({"--certificate", "FILE", "Write a proof for dsfm verify"}, certificate_file_);
  console_.declare(flags.group("Output"));
}

MinimizeCommand::Checked MinimizeCommand::verify_for(
    std::vector<std::string> arguments, Console& console,
    const std::variant<Certificate, LabelCertificate>& certificate) {
  const std::unique_ptr<Command> parsed = parse_inner_command(std::move(arguments));
  auto* const command = dynamic_cast<MinimizeCommand*>(parsed.get());
  if (command == nullptr)
    throw UsageError(
        "expected the command that states the problem, such as solve or hypercut, with its "
        "arguments");
  command->read(console.warner());
  console.finish_reading();
  Verdict verdict;
  command->blaming_input([&] {
    const auto* const of_set = std::get_if<Certificate>(&certificate);
    verdict = of_set != nullptr
                  ? command->check(*of_set)
                  : verify(command->build_labels(), std::get<LabelCertificate>(certificate));
  });
  return {std::move(verdict), command->reading()};
}

Verdict MinimizeCommand::check(const Certificate& /*certificate*/) {
  throw UsageError(
      "the certificate is of a set: expected the command that states the problem, and this one "
      "gives a labelling");
}

LabelProblem MinimizeCommand::build_labels() {
  throw UsageError(
      "the certificate is of a labelling: expected the command that states the problem, and this "
      "one has no labels");
}

void MinimizeCommand::refuse_certificate(std::string_view reason) const {
  if (wants_certificate()) throw UsageError(fmt::format("--certificate: {}", reason));
}

std::string MinimizeCommand::term_name(TermId term) const { return fmt::format("term {}", term); }

void MinimizeCommand::blaming_input(const std::function<void()>& work) const {
  try {
    work();
  } catch (const TermError& error) {
    throw io::FileError(source(), fmt::format("{}: {}", term_name(error.term()), error.cause()));
  } catch (const std::length_error& error) {
    throw io::FileError(source(), error.what());
  } catch (const std::bad_alloc&) {
    throw io::FileError(source(), "there is not enough memory for this problem");
  } catch (const Infeasible& error) {
    throw io::FileError(source(), error.what());
  }
}

ExitCode MinimizeCommand::run() {
  console_.begin("reading");
  read(console_.warner());
  console_.finish_reading();
  console_.begin("solving");
  Answer answer;
  blaming_input([&] { answer = solve(); });
  answer.report.add_text("input", reading());
  console_.add_seconds(answer.report);

  // A large output takes a while to encode, and a pipe may wait for ever for its reader.
  stop_catching_interrupts();
  console_.begin("writing");
  std::vector<OutputFile> files;
  for (const auto& [path, content] : answer.outputs) {
    if (!path.empty()) files.push_back({path, content()});
  }
  write_files(files);
  console_.print(answer.report,
                 std::ranges::any_of(files, takes_standard_output, &OutputFile::path));
  return answer.finished() ? ExitCode::success : ExitCode::stopped_early;
}

}  // namespace dsfm::cli

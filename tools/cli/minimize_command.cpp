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

Verdict MinimizeCommand::check_for(Console& console,
                                   const std::variant<Certificate, LabelCertificate>& certificate) {
  Verdict verdict;
  read_and(console, [&] {
    const auto* const of_set = std::get_if<Certificate>(&certificate);
    verdict = of_set != nullptr ? check(*of_set)
                                : verify(build_labels(), std::get<LabelCertificate>(certificate));
  });
  return verdict;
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

Options MinimizeCommand::options_for_solving() {
  Options options = solver_.start(console_);
  options.certificate = wants_certificate();
  return options;
}

Answer MinimizeCommand::answer_for_labels(LabelResult& result, int variables,
                                          std::size_t terms) const {
  Answer answer = start_answer(result.status, result.value, result.lower_bound);
  const std::size_t size = result.labelling.size() - std::ranges::count(result.labelling, 0);
  add_totals(answer, {size, variables, terms, solver_.engine_name(), result.evaluations});
  add_certificate(answer, std::move(result.certificate));
  return answer;
}

void MinimizeCommand::read_and(Console& console, const std::function<void()>& work) {
  read(console.warner());
  console.finish_reading();
  try {
    work();
  } catch (const TermError& error) {
    throw io::FileError(input_.name,
                        fmt::format("{}: {}", input_.term_name(error.term()), error.cause()));
  } catch (const std::length_error& error) {
    throw io::FileError(input_.name, error.what());
  } catch (const std::bad_alloc&) {
    throw io::FileError(input_.name, "there is not enough memory for this problem");
  } catch (const Infeasible& error) {
    throw io::FileError(input_.name, error.what());
  }
}

ExitCode MinimizeCommand::run() {
  console_.begin("reading");
  Answer answer;
  read_and(console_, [&] {
    console_.begin("solving");
    answer = solve();
  });
  answer.report.add_text("input", input_.reading);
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

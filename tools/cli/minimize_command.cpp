#include "cli/minimize_command.hpp"

#include <fmt/core.h>

#include "formats/output_file.hpp"

namespace dsfm::tools {

void MinimizeCommand::declare(Flags flags) {
  declare_input(flags);
  solver_.declare(flags.group("Solver"));
  outputs_.add(flags, {"-o,--output", "FILE", "Write the answer here"}, output_);
  console_.declare(flags.group("Output"));
}

void MinimizeCommand::require_output() const {
  if (output_.empty()) throw UsageError("--output is required");
}

std::string MinimizeCommand::term_name(TermId term) const { return fmt::format("term {}", term); }

void MinimizeCommand::blaming_input(const std::function<void()>& work) const {
  try {
    work();
  } catch (const TermError& error) {
    throw FileError(source(), fmt::format("{}: {}", term_name(error.term()), error.cause()));
  } catch (const std::length_error& error) {
    throw FileError(source(), error.what());
  } catch (const Infeasible& error) {
    throw FileError(source(), error.what());
  }
}

ExitCode MinimizeCommand::run() {
  outputs_.check();
  read(console_.warner());
  console_.finish_reading();
  Answer answer;
  blaming_input([&] { answer = solve(); });
  console_.add_seconds(answer.report);

  bool to_standard_output = false;
  for (const auto& [path, content] : answer.outputs) {
    if (!path.empty()) write_file(path, content());
    to_standard_output = to_standard_output || path == "-";
  }
  console_.print(answer.report, to_standard_output);
  const bool finished = answer.status == Status::optimal || answer.status == Status::local_optimum;
  return finished ? ExitCode::success : ExitCode::stopped_early;
}

}  // namespace dsfm::tools

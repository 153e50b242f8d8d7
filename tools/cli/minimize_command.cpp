#include "cli/minimize_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/output_file.hpp"

namespace dsfm::tools {

void MinimizeCommand::declare(Flags flags) {
  declare_input(flags);
  solver_.declare(flags.group("Solver"));
  Flags results = flags.group("Output");
  results.add({"-o,--output", "FILE", "Write the answer here"}, output_);
  console_.declare(results);
}

void MinimizeCommand::declare_moves(const Flags& flags) {
  flags.group("Solver").add_choice(
      {"--moves", "", "With many labels: auto is exact where it can be"}, moves_,
      {"auto", "expansion", "swap"});
}

void MinimizeCommand::check_outputs() const { check_writable(output_); }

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

Answer MinimizeCommand::start_answer(Status status, double value, double lower_bound) {
  Answer answer{status};
  answer.report.add_text("status", to_string(status));
  answer.report.add_number("value", value);
  answer.report.add_number("lower_bound", lower_bound);
  return answer;
}

Answer MinimizeCommand::solve_labels(
    const LabelProblem& problem,
    const std::function<std::string(const std::vector<int>&)>& format) {
  const LabelMethod method = moves_ == "swap"        ? LabelMethod::swap
                             : moves_ == "expansion" ? LabelMethod::expansion
                                                     : LabelMethod::automatic;
  LabelResult result = minimize(problem, {.method = method, .solver = solver_.start(console_)});
  if (result.bounded_moves > 0) {
    console_.warner()(fmt::format(
        "{} of {} moves were not submodular, and were bounded from above: the energy never rose, "
        "but a gain may have been missed",
        result.bounded_moves, result.moves));
  }
  if (std::isinf(result.value))
    console_.warner()("every labelling that the moves reached is forbidden");

  Answer answer = start_answer(result.status, result.value, result.lower_bound);
  answer.report.add_count("size",
                          std::ssize(result.labelling) - std::ranges::count(result.labelling, 0));
  answer.report.add_count("elements", problem.variables());
  answer.report.add_count("terms", static_cast<std::int64_t>(problem.terms()));
  answer.report.add_text("engine", solver_.engine_name({}));
  answer.report.add_count("evaluations", result.evaluations);
  answer.report.add_count("moves", result.moves);
  answer.report.add_count("bounded_moves", result.bounded_moves);
  answer.outputs.push_back(
      {output_, [format, labelling = std::move(result.labelling)] { return format(labelling); }});
  return answer;
}

ExitCode MinimizeCommand::run() {
  check_outputs();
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

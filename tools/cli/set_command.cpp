#include "cli/set_command.hpp"

#include <fmt/core.h>

#include "formats/output_file.hpp"

namespace dsfm::tools {
namespace {

std::string describe_routing(const Routing& routing) {
  return fmt::format(
      "elements decided: {} by hard constraints, {} by presolve, {} by the flow engine (networks: "
      "{}), {} by the convex solver",
      routing.forced, routing.presolved, routing.by_flow, routing.networks, routing.by_oracle);
}

}  // namespace

void SetCommand::declare(Flags flags) {
  declare_input(flags);
  solver_.declare(flags.group("Solver"));
  Flags results = flags.group("Output");
  results.add({"-o,--output", "FILE", "Write the answer here"}, output_);
  console_.declare(results);
}

std::string SetCommand::term_name(TermId term) const { return fmt::format("term {}", term); }

std::string SetCommand::format_set(std::span<const Element> set) const {
  std::string lines;
  for (const Element element : set) lines += names()[element] + '\n';
  return lines;
}

std::string SetCommand::preview(std::span<const Element> set) const {
  constexpr std::size_t shown = 20;
  std::string text = "{";
  for (std::size_t i = 0; i < std::min(set.size(), shown); ++i) {
    text += (i > 0 ? ", " : "") + names()[set[i]];
  }
  if (set.size() <= shown) return text + "}";
  return text + (output_.empty() ? ", ...}  (--output writes it all)" : ", ...}");
}

ExitCode SetCommand::run() {
  check_writable(output_);
  read(console_.warner());
  console_.finish_reading();

  Report report;
  Result result;
  try {
    const Problem problem = build();
    result = minimize(problem, solver_.start(console_));
    report.add_text("status", to_string(result.status));
    report.add_number("value", result.value);
    report.add_number("lower_bound", result.lower_bound);
    report.add_count("size", std::ssize(result.set));
    report.add_count("elements", problem.elements());
    report.add_count("terms", static_cast<std::int64_t>(problem.terms()));
  } catch (const TermError& error) {
    throw FileError(source(), fmt::format("{}: {}", term_name(error.term()), error.cause()));
  } catch (const std::length_error& error) {
    throw FileError(source(), error.what());
  } catch (const Infeasible& error) {
    throw FileError(source(), error.what());
  }
  console_.explain(describe_routing(result.routing));
  report.add_text("engine", solver_.engine_name(result.routing));
  report.add_count("evaluations", result.evaluations);
  console_.add_seconds(report);
  report.add_remark("set", preview(result.set));

  if (!output_.empty()) write_file(output_, format_set(result.set));
  console_.print(report, output_ == "-");
  return exit_code_of(result.status);
}

}  // namespace dsfm::tools

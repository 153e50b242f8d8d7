#include "cli/problem_command.hpp"

#include <fmt/core.h>

#include <utility>

namespace dsfm::cli {

void ProblemCommand::with_problem(std::vector<std::string> arguments, Console& console,
                                  const std::function<void(const Problem&)>& use) {
  const std::unique_ptr<Command> parsed = parse_inner_command(std::move(arguments));
  auto* const command = dynamic_cast<ProblemCommand*>(parsed.get());
  if (command == nullptr) {
    throw UsageError(
        "expected the command that states the problem: solve, hypercut, cover, map, grid or "
        "segment, with its arguments");
  }
  command->read(console.warner());
  console.finish_reading();
  command->blaming_input([&] { use(command->build()); });
}

Verdict ProblemCommand::check(const Certificate& certificate) {
  return verify(build(), certificate);
}

Answer ProblemCommand::answer_for(const Problem& problem, Result result) {
  return answer_for(problem.elements(), problem.terms(), std::move(result));
}

Answer ProblemCommand::answer_for(int elements, std::size_t terms, Result result) {
  const Routing& routing = result.routing;
  console().explain(fmt::format(
      "elements decided: {} by hard constraints, {} by presolve, {} by the flow "
      "engine, {} by the convex solver, {} by descent",
      routing.forced, routing.presolved, routing.by_flow, routing.by_oracle, routing.by_descent));
  Answer answer = start_answer(result.status, result.value, result.lower_bound);
  add_totals(answer, {result.set.size(), elements, terms, solver().engine_name(routing),
                      result.evaluations});
  add_set(answer, std::move(result.set));
  add_certificate(answer, std::move(result.certificate));
  return answer;
}

Answer ProblemCommand::solve() {
  const Problem problem = build();
  return answer_for(problem, minimize(problem, options_for_solving()));
}

}  // namespace dsfm::cli

#include "cli/set_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace dsfm::tools {

std::string SetCommand::format_set(std::span<const Element> set) const {
  std::string lines;
  for (const Element element : set) lines += names()[element] + '\n';
  return lines;
}

void SetCommand::add_set(Answer& answer, std::vector<Element> set) const {
  constexpr std::size_t shown = 20;
  std::string preview = "{";
  for (std::size_t i = 0; i < std::min(set.size(), shown); ++i)
    preview += (i > 0 ? ", " : "") + names()[set[i]];
  preview += set.size() <= shown ? "}"
             : output().empty()  ? ", ...}  (--output writes it all)"
                                 : ", ...}";
  if (previews_set()) answer.report.add_remark("set", preview);
  answer.outputs.push_back({output(), [this, kept = std::move(set)] { return format_set(kept); }});
}

SetCommand::Answer SetCommand::answer_for(const Problem& problem, Result result) {
  const Routing& routing = result.routing;
  console().explain(fmt::format(
      "elements decided: {} by hard constraints, {} by presolve, {} by the flow engine (networks: "
      "{}), {} by the convex solver",
      routing.forced, routing.presolved, routing.by_flow, routing.networks, routing.by_oracle));
  Answer answer = start_answer(result.status, result.value, result.lower_bound);
  answer.report.add_count("size", std::ssize(result.set));
  answer.report.add_count("elements", problem.elements());
  answer.report.add_count("terms", static_cast<std::int64_t>(problem.terms()));
  answer.report.add_text("engine", solver().engine_name(routing));
  answer.report.add_count("evaluations", result.evaluations);
  add_set(answer, std::move(result.set));
  return answer;
}

SetCommand::Answer SetCommand::solve() {
  const Problem problem = build();
  return answer_for(problem, minimize(problem, solver().start(console())));
}

}  // namespace dsfm::tools

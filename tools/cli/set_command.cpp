#include "cli/set_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/problems/native.hpp"

namespace dsfm::cli {

void SetCommand::declare(Flags flags) {
  MinimizeCommand::declare(flags);
  if (previews_set())
    flags.group("Output").add_switch(
        "--show-set", "Put the whole set in the result, with --json too", shows_set_);
}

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
  if (shows_set_) {
    std::vector<std::string> ids;
    ids.reserve(set.size());
    for (const Element element : set) ids.push_back(names()[element]);
    answer.report.add_ids("set", ids, names().first_number().has_value());
  } else if (previews_set()) {
    answer.report.add_remark("set", preview);
  }
  answer.outputs.push_back({output(), [this, kept = std::move(set)] { return format_set(kept); }});
}

std::string ProblemCommand::native_file(Console& console) {
  std::string content;
  read_and(console, [&] { content = io::format_native(build()); });
  return content;
}

Answer ProblemCommand::answer_for(std::size_t terms, Result result) {
  const Routing& routing = result.routing;
  console().explain(fmt::format(
      "elements decided: {} by hard constraints, {} by presolve, {} by the flow "
      "engine, {} by the convex solver, {} by descent",
      routing.forced, routing.presolved, routing.by_flow, routing.by_oracle, routing.by_descent));
  Answer answer = start_answer(result.status, result.value, result.lower_bound);
  add_totals(answer, {result.set.size(), names().size(), terms, solver().engine_name(routing),
                      result.evaluations});
  add_set(answer, std::move(result.set));
  add_certificate(answer, std::move(result.certificate));
  return answer;
}

Answer ProblemCommand::solve() {
  const Problem problem = build();
  return answer_for(problem.terms(), minimize(problem, options_for_solving()));
}

}  // namespace dsfm::cli

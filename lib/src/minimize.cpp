#include "dsfm/convex/minimize.hpp"

#include <exception>
#include <utility>

#include "blocks/cutting_planes.hpp"
#include "blocks/linear_part.hpp"
#include "reference/reductions.hpp"
#include "tuned/hull_model.hpp"
#include "tuned/rounds.hpp"

namespace dsfm::convex {
namespace {

Result solve_by_rounds(const Problem& problem, Session& session) {
  HullModel inner(problem, session);
  Result result;
  const auto report = [&](int round, double lower_bound) {
    result.rounds = round;
    result.value = inner.upper_bound();
    result.lower_bound = lower_bound;
    return session.report(result);
  };
  const Status stop = run_rounds(problem, inner,
                                 {.executor = session,
                                  .workers = session.workers,
                                  .deadline = session.deadline,
                                  .seed = session.options.seed,
                                  .insist_on_first_batch = true,
                                  .after_round = report});
  inner.evaluate_best();
  result.point = inner.best_point();
  result.value = inner.upper_bound();
  return session.finish(std::move(result), stop);
}

}  // namespace

std::string_view to_string(Status status) {
  switch (status) {
    case Status::optimal:
      return "optimal";
    case Status::time_limit:
      return "time-limit";
    case Status::evaluation_limit:
      return "evaluation-limit";
    case Status::interrupted:
      return "interrupted";
    case Status::local_optimum:
      return "local-optimum";
    case Status::stalled:
      break;
  }
  return "stalled";
}

Result minimize(const Problem& problem, const Options& options) {
  Session session(options, problem.terms().size());
  return options.engine == Engine::tuned ? solve_by_rounds(problem, session)
                                         : solve_by_reference(problem, session);
}

Result minimize(const BlockProgram& program, const Options& options) {
  Session session(options, program.blocks().size());
  if (program.blocks().empty()) {
    LinearPart().set_equations(program.equations());
    return session.finish({}, Status::optimal);
  }
  try {
    return options.engine == Engine::tuned ? solve_by_cutting_planes(program, session)
                                           : solve_by_reference(program, session);
  } catch (const OracleError& error) {
    std::throw_with_nested(OracleError(error.term(), error.cause(), "block"));
  }
}

}  // namespace dsfm::convex

#include "dsfm/convex/minimize.hpp"

#include <utility>

#include "blocks/block_error.hpp"
#include "blocks/cutting_planes.hpp"
#include "blocks/linear_part.hpp"
#include "reference/reductions.hpp"
#include "tuned/hull_model.hpp"
#include "tuned/rounds.hpp"

namespace dsfm::convex {
namespace {

Result solve_by_rounds(const Problem& problem, RunContext& context) {
  HullModel inner(problem, context);
  Result result;
  const auto report = [&](int round, double lower_bound) {
    result.rounds = round;
    result.value = inner.upper_bound();
    result.lower_bound = lower_bound;
    return context.report(result);
  };
  const Status stop = run_rounds(problem, inner,
                                 {.executor = context,
                                  .workers = context.workers,
                                  .deadline = context.deadline,
                                  .seed = context.options.seed,
                                  .insist_on_first_batch = true,
                                  .after_round = report});
  inner.evaluate_best();
  result.point = inner.best_point();
  result.value = inner.upper_bound();
  return context.finish(std::move(result), stop);
}

}  // namespace

Result minimize(const Problem& problem, const Options& options) {
  RunContext context(options, problem.terms().size());
  return options.engine == Engine::tuned ? solve_by_rounds(problem, context)
                                         : solve_by_reference(problem, context);
}

Result minimize(const BlockProgram& program, const Options& options) {
  RunContext context(options, program.blocks().size());
  if (program.blocks().empty()) {
    LinearPart().set_equations(program.equations());
    return context.finish({}, Status::optimal);
  }
  try {
    return options.engine == Engine::tuned ? solve_by_cutting_planes(program, context)
                                           : solve_by_reference(program, context);
  } catch (const OracleError& error) {
    BlockError::rethrow(error);
  }
}

}  // namespace dsfm::convex

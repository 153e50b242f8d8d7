#include "dsfm/convex/minimize.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <variant>

#include "blocks/block_error.hpp"
#include "blocks/cutting_planes.hpp"
#include "blocks/linear_part.hpp"
#include "open_journal.hpp"
#include "reference/reductions.hpp"
#include "support/flat_answers.hpp"
#include "tuned/hull_model.hpp"
#include "tuned/rounds.hpp"

namespace dsfm::convex {
namespace {

void check_start(const Problem& problem, const Vector& start) {
  if (start.size() == 0) return;
  if (start.size() != problem.dimension()) {
    throw std::invalid_argument(fmt::format("start has {} coordinates, and the problem has {}",
                                            start.size(), problem.dimension()));
  }
  if (const Ball* ball = std::get_if<Ball>(&problem.domain())) {
    // An earlier result that lies on the boundary must be accepted, even if rounding put it just
    // outside.
    const double rounding = 16 * epsilon * (ball->radius + ball->centre.stableNorm());
    if (start.allFinite() && (start - ball->centre).stableNorm() <= ball->radius + rounding) return;
    throw std::invalid_argument("start is outside the ball");
  }
  const Box& box = std::get<Box>(problem.domain());
  for (Eigen::Index i = 0; i < start.size(); ++i) {
    if (start[i] >= box.lower[i] && start[i] <= box.upper[i]) continue;
    throw std::invalid_argument(fmt::format("start: coordinate {} is {}, outside [{}, {}]", i,
                                            start[i], box.lower[i], box.upper[i]));
  }
}

void check_reference_takes(const Problem& problem, const Options& options) {
  const auto refuse = [](bool present, const char* what) {
    if (present) throw std::invalid_argument(fmt::format("the reference engine takes no {}", what));
  };
  refuse(!problem.equations().empty() || !problem.inequalities().empty(),
         "constraints on a Problem; state it as a BlockProgram");
  refuse(!problem.quadratics().empty() || !problem.absolute_values().empty(),
         "known terms; give them as oracles");
  refuse(std::ranges::any_of(
             problem.terms(),
             [](const Term& term) { return term.absolute_error + term.relative_error > 0; }),
         "declared errors");
  refuse(options.start.size() > 0, "start point");
}

Result solve_by_rounds(const Problem& problem, RunContext& context) {
  context.takes_domain_cuts = true;
  HullModel inner(problem, context);
  const auto equations = std::ssize(problem.equations());
  const auto inequalities = std::ssize(problem.inequalities());
  Vector multipliers = Vector::Zero(equations + inequalities);
  Result result = RunContext::no_result();
  const auto update = [&] {
    result.point = inner.best_point();
    result.value = inner.upper_bound();
    result.equation_multipliers = multipliers.head(equations);
    result.inequality_multipliers = multipliers.segment(equations, inequalities);
  };
  const auto report = [&](int round, double lower_bound) {
    result.rounds = round;
    result.lower_bound = lower_bound;
    update();
    return context.report(result);
  };
  const Status stop = run_rounds(
      problem, inner,
      {.executor = context,
       .workers = context.workers,
       .deadline = context.deadline,
       .seed = context.options.seed,
       .insist_on_first_batch = true,
       .after_round = report,
       .start = context.options.start,
       .feasibility_tolerance = context.options.feasibility_tolerance,
       .multipliers = &multipliers,
       .known = context.journal ? context.journal->foreign_answers() : std::span<const Query>()});
  inner.evaluate_best();
  update();
  return context.finish(std::move(result), stop);
}

}  // namespace

Result minimize(const Problem& problem, const Options& options) {
  RunContext context(options, problem.terms().size());
  check_start(problem, options.start);
  if (options.engine == Engine::reference) check_reference_takes(problem, options);
  context.journal = open_journal(problem, options);
  try {
    const Result result = options.engine == Engine::tuned ? solve_by_rounds(problem, context)
                                                          : solve_by_reference(problem, context);
    check_flat_answers(problem, context);
    return context.finish(result, result.status);
  } catch (OracleError& error) {
    context.attach_result(error);
    throw;
  }
}

Result minimize(const BlockProgram& program, const Options& options) {
  RunContext context(options, program.blocks().size());
  if (options.start.size() > 0) throw std::invalid_argument("a block program takes no start point");
  if (program.blocks().empty()) {
    LinearPart().set_equations(program.equations());
    return context.finish({}, Status::optimal);
  }
  context.journal = open_journal(program, options);
  try {
    return options.engine == Engine::tuned ? solve_by_cutting_planes(program, context)
                                           : solve_by_reference(program, context);
  } catch (OracleError& error) {
    context.attach_result(error);
    BlockError::rethrow(error);
  }
}

}  // namespace dsfm::convex

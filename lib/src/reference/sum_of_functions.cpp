// Runs Algorithm 1 on the epigraphs of a sum of functions.
#include <algorithm>

#include "reference/certified_bound.hpp"
#include "reference/epigraphs.hpp"
#include "reference/reductions.hpp"
#include "support/term_batch.hpp"
#include "support/tolerances.hpp"

namespace dsfm::convex {
namespace {

/// Leaves in `result` a point, a bound on its value from above, and a lower bound.
Status follow_path(Epigraphs& epigraphs, RunContext& context, Result& result) {
  AlgorithmInput input;
  if (const auto stop = epigraphs.prepare(input)) return *stop;
  const LinearPart linear = input.linear;
  CertifiedBound bound(linear, context);
  const std::vector<Matrix> corners = input.corners;
  const auto take_cut = [&](std::size_t block, const Face& face) {
    if ((face.normal.transpose() * corners[block]).maxCoeff() >
        face.offset + tolerance::convex_oracle) {
      throw OracleError(
          epigraphs.term_of(block),
          "not convex, or a subgradient is wrong: a tangent lies above a known value");
    }
    bound.add_cut(block, face);
  };
  for (std::size_t block = 0; block < input.faces.size(); ++block) {
    for (const Face& face : input.faces[block]) take_cut(block, face);
  }
  input.separate = [&](Separation& asked) {
    const auto stop = epigraphs.separate(asked);
    if (asked.cut) take_cut(asked.block, *asked.cut);
    return stop;
  };

  for (Algorithm1 algorithm(std::move(input), context);; algorithm.raise_t()) {
    if (const auto stop = algorithm.catch_up()) return *stop;
    ++result.rounds;
    result.lower_bound = std::max(
        result.lower_bound, epigraphs.constant() + bound.at(algorithm.t()) - epigraphs.rounding());
    if (const double value = epigraphs.constant() + linear.cost.dot(algorithm.x());
        value < result.value) {
      result.point = epigraphs.point_of(algorithm.x());
      result.value = value;
    }
    const bool go_on = context.report(result);
    if (context.is_close(result.value, result.lower_bound)) return Status::optimal;
    if (!go_on) return Status::interrupted;
  }
}

double evaluate(const Problem& problem, const Vector& point, RunContext& context) {
  TermBatch batch;
  for (std::size_t term = 0; term < problem.terms().size(); ++term)
    batch.add(term, point(problem.terms()[term].support));
  context.insist(problem, batch.queries);
  double value = problem.linear().dot(point);
  for (const Query& query : batch.queries) value += query.value;
  return value;
}

}  // namespace

Result solve_by_reference(const Problem& problem, RunContext& context) {
  Epigraphs epigraphs(problem, context);
  Result result;
  result.point = epigraphs.start();
  result.value = epigraphs.start_value();
  result.lower_bound = epigraphs.start_bound();
  const Status stop = epigraphs.is_level() || context.is_close(result.value, result.lower_bound)
                          ? Status::optimal
                          : follow_path(epigraphs, context, result);
  if (result.point != epigraphs.start()) result.value = evaluate(problem, result.point, context);
  return context.finish(std::move(result), stop);
}

}  // namespace dsfm::convex

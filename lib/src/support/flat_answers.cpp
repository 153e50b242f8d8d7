#include "support/flat_answers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <variant>

#include "support/known_terms.hpp"
#include "support/random.hpp"
#include "support/term_batch.hpp"
#include "support/tolerances.hpp"

namespace dsfm::convex {
namespace {

Vector random_point(const Problem& problem, Random& random) {
  Vector point(problem.dimension());
  for (double& entry : point) entry = random.uniform(0.1, 0.9);
  if (const Box* box = std::get_if<Box>(&problem.domain())) {
    return box->lower + point.cwiseProduct(box->upper - box->lower);
  }
  const Ball& ball = std::get<Ball>(problem.domain());
  return ball.centre + ball.radius / std::sqrt(point.size()) * (2 * point.array() - 1).matrix();
}

}  // namespace

bool is_flat(const Query& query) {
  return std::ranges::all_of(query.subgradient, [](double entry) { return entry == 0; });
}

void check_flat_answers(const Problem& problem, RunContext& context) {
  Random random(context.options.seed);
  const Vector point = random_point(problem, random);
  TermBatch batch;
  std::vector<double> first_values;
  for (std::size_t term = 0; term < problem.terms().size(); ++term) {
    const std::optional<double> value = context.lone_flat_answer(term);
    if (!value || problem.terms()[term].support.empty()) continue;
    batch.add(term, point(problem.terms()[term].support));
    first_values.push_back(*value);
  }
  if (context.ask(problem, batch.queries)) return;

  for (std::size_t i = 0; i < first_values.size(); ++i) {
    const Query& query = batch.queries[i];
    if (query.outside || !is_flat(query)) continue;
    const double size = std::abs(query.value) + std::abs(first_values[i]);
    if (std::abs(query.value - first_values[i]) >
        tolerance::convex_oracle * size + 2 * error_of(problem.terms()[query.term], size)) {
      throw OracleError(query.term, fmt::format("it gave the values {} and {} with subgradients of "
                                                "zero; does it take its subgradient by value?",
                                                first_values[i], query.value));
    }
  }
}

}  // namespace dsfm::convex

#include "benchmarks/baselines.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_map>

#include "benchmarks/harness.hpp"
#include "dsfm/convex/minimize.hpp"
#include "dsfm/lovasz.hpp"
#include "support/views.hpp"

namespace dsfm::bench {

using convex::Vector;

std::int64_t whole_sum_cutting_plane_calls(const convex::Problem& problem, double gap) {
  const convex::Result result = convex::minimize(
      generators::as_one_term(problem), {.absolute_tolerance = gap, .relative_tolerance = 0});
  require(result.status == convex::Status::optimal, "the cutting-plane baseline stalled");
  return result.calls[0] * std::ssize(problem.terms());
}

std::int64_t accelerated_gradient_calls(const generators::KnownProblem& chain, double gap) {
  const int n = chain.problem.dimension();
  const double angle = std::numbers::pi / (2 * (n + 1));
  const double largest = 8 * std::pow(std::cos(angle), 2);
  const double momentum = (1 - std::tan(angle)) / (1 + std::tan(angle));
  const convex::Problem whole = generators::as_one_term(chain.problem);
  Vector previous = Vector::Zero(n);
  Vector ahead = previous;
  for (std::int64_t steps = 1;; ++steps) {
    Vector gradient = Vector::Zero(n);
    if (whole.terms()[0].oracle(ahead, gradient) - chain.optimum <= gap)
      return steps * std::ssize(chain.problem.terms());
    const Vector x = ahead - gradient / largest;
    ahead = x + momentum * (x - previous);
    previous = x;
  }
}

Problem BlackBoxSum::problem() const {
  Problem result(static_cast<int>(modular.size()));
  result.add_modular(modular);
  for (const Term& term : terms) result.add_term(term.support, term.function);
  return result;
}

WolfeResult wolfe(const BlackBoxSum& sum) {
  WolfeResult result;
  BlackBoxSum remembered{sum.modular, {}};
  for (const BlackBoxSum::Term& term : sum.terms) {
    remembered.terms.push_back(
        {term.support,
         [&, known = std::unordered_map<std::vector<bool>, double>()](const Subset& set) mutable {
           std::vector<bool> key(set.support_size());
           for (const int position : set) key[position] = true;
           const auto [entry, is_new] = known.try_emplace(std::move(key));
           result.evaluations += is_new ? 1 : 0;
           return is_new ? entry->second = term.function(set) : entry->second;
         }});
  }
  const Problem problem = remembered.problem();
  const auto greedy = [&](std::span<const int> order, Eigen::VectorXd& marginals) {
    std::vector<double> x(order.size());
    for (std::size_t j = 0; j < order.size(); ++j) x[order[j]] = -static_cast<double>(j);
    std::ranges::copy(greedy_vertex(problem, x), marginals.begin());
    return problem.value({});
  };
  result.value = wolfe_minimum(greedy, convex::as_vector(std::span(sum.modular)), false);
  return result;
}

}  // namespace dsfm::bench

// The methods that dsfm is compared with. Those of the paper treat the sum as one function, so one
// step of theirs asks every term.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "dsfm/problem.hpp"
#include "generators/convex_problems.hpp"

namespace dsfm::bench {

/// The calls, over all terms, that an analytic-centre cutting-plane method takes to prove an
/// absolute gap. It is the tuned solver, given the whole sum as its only term.
[[nodiscard]] std::int64_t whole_sum_cutting_plane_calls(const convex::Problem& problem,
                                                         double gap);

/// The calls that Nesterov's method takes to come within `gap` of the smooth chain's optimum. It is
/// told the chain's extreme eigenvalues and the optimum, and proves nothing.
[[nodiscard]] std::int64_t accelerated_gradient_calls(const generators::KnownProblem& chain,
                                                      double gap);

/// Writes the marginal of each element after those before it in the order, and returns the value of
/// the empty set.
using Greedy = std::function<double(std::span<const int> order, Eigen::VectorXd& marginals)>;

/// Wolfe's method returns the minimum, once the gap meets dsfm's default tolerance, or is under 1
/// if the values are `whole`. The first order is that of `start`.
[[nodiscard]] double wolfe_minimum(const Greedy& greedy, const Eigen::VectorXd& start, bool whole);

/// The base polytope's point nearest the origin, to about five digits.
[[nodiscard]] Eigen::VectorXd wolfe_point(const Greedy& greedy, const Eigen::VectorXd& start);

struct BlackBoxSum {
  struct Term {
    std::vector<Element> support;
    SetFunction function;
  };

  std::vector<double> modular;
  std::vector<Term> terms;

  [[nodiscard]] Problem problem() const;
};

struct WolfeResult {
  double value = 0;
  std::int64_t evaluations = 0;
};

/// Wolfe's minimum-norm-point algorithm on the whole sum, until the gap meets dsfm's default
/// tolerance. Like dsfm, it never asks a term for the same set twice.
[[nodiscard]] WolfeResult wolfe(const BlackBoxSum& sum);

/// The seconds of random coordinate descent until the gap meets dsfm's default tolerance, or
/// nothing if that takes longer than the limit. The terms are edges, hyperedges, √ of weights,
/// tables and black boxes.
[[nodiscard]] std::optional<double> coordinate_descent_seconds(const Problem& problem,
                                                               double limit);

}  // namespace dsfm::bench

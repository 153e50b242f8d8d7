// The methods that the paper compares with. Each treats the sum as one function, so one step of
// theirs asks every term.
#pragma once

#include <cstdint>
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

}  // namespace dsfm::bench

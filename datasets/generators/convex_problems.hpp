// Convex problems of black boxes, each with an optimum that is known without the solver.
#pragma once

#include <cstdint>

#include "dsfm/convex/problem.hpp"

namespace dsfm::generators {

struct KnownProblem {
  convex::Problem problem;
  double optimum;
};

/// (x₁ − 1)² + Σ(x_i − x_{i+1})² + x_n², on which gradient methods need n² calls. The optimum is
/// 1/(n + 1). The domain is the cube [−1, 1]ⁿ, or the ball of radius √n about the origin.
[[nodiscard]] KnownProblem smooth_chain(int n, bool in_ball = false);

/// Hinge losses on five features each, plus a linear term that makes a planted point satisfy the
/// optimality conditions. A fifth of the samples sit on their kink there.
[[nodiscard]] KnownProblem sparse_hinge(int features, int samples, std::uint64_t seed);

/// Σ|x − y| + 0.75·Σ|x_p − x_q| on a square grid with noisy integer data y. The optimum is a sum
/// of minimum cuts, one for each level.
[[nodiscard]] KnownProblem total_variation(int side, std::uint64_t seed);

/// `terms` terms 0.75·|x_i − x_{i+1}| + |x_i − a_i| + 0.5·|x_{i+1} − b_i| on [−1, 1], so that the
/// paper's m is 3·terms. The optimum is by dynamic programming over the data values.
[[nodiscard]] KnownProblem kinked_chain(int terms, std::uint64_t seed);

/// Each curved term is the distance of its six coordinates from a planted point. Each easy term is
/// |x_p − x_q − a| for two of all those coordinates, with its kink at a random place. A linear term
/// makes the planted point optimal.
[[nodiscard]] KnownProblem few_curved_terms(int curved, int easy, std::uint64_t seed);

/// The same objective, on a box, as one term that asks every term of the problem. It refers to the
/// problem.
[[nodiscard]] convex::Problem as_one_term(const convex::Problem& problem);

}  // namespace dsfm::generators

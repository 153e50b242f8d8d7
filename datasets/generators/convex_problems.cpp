#include "generators/convex_problems.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "generators/boost_flow.hpp"
#include "support/random.hpp"

namespace dsfm::generators {
namespace {

using convex::ConstVectorRef;
using convex::Vector;
using convex::VectorRef;

convex::Problem cube(int n, double low, double high) {
  return convex::Problem(convex::Box{Vector::Constant(n, low), Vector::Constant(n, high)});
}

/// (slope·x − target)²
convex::Oracle square(const Vector& slope, double target) {
  return [=](ConstVectorRef x, VectorRef gradient) {
    const double residual = slope.dot(x) - target;
    gradient = 2 * residual * slope;
    return residual * residual;
  };
}

/// |slope·x − target|
convex::Oracle absolute(const Vector& slope, double target) {
  return [=](ConstVectorRef x, VectorRef subgradient) {
    const double residual = slope.dot(x) - target;
    subgradient = (residual < 0 ? -1 : 1) * slope;
    return std::abs(residual);
  };
}

Vector difference() { return Vector{{1, -1}}; }

}  // namespace

KnownProblem smooth_chain(int n, bool in_ball) {
  convex::Problem problem =
      in_ball ? convex::Problem(convex::Ball{Vector::Zero(n), std::sqrt(n)}) : cube(n, -1, 1);
  problem.add_term({{0}, square(Vector::Ones(1), 1)});
  for (int i = 0; i + 1 < n; ++i) problem.add_term({{i, i + 1}, square(difference(), 0)});
  problem.add_term({{n - 1}, square(Vector::Ones(1), 0)});
  return {std::move(problem), 1.0 / (n + 1)};
}

KnownProblem sparse_hinge(int features, int samples, std::uint64_t seed) {
  constexpr int width = 5;
  const int stride = std::min(7, features / width);
  convex::Random random(seed);
  const Vector planted = Vector::NullaryExpr(features, [&] { return random.uniform(-2, 2); });
  convex::Problem problem = cube(features, -3, 3);
  double losses = 0;
  for (int sample = 0; sample < samples; ++sample) {
    std::vector<int> support(width);
    const int first = random.below(features);
    for (int j = 0; j < width; ++j)
      support[j] = (first + j * stride + random.below(stride)) % features;
    Vector a = Vector::NullaryExpr(width, [&] { return random.normal(); });
    const double margin = a.dot(planted(support));
    const bool on_kink = sample % 5 == 0 && std::abs(margin) > 0.2;
    if (on_kink) a /= margin;
    const double multiplier = on_kink ? random.uniform() : margin < 1 ? 1 : 0;
    for (int j = 0; j < width; ++j) problem.add_linear(support[j], multiplier * a[j]);
    losses += std::max(0.0, 1 - a.dot(planted(support)));
    problem.add_term({support, [a](ConstVectorRef x, VectorRef subgradient) {
                        if (a.dot(x) < 1) subgradient = -a;
                        return std::max(0.0, 1 - a.dot(x));
                      }});
  }
  const double optimum = losses + problem.linear().dot(planted);
  return {std::move(problem), optimum};
}

KnownProblem total_variation(int side, std::uint64_t seed) {
  constexpr int levels = 8;
  constexpr double smoothness = 0.75;
  const int n = side * side;
  convex::Random random(seed);
  convex::Problem problem = cube(n, -1, levels);
  std::vector<int> data(n);
  std::vector<std::pair<int, int>> neighbours;
  for (int p = 0; p < n; ++p) {
    data[p] = (2 * (p % side) < side ? 0 : levels / 2) + random.below(levels / 2);
    problem.add_term({{p}, absolute(Vector::Ones(1), data[p])});
    if (p % side + 1 < side) neighbours.emplace_back(p, p + 1);
    if (p + side < n) neighbours.emplace_back(p, p + side);
  }
  for (const auto& [p, q] : neighbours)
    problem.add_term({{p, q}, absolute(smoothness * difference(), 0)});

  double optimum = 0;
  for (int level = 1; level < levels; ++level) {
    BoostFlow flow(n);
    for (int p = 0; p < n; ++p) {
      flow.add_cost(p, data[p] >= level ? -1 : 1);
      optimum += data[p] >= level ? 1 : 0;
    }
    for (const auto& [p, q] : neighbours) flow.add_edge(p, q, smoothness, smoothness);
    optimum += flow.solve();
  }
  return {std::move(problem), optimum};
}

KnownProblem kinked_chain(int terms, std::uint64_t seed) {
  convex::Random random(seed);
  // Some minimizer takes only data values, and there are few enough of those to try all pairs.
  constexpr int levels = 24;
  const Vector data = Vector::NullaryExpr(levels, [&] { return random.uniform(-0.9, 0.9); });
  convex::Problem problem = cube(terms + 1, -1, 1);
  Vector best = Vector::Zero(data.size());
  for (int i = 0; i < terms; ++i) {
    const auto cost = [a = data[random.below(levels)], b = data[random.below(levels)]](
                          ConstVectorRef x, VectorRef subgradient) {
      const Eigen::Array3d parts(0.75 * (x[0] - x[1]), x[0] - a, 0.5 * (x[1] - b));
      const Eigen::Array3d signs = parts.sign();
      subgradient << 0.75 * signs[0] + signs[1], 0.5 * signs[2] - 0.75 * signs[0];
      return parts.abs().sum();
    };
    problem.add_term({{i, i + 1}, cost});
    Vector next = Vector::Constant(data.size(), HUGE_VAL);
    Vector ignored(2);
    for (int from = 0; from < data.size(); ++from) {
      for (int to = 0; to < data.size(); ++to) {
        next[to] =
            std::min(next[to], best[from] + cost(Eigen::Vector2d(data[from], data[to]), ignored));
      }
    }
    best = next;
  }
  return {std::move(problem), best.minCoeff()};
}

KnownProblem few_curved_terms(int curved, int easy, std::uint64_t seed) {
  constexpr int width = 6;
  const int n = curved * width;
  convex::Random random(seed);
  const Vector planted = Vector::NullaryExpr(n, [&] { return random.uniform(-0.8, 0.8); });
  convex::Problem problem = cube(n, -1, 1);
  for (int first = 0; first < n; first += width) {
    std::vector<int> support(width);
    std::iota(support.begin(), support.end(), first);
    problem.add_term(
        {support, [centre = Vector(planted(support))](ConstVectorRef x, VectorRef subgradient) {
           subgradient = (x - centre).normalized();
           return (x - centre).norm();
         }});
  }
  double optimum = 0;
  for (int term = 0; term < easy; ++term) {
    const int p = random.below(n);
    const int q = (p + 1 + random.below(n - 1)) % n;
    const double kink = random.uniform(-2, 2);
    const double residual = planted[p] - planted[q] - kink;
    problem.add_term({{p, q}, absolute(difference(), kink)});
    problem.add_linear(p, residual < 0 ? 1 : -1);
    problem.add_linear(q, residual < 0 ? -1 : 1);
    optimum += std::abs(residual);
  }
  optimum += problem.linear().dot(planted);
  return {std::move(problem), optimum};
}

convex::Problem as_one_term(const convex::Problem& problem) {
  convex::Problem whole(std::get<convex::Box>(problem.domain()));
  whole.add_linear(problem.linear());
  std::vector<int> everything(problem.dimension());
  std::iota(everything.begin(), everything.end(), 0);
  whole.add_term({everything, [&problem](ConstVectorRef x, VectorRef subgradient) {
                    double value = 0;
                    for (const convex::Term& term : problem.terms()) {
                      Vector own = Vector::Zero(std::ssize(term.support));
                      value += term.oracle(Vector(x(term.support)), own);
                      subgradient(term.support) += own;
                    }
                    return value;
                  }});
  return whole;
}

}  // namespace dsfm::generators

#include "benchmarks/baselines.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_map>

#include "benchmarks/harness.hpp"
#include "dsfm/convex/minimize.hpp"
#include "dsfm/lovasz.hpp"
#include "support/views.hpp"

namespace dsfm::bench {
namespace {

using convex::Vector;

/// A convex combination of vertices, kept at the point of their hull that is nearest the origin.
class Corral {
 public:
  explicit Corral(const Vector& vertex)
      : vertices_(vertex), gram_(vertex.transpose() * vertex), weights_(Vector::Ones(1)) {}

  [[nodiscard]] Vector point() const { return vertices_ * weights_; }

  void add(const Vector& vertex) {
    const Eigen::Index last = weights_.size();
    vertices_.conservativeResize(Eigen::NoChange, last + 1);
    vertices_.col(last) = vertex;
    gram_.conservativeResize(last + 1, last + 1);
    gram_.col(last) = vertices_.transpose() * vertex;
    gram_.row(last) = gram_.col(last).transpose().eval();
    weights_.conservativeResize(last + 1);
    weights_[last] = 0;
    while (!step_towards_affine_minimum()) drop_unused();
  }

 private:
  /// Returns whether it arrived.
  bool step_towards_affine_minimum() {
    const Eigen::MatrixXd lifted = gram_.array() + gram_.diagonal().maxCoeff();
    Vector target = lifted.ldlt().solve(Vector::Ones(weights_.size()));
    target /= target.sum();
    double length = 1;
    Eigen::Index blocking = -1;
    for (Eigen::Index j = 0; j < target.size(); ++j) {
      if (target[j] >= 0 || weights_[j] / (weights_[j] - target[j]) >= length) continue;
      length = weights_[j] / (weights_[j] - target[j]);
      blocking = j;
    }
    weights_ += length * (target - weights_);
    if (blocking >= 0) weights_[blocking] = 0;
    return blocking < 0;
  }

  void drop_unused() {
    std::vector<int> used;
    for (int j = 0; j < weights_.size(); ++j) {
      if (weights_[j] > 0) used.push_back(j);
    }
    vertices_ = vertices_(Eigen::all, used).eval();
    gram_ = gram_(used, used).eval();
    weights_ = weights_(used).eval();
  }

  Eigen::MatrixXd vertices_;
  Eigen::MatrixXd gram_;
  Vector weights_;
};

}  // namespace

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
  const double empty_value = problem.value({});
  result.value = empty_value;

  // Each vertex also gives the values of its chain of sets.
  const auto vertex_against = [&](const Vector& base) -> Vector {
    const Vector x = -base;
    result.value = std::min(result.value, best_level_set(problem, convex::as_span(x)).value);
    const std::vector<double> vertex = greedy_vertex(problem, convex::as_span(x));
    return convex::as_vector(std::span(vertex));
  };
  Corral corral(vertex_against(convex::as_vector(std::span(sum.modular))));
  for (;;) {
    const Vector base = corral.point();
    if (result.value - empty_value - base.cwiseMin(0).sum() <=
        1e-6 * std::max(1.0, std::abs(result.value)))
      return result;
    corral.add(vertex_against(base));
  }
}

}  // namespace dsfm::bench

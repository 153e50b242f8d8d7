#include <doctest/doctest.h>

#include <cmath>
#include <numeric>

#include "support/hull_bound.hpp"
#include "support/views.hpp"
#include "tuned/newton_system.hpp"

namespace dsfm::convex {
namespace {

/// A Newton system with random curvature on random supports.
struct RandomSystem {
  RandomSystem(int n, const std::vector<int>& widths, int cuts, std::uint64_t seed)
      : random(seed), model(supports(n, widths)) {
    for (std::size_t term = 0; term < model.terms(); ++term) {
      std::vector<double> zeros(widths[term], 0.0);
      for (int c = 0; c < cuts; ++c) model[term].add({term, zeros, zeros}, c, zeros, 1);
    }
    curvature.shape_like(model);
    for (std::size_t term = 0; term < model.terms(); ++term) {
      for (double& entry : curvature.rows(term)) entry = random.normal();
    }
    barrier.diagonal = Vector::NullaryExpr(n, [&] { return std::pow(10, random.uniform(-3, 3)); });
    solution = Vector::NullaryExpr(n, [&] { return random.normal(); });
  }

  Problem supports(int n, const std::vector<int>& widths) {
    Problem problem(Box{Vector::Zero(n), Vector::Ones(n)});
    std::vector<int> all(n);
    std::iota(all.begin(), all.end(), 0);
    for (const int width : widths) {
      random.shuffle(all);
      problem.add_term({{all.begin(), all.begin() + width},
                        [](ConstVectorRef, const VectorRef&) { return 0.0; }});
    }
    return problem;
  }

  [[nodiscard]] Vector right_hand_side() const {
    Vector product = barrier.diagonal.cwiseProduct(solution);
    if (barrier.rank_one.size() > 0) product += barrier.rank_one.dot(solution) * barrier.rank_one;
    for (std::size_t term = 0; term < model.terms(); ++term) {
      const std::vector<int> support(model.support(term).begin(), model.support(term).end());
      for (auto rows = curvature.rows(term); !rows.empty(); rows = rows.subspan(support.size())) {
        const auto row = as_vector(rows.first(support.size()));
        product(support) += row.dot(solution(support)) * row;
      }
    }
    return product;
  }

  Random random;
  OuterModel model;
  Curvature curvature;
  DomainBarrier barrier;
  Vector solution;
};

TEST_CASE("the factorization solves dense blocks, low-rank forms and their mixtures") {
  const Workers workers(2);
  const std::vector<std::vector<int>> shapes = {
      {}, std::vector(300, 2), std::vector(150, 14), {400, 350, 120}, {400, 3, 3, 30, 2, 200, 1}};
  for (std::size_t shape = 0; shape < shapes.size(); ++shape) {
    const RandomSystem system(400, shapes[shape], 3, shape);
    const auto solver = DirectSolver::plan(system.model, 400);
    REQUIRE(solver->factorize(system.model, system.curvature, system.barrier.diagonal, workers,
                              Deadline()));
    Vector x = system.right_hand_side();
    solver->solve(x);
    CHECK(x.isApprox(system.solution, 1e-7));
  }
}

TEST_CASE("a wide term with few cuts is not stored as a dense block") {
  const RandomSystem system(5000, {5000}, 4, 1);
  CHECK(DirectSolver::plan(system.model, 5000)->operations(system.model) < 1e7);
}

TEST_CASE("conjugate gradients meet their tolerance with either preconditioner") {
  const Workers workers(2);
  const Deadline deadline;
  // A sparse factor, and one so full that diagonal scaling is kept.
  for (const auto& [n, terms, width] : {std::tuple(300, 200, 2), std::tuple(2500, 5000, 4)}) {
    RandomSystem system(n, std::vector(terms, width), 2, 1);
    system.barrier.rank_one = Vector::Ones(n);
    NewtonSystem newton(system.model, system.curvature, system.barrier, workers, deadline);
    newton.refresh();
    CHECK(newton.solve(system.right_hand_side(), 1e-14).isApprox(system.solution, 1e-5));
  }
}

TEST_CASE("the hull bound is the lowest interpolation of the known values") {
  const std::vector<double> square = {0, 0, 1, 0, 0, 1, 1, 1};
  const std::vector<double> values = {0, 1, 1, 0};
  const auto bound = [&](double x, double y) {
    return hull_bound(square, values, std::vector{x, y});
  };
  CHECK(bound(0.5, 0.5) == doctest::Approx(0));
  CHECK(bound(0.75, 0.25) == doctest::Approx(0.5));
  CHECK(bound(1, 0) == doctest::Approx(1));
  CHECK(std::isinf(bound(1.1, 0.5)));
  const std::vector<double> diagonal = {0, 0, 1, 1};
  CHECK(std::isinf(hull_bound(diagonal, std::vector{0.0, 2.0}, std::vector{0.5, 0.4})));
  CHECK(hull_bound(diagonal, std::vector{0.0, 2.0}, std::vector{0.5, 0.5}) == doctest::Approx(1));
}

TEST_CASE("cuts that carry no weight are dropped, and the others keep their slopes") {
  Cuts cuts(1);
  std::vector<double> point = {0};
  for (int c = 0; c < 40; ++c) {
    std::vector<double> slope = {static_cast<double>(c)};
    cuts.add({0, point, slope}, c, point, 1);
  }
  cuts[1].multiplier = 1e-9;
  for (int round = 0; round < 5; ++round) cuts.drop_idle();
  REQUIRE(cuts.size() == 39);
  CHECK(cuts.slope(1)[0] == 2);
  CHECK(cuts[1].answer == 2);
}

}  // namespace
}  // namespace dsfm::convex

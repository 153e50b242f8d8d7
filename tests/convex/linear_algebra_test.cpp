#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <numeric>

#include "sparse/dense_update.hpp"
#include "sparse/householder.hpp"
#include "support/hull_bound.hpp"
#include "support/views.hpp"
#include "tuned/newton_system.hpp"
#include "tuned/outer_model.hpp"

namespace dsfm::convex {
namespace {

/// A Newton system with random curvature on random supports.
struct RandomSystem {
  RandomSystem(int n, const std::vector<int>& widths, int cuts, std::uint64_t seed) : random(seed) {
    std::vector<int> all(n);
    std::iota(all.begin(), all.end(), 0);
    for (const int width : widths) {
      random.shuffle(all);
      curvature.add_support(std::span(all).first(width));
    }
    curvature.shape([&](std::size_t) { return cuts; });
    for (std::size_t block = 0; block < curvature.blocks(); ++block) {
      for (double& entry : curvature.rows(block)) entry = random.normal();
    }
    barrier.diagonal = Vector::NullaryExpr(n, [&] { return std::pow(10, random.uniform(-3, 3)); });
    solution = Vector::NullaryExpr(n, [&] { return random.normal(); });
  }

  [[nodiscard]] Vector right_hand_side() const {
    Vector product = barrier.diagonal.cwiseProduct(solution);
    if (barrier.rank_one.size() > 0) product += barrier.rank_one.dot(solution) * barrier.rank_one;
    for (std::size_t block = 0; block < curvature.blocks(); ++block) {
      const std::vector<int> support(curvature.support(block).begin(),
                                     curvature.support(block).end());
      for (auto rows = curvature.rows(block); !rows.empty(); rows = rows.subspan(support.size())) {
        const auto row = as_vector(rows.first(support.size()));
        product(support) += row.dot(solution(support)) * row;
      }
    }
    return product;
  }

  Random random;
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
    const auto solver = DirectSolver::plan(system.curvature, 400);
    REQUIRE(solver->factorize(system.curvature, system.barrier.diagonal, workers, Deadline()));
    Vector x = system.right_hand_side();
    solver->solve(x);
    CHECK(x.isApprox(system.solution, 1e-7));
  }
}

TEST_CASE("any block may go in the border, in extra rows, or in a dense block") {
  const Workers workers(2);
  const RandomSystem system(300, {300, 120, 3, 0, 30, 200, 1}, 7, 1);
  for (unsigned choice = 0; choice < 256; choice += 11) {
    std::array<std::vector<std::size_t>, 2> parts;
    for (std::size_t block = 0; block < 7; ++block) parts[(choice >> block) & 1].push_back(block);
    DirectSolver solver(SparseFactor::plan(system.curvature, parts[0], 300, choice < 128),
                        Border(parts[1]), system.curvature);
    REQUIRE(solver.factorize(system.curvature, system.barrier.diagonal, workers, Deadline()));
    Vector x = system.right_hand_side();
    solver.solve(x);
    CHECK(x.isApprox(system.solution, 1e-6));
  }
}

TEST_CASE("blocks on one support are assembled together") {
  RandomSystem system(130, {}, 0, 1);
  std::vector<int> all(130);
  std::iota(all.begin(), all.end(), 0);
  for (const int width : {130, 130, 130, 4, 4, 130})
    system.curvature.add_support(std::span(all).first(width));
  system.curvature.shape([](std::size_t block) { return block; });
  for (std::size_t block = 0; block < 6; ++block) {
    for (double& entry : system.curvature.rows(block)) entry = system.random.normal();
  }
  const auto solver = DirectSolver::plan(system.curvature, 130, false);
  REQUIRE(solver->factorize(system.curvature, system.barrier.diagonal, Workers(2), Deadline()));
  Vector x = system.right_hand_side();
  solver->solve(x);
  CHECK(x.isApprox(system.solution, 1e-7));
}

TEST_CASE("the dense product rounds as plain arithmetic does, on any processor") {
  // Fused, (1 + t)² − (1 + 2t) would leave t².
  const double t = 0x1p-30;
  const std::array a = {1.0, 1 + t};
  const std::array scales = {-(1 + 2 * t), 1.0};
  double target = 0;
  DenseUpdate{&target, 1, a.data(), 1, scales.data(), 1, 1, 2}.apply(0, 1);
  CHECK(target == 0);
}

TEST_CASE("reflections rebuild the matrix, and pivoting finds its rank") {
  Random random(5);
  const auto draw = [&] { return random.normal(); };
  Eigen::MatrixXd matrix = Eigen::MatrixXd::NullaryExpr(9, 5, draw);
  const HouseholderQr factors(matrix);
  for (int j = 0; j < 5; ++j) {
    Eigen::VectorXd column = Eigen::VectorXd::Zero(9);
    column.head(j + 1) = factors.top().col(j).head(j + 1);
    factors.apply_q(column);
    CHECK((column - matrix.col(j)).norm() < 1e-14);
  }
  matrix.col(0) = matrix.col(1) - 2 * matrix.col(4);
  matrix.col(2).setZero();
  const HouseholderQr pivoted(matrix, HouseholderQr::Pivoting::columns);
  REQUIRE(pivoted.reflections() == 3);
  Eigen::VectorXd beyond = Eigen::VectorXd::Unit(9, 3);
  pivoted.apply_q(beyond);
  for (int j = 0; j < 5; ++j) CHECK(std::abs(beyond.dot(matrix.col(j))) < 1e-14);
}

TEST_CASE("a wide term with few cuts is not stored as a dense block") {
  const RandomSystem system(5000, {5000}, 4, 1);
  CHECK(DirectSolver::plan(system.curvature, 5000)->operations(system.curvature) < 1e7);
}

TEST_CASE("conjugate gradients meet their tolerance with either preconditioner") {
  const Workers workers(2);
  const Deadline deadline;
  // A sparse factor, and one so full that diagonal scaling is kept.
  for (const auto& [n, terms, width] : {std::tuple(300, 200, 2), std::tuple(2500, 5000, 4)}) {
    RandomSystem system(n, std::vector(terms, width), 2, 1);
    system.barrier.rank_one = Vector::Ones(n);
    NewtonSystem newton(system.curvature, system.barrier, workers, deadline);
    newton.refresh();
    CHECK(newton.solve(system.right_hand_side(), 1e-14).isApprox(system.solution, 1e-5));
  }
}

TEST_CASE("coordinates that one block has to itself are eliminated exactly") {
  const Workers workers(2);
  RandomSystem system(600, {200, 90, 40, 40, 3, 1, 0}, 5, 1);
  system.barrier.diagonal.setConstant(0.01);  // So that no row is negligible.
  Condensation condensation;
  REQUIRE(condensation.prepare(system.curvature, system.barrier.diagonal, workers));
  REQUIRE(condensation.diagonal().size() < 150);
  const DomainBarrier barrier{{}, condensation.diagonal(), {}};
  const Deadline deadline;
  NewtonSystem shared(condensation.curvature(), barrier, workers, deadline);
  shared.prefer_factor();
  shared.refresh();
  const Vector b = system.right_hand_side();
  const Vector x = condensation.expand(b, shared.solve(condensation.reduce(b), 1e-14));
  CHECK(x.isApprox(system.solution, 1e-4));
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

// Both engines, on block programs with known optima.
#include "dsfm/convex/block_program.hpp"

#include <Eigen/Eigenvalues>
#include <cmath>

#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::convex {
namespace {

using test::check_error;
using Answer = std::optional<Halfspace>;

constexpr std::array engines = {Engine::tuned, Engine::reference};

Vector vector_of(std::initializer_list<double> entries) {
  return Eigen::Map<const Vector>(entries.begin(), std::ssize(entries));
}

/// Its halfspaces pass through the point asked about.
Block ball(const Vector& cost, const Vector& centre, double radius) {
  return {cost,
          [=](ConstVectorRef x) {
            return (x - centre).norm() <= radius ? Answer() : Halfspace{x - centre};
          },
          centre.norm() + radius, radius};
}

Block box(const Vector& cost, double low, double high) {
  const auto oracle = [=](ConstVectorRef x) {
    Eigen::Index j = 0;
    if (x.maxCoeff(&j) > high) return Answer({Vector::Unit(x.size(), j), high});
    return x.minCoeff(&j) < low ? Answer({-Vector::Unit(x.size(), j), -low}) : Answer();
  };
  return {cost, oracle, std::max(-low, high) * std::sqrt(cost.size()), (high - low) / 2};
}

/// x >= 0 and Σx <= 1.
Block simplex(const Vector& cost) {
  const auto oracle = [](ConstVectorRef x) {
    Eigen::Index j = 0;
    if (x.minCoeff(&j) < 0) return Answer({-Vector::Unit(x.size(), j), 0});
    return x.sum() > 1 ? Answer({Vector::Ones(x.size()), 1}) : Answer();
  };
  return {cost, oracle, 1, 0.5 / static_cast<double>(cost.size())};
}

/// Positive semidefinite 3 × 3 matrices of trace at most 2, as (x00, x11, x22, x01, x02, x12).
Block semidefinite(const Eigen::Matrix3d& cost) {
  const auto pairing = [](const Eigen::Matrix3d& m) {
    return vector_of({m(0, 0), m(1, 1), m(2, 2), 2 * m(0, 1), 2 * m(0, 2), 2 * m(1, 2)});
  };
  const auto oracle = [=](ConstVectorRef x) {
    if (x.head(3).sum() > 2) return Answer({pairing(Eigen::Matrix3d::Identity()), 2});
    Eigen::Matrix3d matrix;
    matrix << x[0], x[3], x[4], x[3], x[1], x[5], x[4], x[5], x[2];
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> spectrum(matrix);
    const Eigen::Vector3d lowest = spectrum.eigenvectors().col(0);
    return spectrum.eigenvalues()[0] >= 0 ? Answer()
                                          : Answer({-pairing(lowest * lowest.transpose()), 0});
  };
  return {pairing(cost), oracle, 2, 0.1};
}

BlockProgram program_of(const std::vector<Block>& blocks, const std::vector<Equation>& equations) {
  BlockProgram program;
  for (const Block& block : blocks) program.add_block(block);
  for (const Equation& equation : equations) program.add_equation(equation);
  return program;
}

void check_solves(const BlockProgram& program, double optimum, Engine engine) {
  INFO("engine ", static_cast<int>(engine));
  const Result result = minimize(
      program,
      {.engine = engine, .absolute_tolerance = 1e-6, .progress = [&](const Progress& progress) {
         CHECK(progress.lower_bound <= optimum + 1e-12);
         return true;
       }});
  REQUIRE(result.status == Status::optimal);
  CHECK(result.value == doctest::Approx(optimum).epsilon(2e-6));
  Eigen::Index first = 0;
  for (const Block& block : program.blocks()) {
    CHECK_FALSE(block.oracle(result.point.segment(first, block.cost.size())));
    first += block.cost.size();
  }
  for (const Equation& equation : program.equations()) {
    double left = 0;
    for (const auto& [coordinate, value] : equation.coefficients)
      left += value * result.point[coordinate];
    CHECK(left == doctest::Approx(equation.right_side).epsilon(1e-6));
  }
}

void check_both_solve(const BlockProgram& program, double optimum) {
  for (const Engine engine : engines) check_solves(program, optimum, engine);
}

TEST_CASE("two balls that must share a point, with a redundant row") {
  // The lens's lowest point is where the circles cross.
  const std::vector blocks = {ball(vector_of({0, 1}), vector_of({3, 4}), 1),
                              ball(vector_of({0, 0}), vector_of({4, 4}), 1)};
  check_both_solve(
      program_of(blocks,
                 {{{{0, 1}, {2, -1}}}, {{{1, 1}, {3, -1}}}, {{{0, 2}, {1, 2}, {2, -2}, {3, -2}}}}),
      4 - std::sqrt(0.75));
}

TEST_CASE("boxes under a knapsack row") {
  // The greedy answer takes the first and third items, and half of the second.
  const std::vector blocks = {box(vector_of({-6, -4}), 0, 1), box(vector_of({-5, -1}), 0, 1)};
  check_both_solve(program_of(blocks, {{{{0, 2}, {1, 4}, {2, 1}, {3, 3}}, 5}}), -13);
}

TEST_CASE("simplices whose equations touch only their boundary") {
  const std::vector blocks = {simplex(vector_of({3, 1, 2})), simplex(vector_of({1, 5}))};
  check_both_solve(
      program_of(blocks,
                 {{{{0, 1}, {1, 1}, {2, 1}}, 1}, {{{3, 1}, {4, 1}}, 1}, {{{1, 1}, {3, 1}}, 1.5}}),
      2.5);
}

TEST_CASE("a semidefinite block finds the least eigenvalue") {
  Eigen::Matrix3d cost;
  cost << 2, -1, 0, -1, 2, -1, 0, -1, 2;
  check_both_solve(program_of({semidefinite(cost)}, {{{{0, 1}, {1, 1}, {2, 1}}, 1}}),
                   2 - std::sqrt(2));
}

TEST_CASE("programs with no equations, no cost, or no blocks") {
  check_both_solve(program_of({ball(vector_of({3, 4}), vector_of({-20, 0}), 0.5)}, {}), -62.5);
  check_both_solve(
      program_of({ball(vector_of({0, 0}), vector_of({2, 2}), 1)}, {{{{0, 1}, {1, 1}}, 5.3}}), 0);
  check_both_solve(BlockProgram(), 0);
}

TEST_CASE("a multiplier far above the cost raises the penalty") {
  // Moving the second coordinate by 1 moves the first by a thousandth, and both rows hold it.
  const std::vector blocks = {box(vector_of({0}), -1, 1), box(vector_of({1}), -1, 1)};
  check_both_solve(program_of(blocks, {{{{0, 1}, {1, 1e-3}}, 0.5}, {{{0, 1}}, 0.4995}}), 0.5);
}

TEST_CASE("cuts with no offset follow a solution that a higher penalty moves far") {
  // The rows say that x1 + x2 = 1.5, but only through small coefficients. While the penalty is low,
  // the centre settles at x2 = −1. It then jumps to the outer radius, and must be cut back to 0.5.
  Block interval = ball(vector_of({0.5}), vector_of({-0.25}), 0.75);
  interval.outer_radius = 10;
  const std::vector blocks = {box(vector_of({0, 1}), -1, 2), interval};
  check_solves(program_of(blocks, {{{{0, 1}, {1, 1e-4}, {2, 1e-4}}, 1.5e-4}, {{{0, 1}}, 0}}), 1.25,
               Engine::tuned);
}

TEST_CASE("an equation that only touches a ball has no multiplier, and is still met") {
  const BlockProgram program =
      program_of({ball(vector_of({1, 0}), vector_of({2, 0}), 1)}, {{{{1, 1}}, 1}});
  check_solves(program, 2, Engine::tuned);
}

TEST_CASE("the tuned engine solves hundreds of blocks, the same on any number of threads") {
  // Each pair of unit balls is tied together, and so acts as one ball with the sum of their costs.
  Random random(1);
  BlockProgram program;
  double optimum = 0;
  for (int pair = 0; pair < 100; ++pair) {
    const auto draw = [&] {
      return Vector(Vector::NullaryExpr(3, [&] { return random.normal(); }));
    };
    const Vector centre = draw();
    const std::array costs = {draw(), draw()};
    const int first = program.add_block(ball(costs[0], centre, 1));
    program.add_block(ball(costs[1], centre, 1));
    for (int j = first; j < first + 3; ++j) program.add_equation({{{j, 1}, {j + 3, -1}}});
    optimum += (costs[0] + costs[1]).dot(centre) - (costs[0] + costs[1]).norm();
  }
  check_solves(program, optimum, Engine::tuned);
  CHECK(minimize(program, {.threads = 1}).point == minimize(program, {.threads = 3}).point);
  check_error<std::length_error>("too large for the reference engine",
                                 [&] { return minimize(program, {.engine = Engine::reference}); });
}

TEST_CASE("infeasible systems and wrong radii are named") {
  for (const Engine engine : engines) {
    INFO("engine ", static_cast<int>(engine));
    const auto solve = [&](const std::vector<Block>& blocks,
                           const std::vector<Equation>& equations) {
      return [=] { return minimize(program_of(blocks, equations), {.engine = engine}); };
    };
    const Block disc = ball(vector_of({1, 0}), vector_of({0, 0}), 1);
    check_error<InfeasibleProgram>("infeasible", solve({disc}, {{{{0, 1}, {1, 1}}, 1.42}}));
    check_error<InfeasibleProgram>("infeasible", solve({disc}, {{{{0, 1}}, 0}, {{{0, 1}}, 0.01}}));
    check_error<InfeasibleProgram>("equation 0 says that 0 = 1",
                                   solve({disc}, {{{{0, 1}, {0, -1}}, 1}}));

    Block wrong = disc;
    wrong.outer_radius = wrong.inner_radius = 0.5;
    check_error<OracleError>("block 1: the outer radius 0.5 is too small",
                             solve({disc, wrong}, {}));
    wrong = ball(disc.cost, vector_of({5, 5}), 1);
    wrong.outer_radius = 2;
    check_error<OracleError>("block 0: the set holds no ball of the inner radius",
                             solve({wrong}, {}));
    wrong.oracle = [](ConstVectorRef x) {
      return Answer(Halfspace{vector_of({x[0] > 0.3 ? 1.0 : -1.0, 0})});
    };
    check_error<OracleError>("block 0: the set holds no ball of the inner radius",
                             solve({wrong}, {}));
    wrong.oracle = [](ConstVectorRef) { return Answer({vector_of({1, 0}), 100}); };
    check_error<OracleError>("does not separate", solve({wrong}, {}));
    wrong.oracle = [](ConstVectorRef) { return Answer(Halfspace{vector_of({0, 0})}); };
    check_error<OracleError>("its normal must be finite, not zero", solve({wrong}, {}));
    wrong.oracle = [](ConstVectorRef x) {
      return x[0] > -1.5 ? Answer() : Answer(Halfspace{vector_of({1, 0})});
    };
    check_error<OracleError>("cuts off a point that was accepted", solve({wrong}, {}));
  }
  check_error<std::invalid_argument>("block 0: the inner radius",
                                     [] { BlockProgram().add_block(box(vector_of({1}), 1, 1)); });
  check_error<std::invalid_argument>("equation 0: no block has coordinate 0", [] {
    BlockProgram().add_equation({{{0, 1}}});
  });
}

TEST_CASE("the reference engine returns no point that it has no calls left to confirm") {
  const BlockProgram program = program_of({ball(vector_of({1, 0}), vector_of({0, 0}), 1)}, {});
  Options options{.engine = Engine::reference, .relative_tolerance = 1e-2};
  options.max_calls = minimize(program, options).calls[0] - 1;
  const Result result = minimize(program, options);
  CHECK(result.status == Status::evaluation_limit);
  CHECK(result.point.size() == 0);
  CHECK(result.lower_bound <= -1);
}

TEST_CASE("a block's own exception is nested in the error that names the block") {
  Block faulty = ball(vector_of({1}), vector_of({0}), 1);
  faulty.oracle = [](ConstVectorRef) -> Answer { throw std::domain_error("no disk"); };
  const auto nested_error = [&] {
    try {
      static_cast<void>(minimize(program_of({faulty}, {})));
    } catch (const OracleError& error) {
      CHECK(std::string(error.what()) == "block 0: the oracle threw: no disk");
      CHECK(std::string(error.cause()) == "the oracle threw: no disk");
      std::rethrow_if_nested(error);
    }
  };
  check_error<std::domain_error>("no disk", nested_error);
}

TEST_CASE("a block program that is stopped early keeps a true bound") {
  const BlockProgram program = program_of({ball(vector_of({3, 4}), vector_of({1, 1}), 1)}, {});
  for (const Engine engine : engines) {
    const Result result = minimize(program, {.engine = engine, .max_calls = 14});
    CHECK(result.status == Status::evaluation_limit);
    CHECK(result.calls[0] <= 14);
    CHECK(result.lower_bound <= 2);
    CHECK(minimize(program, {.engine = engine, .time_limit = 0}).status == Status::time_limit);
  }
}

}  // namespace
}  // namespace dsfm::convex

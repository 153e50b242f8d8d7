// The parts of Algorithm 1 against closed forms, and the whole against its bound.
#include <cmath>
#include <numeric>

#include "generators/convex_problems.hpp"
#include "reference/inner_ball.hpp"
#include "reference/universal_barrier.hpp"
#include "support/messages.hpp"

#include "reference/entropic_centroid.hpp"

namespace dsfm::convex {
namespace {

constexpr int samples = 20'000;

LinearPart unit_cube(int d, const std::vector<Equation>& equations = {}) {
  LinearPart linear;
  linear.add_block(Vector::Zero(d), Vector::Zero(d), Vector::Ones(d));
  linear.set_equations(equations);
  return linear;
}

TEST_CASE("the centroid of a box under an exponential") {
  const LinearPart cube = unit_cube(3);
  EntropicCentroid outer(cube, Vector::Constant(3, 0.1), samples, 1);
  const Vector tilt = Eigen::Vector3d(0.5, -4, 1e5);
  outer.set_tilt(tilt);
  for (int j = 0; j < 3; ++j) {
    CHECK(outer.centroid()[j] / (1 / tilt[j] - 1 / std::expm1(tilt[j])) ==
          doctest::Approx(1).epsilon(0.02));
  }
}

TEST_CASE("the centroid of a simplex under an exponential") {
  // With the tilt on the first coordinate alone, it has the density (1 − s)·exp(−t·s).
  constexpr double t = 3;
  const double mass = (t - 1 + std::exp(-t)) / (t * t);
  const double first = (t - 2 + (t + 2) * std::exp(-t)) / (t * t * t) / mass;
  const auto check_centroid = [&](EntropicCentroid& outer, int d) {
    outer.set_tilt(t * Vector::Unit(d, 0));
    CHECK(std::abs(outer.centroid()[0] - first) < 0.01);
    CHECK(std::abs(outer.centroid()[1] - (1 - first) / 2) < 0.01);
  };
  const LinearPart square = unit_cube(2);
  EntropicCentroid by_cut(square, Vector::Constant(2, 0.5), samples, 1);
  REQUIRE(by_cut.cut(0, {Vector::Ones(2).normalized(), std::sqrt(0.5)}));
  check_centroid(by_cut, 2);

  const Equation sum{{{0, 1}, {1, 1}, {2, 1}}, 1};
  const LinearPart slice = unit_cube(3, {sum, sum});
  EntropicCentroid by_equation(slice, Vector::Constant(3, 1.0 / 3), samples, 1);
  check_centroid(by_equation, 3);
}

/// Checks the gradient, the Hessian and a difference against a barrier that is −Σ ln(offset −
/// normal·x).
void check_barrier(const UniversalBarrier& barrier, const Matrix& normals, const Vector& offsets,
                   const Vector& x) {
  Random random(1);
  const Eigen::ArrayXd slacks = offsets - normals * x;
  for (int trial = 0; trial < 5; ++trial) {
    const Vector direction = Vector::NullaryExpr(x.size(), [&] { return random.normal(); });
    const Eigen::ArrayXd rates = (normals * direction).array() / slacks;
    const double norm = rates.matrix().norm();
    CHECK(std::abs(barrier.slope(direction) - rates.sum()) < 0.05 * norm);
    CHECK(std::abs(barrier.local_norm(direction) - norm) < 0.03 * norm);
    CHECK(std::abs(barrier.rise(0.5 / norm * direction) + (1 - 0.5 / norm * rates).log().sum()) <
          0.03);
  }
}

TEST_CASE("the universal barrier of a simplex is the log barrier of its faces") {
  Matrix corners(3, 4);
  corners << Matrix::Identity(3, 3), Vector::Zero(3);
  Matrix normals(4, 3);
  normals << -Matrix::Identity(3, 3), Eigen::RowVector3d::Ones();
  Vector x = Eigen::Vector3d(0.1, 0.2, 0.6);
  UniversalBarrier barrier(corners, x, samples, 1);
  check_barrier(barrier, normals, Vector::Unit(4, 3), x);
  for (int step = 0; step < 10; ++step) {
    const Vector move = Eigen::Vector3d(-x[0] / 2, 0.01, -0.02);
    barrier.move(move);
    x += move;
  }
  check_barrier(barrier, normals, Vector::Unit(4, 3), x);
}

TEST_CASE(
    "the universal barrier of a cube, grown from a simplex, is the log barrier of its faces") {
  Matrix corners(3, 4);
  corners << Matrix::Identity(3, 3), Vector::Zero(3);
  const Vector x = Eigen::Vector3d(0.1, 0.2, 0.6);
  UniversalBarrier barrier(corners, x, samples, 1);
  for (const Eigen::Vector3d& corner : {Eigen::Vector3d(1, 1, 0), {1, 0, 1}, {0, 1, 1}, {1, 1, 1}})
    barrier.add_point(corner - x);
  Matrix normals(6, 3);
  normals << -Matrix::Identity(3, 3), Matrix::Identity(3, 3);
  Vector offsets(6);
  offsets << Vector::Zero(3), Vector::Ones(3);
  check_barrier(barrier, normals, offsets, x);
}

TEST_CASE("Algorithm 2 finds a tiny ball in about d·ln(R/r) calls") {
  const Vector centre = Eigen::Vector4d(0.3, -0.5, 0.1, 0.6);
  constexpr double radius = 1e-6;
  BlockProgram program;
  program.add_block({Vector::Zero(4),
                     [&](ConstVectorRef x) {
                       return (x - centre).norm() <= radius ? std::nullopt
                                                            : std::optional(Halfspace{x - centre});
                     },
                     1, radius});
  const Options options;
  RunContext context(options, 1);
  Separator separator(program, context);
  const InnerBall ball = find_inner_ball(program, 0, separator, 1);
  CHECK((ball.corners.colwise() - centre).colwise().norm().maxCoeff() <= radius);
  CHECK((ball.corners.colwise() - ball.centre).colwise().norm().minCoeff() ==
        doctest::Approx(radius / 384).scale(0));
  CHECK(context.calls() <= 2 * 4 * std::log(1 / radius));
}

Result check_reference(const generators::KnownProblem& known, double gap,
                       bool printed_steps = false) {
  Result result = minimize(known.problem, {.engine = Engine::reference,
                                           .absolute_tolerance = gap,
                                           .relative_tolerance = 0,
                                           .printed_steps = printed_steps});
  CHECK(result.status == Status::optimal);
  CHECK(result.lower_bound <= known.optimum + 1e-12);
  CHECK(result.value <= known.optimum + gap);
  CHECK(result.value >= known.optimum - 1e-12);
  return result;
}

TEST_CASE("the reference engine keeps to 2·m·ln(m/ε) calls on a non-smooth chain") {
  constexpr double gap = 1e-3;
  for (const int m : {6, 12, 24}) {
    const Result result = check_reference(generators::kinked_chain(m / 3, 2), gap);
    CHECK(std::reduce(result.calls.begin(), result.calls.end()) <= 2 * m * std::log(m / gap));
  }
}

TEST_CASE("the reference engine proves a gap of 1e-8 on a flat optimum") {
  check_reference(generators::kinked_chain(8, 1), 1e-8);
}

TEST_CASE("the reference engine takes balls, pinned coordinates and linear terms") {
  check_reference(generators::smooth_chain(3, true), 1e-6);
  Problem problem(Box{Eigen::Vector3d(-5, 2, 0), Eigen::Vector3d(5, 2, 1)});
  problem.add_linear(Eigen::Vector3d(0.5, 1, -1));
  problem.add_term({{1}, [](ConstVectorRef, const VectorRef&) { return 7.0; }});
  problem.add_term({{1, 0}, [](ConstVectorRef x, VectorRef subgradient) {
                      subgradient = (x[0] > x[1] ? 1 : -1) * Eigen::Vector2d(1, -1);
                      return std::abs(x[0] - x[1]);
                    }});
  check_reference({problem, 9}, 1e-6);
}

TEST_CASE("the reference engine's bound is true wherever it stops, and beside a huge cost") {
  for (const double cost : {1.0, 0x1p53}) {
    Problem problem(Ball{Vector{{-3, 4}}, 5});
    problem.add_linear(cost * Vector{{-3, 4}});
    problem.add_term({{0, 1}, [](ConstVectorRef x, VectorRef gradient) {
                        gradient = 2 * x;
                        return x.squaredNorm();
                      }});
    for (const int calls : {2, 5, 10, 20, 10'000}) {
      INFO("cost ", cost, ", calls ", calls);
      const Result result = minimize(
          problem, {.engine = Engine::reference, .absolute_tolerance = 1e-3, .max_calls = calls});
      CHECK(result.lower_bound <= 0);
      CHECK(result.calls[0] <= calls);
      if (calls <= 5) CHECK(result.status == Status::evaluation_limit);
    }
  }
}

TEST_CASE("the printed step sizes reach the same answer in far more rounds") {
  Problem problem(Box{Vector::Constant(1, -1), Vector::Ones(1)});
  problem.add_term({{0}, [](ConstVectorRef x, VectorRef subgradient) {
                      subgradient[0] = x[0] > 0.3 ? 1 : -1;
                      return std::abs(x[0] - 0.3);
                    }});
  CHECK(check_reference({problem, 0}, 0.1, true).rounds >
        100 * check_reference({problem, 0}, 0.1).rounds);
}

TEST_CASE("the reference engine reports a term that is not convex") {
  Problem problem = generators::smooth_chain(2).problem;
  problem.add_term({{1}, [](ConstVectorRef x, VectorRef gradient) {
                      gradient[0] = -2 * x[0];
                      return -x[0] * x[0];
                    }});
  dsfm::test::check_error<OracleError>(
      "term 3: not convex", [&] { return minimize(problem, {.engine = Engine::reference}); });
}

TEST_CASE("skipping at least halves the calls when few terms are curved") {
  const Problem problem = generators::few_curved_terms(5, 200, 1).problem;
  const auto calls = [&](bool skip) {
    const Result result = minimize(
        problem, {.absolute_tolerance = 1e-6, .relative_tolerance = 0, .skip_known_terms = skip});
    CHECK(result.status == Status::optimal);
    return std::reduce(result.calls.begin(), result.calls.end());
  };
  CHECK(2 * calls(true) <= calls(false));
}

}  // namespace
}  // namespace dsfm::convex

// Constraints that leave no point with room to spare. tests/exact has random ones.
#include <cmath>

#include "dsfm/convex/minimize.hpp"
#include "support/messages.hpp"

namespace dsfm::convex {
namespace {

Result check_minimum_is(const Problem& problem, double minimum, const Options& options = {}) {
  Result result = minimize(problem, options);
  CHECK(result.status == Status::optimal);
  CHECK(result.lower_bound <= minimum);
  CHECK(std::abs(result.value - minimum) <= options.relative_tolerance * std::abs(minimum));
  CHECK((result.inequality_multipliers.array() >= 0).all());
  return result;
}

TEST_CASE("an inequality may repeat an equation, at any scale and from any start") {
  for (const double scale : {1.0, -1.0, 0.1, 1e-9, -3e7}) {
    INFO("scale ", scale);
    Problem problem(Box{Vector{{0, 0, -1000}}, Vector::Constant(3, 1000)});
    problem.add_linear(Vector{{1, -3, 3}});
    problem.add_term({{0, 1}, [](ConstVectorRef x, VectorRef gradient) {
                        gradient.setConstant(600 * (x.sum() + 1));
                        return 300 * (x.sum() + 1) * (x.sum() + 1);
                      }});
    problem.add_equation({{{0, 1}, {1, -2}, {2, -1}}, 0});
    problem.add_inequality({{{0, scale}, {1, -2 * scale}, {2, -scale}}, 0});
    check_minimum_is(problem, 300);
    check_minimum_is(problem, 300, {.start = Vector{{3, 1, 1}}});
  }
}

TEST_CASE("a long cycle of inequalities makes its coordinates equal") {
  constexpr int n = 2000;
  Problem problem(Box{Vector::Constant(n, -1000), Vector::Constant(n, 3000)});
  for (int i = 0; i < n; ++i) {
    problem.add_inequality({{{i, 1}, {(i + 1) % n, -1}}, 0});
    problem.add_absolute_value({{{i, 1}}, static_cast<double>(i)});
  }
  // Any median is a minimizer.
  check_minimum_is(problem, n * n / 4.0, {.relative_tolerance = 1e-9});
}

TEST_CASE("an entropy is never asked at a bound that the constraints force") {
  Problem problem(Box{Vector::Zero(4), Vector::Ones(4)});
  for (int i = 0; i < 4; ++i) {
    problem.add_term({{i}, [](ConstVectorRef x, VectorRef gradient) {
                        gradient[0] = 1 + std::log(x[0]);
                        return x[0] * std::log(x[0]);
                      }});
  }
  problem.add_equation({{{0, 1}, {1, 1}}, 0});
  problem.add_equation({{{1, 1}, {2, 1}, {3, 1}}, 1});
  const Result result = check_minimum_is(problem, -std::log(2.0));
  CHECK(result.point.head(2).maxCoeff() <= 1e-30);
}

TEST_CASE("two planes whose line touches a ball leave one point") {
  Problem problem(Ball{Vector::Zero(3), 500});
  problem.add_linear(Vector{{1, -0.75, 1000}});
  problem.add_equation({{{0, 1}, {1, 1}}, 700});
  problem.add_inequality({{{1, -1}}, -400});
  problem.add_absolute_value({{{2, 1}}, 2});
  const Result result = check_minimum_is(problem, 2);
  CHECK((result.point - Vector{{300, 400, 0}}).norm() <= 1e-12);
  problem.add_inequality({{{2, 1}}, -0.1});
  test::check_error<InfeasibleProgram>("no point", [&] { return minimize(problem); });
}

TEST_CASE("a huge cost at a bound hides no other term") {
  for (const double huge : {1e12, 1e18, 1e30}) {
    INFO("cost ", huge);
    Problem problem(Box{Vector::Zero(2), Vector::Ones(2)});
    problem.add_linear(Vector{{1, huge}});
    problem.add_absolute_value({{{0, 1}, {1, 1}}, 3, 300});
    check_minimum_is(problem, 601);
    problem.add_inequality({{{0, 1}, {1, -1}}, 0});
    check_minimum_is(problem, 900);
  }
}

}  // namespace
}  // namespace dsfm::convex

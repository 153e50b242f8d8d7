// Both engines, on random block programs whose minimum is known by construction.
#include <algorithm>
#include <cmath>

#include "random_program.hpp"
#include "support/messages.hpp"

namespace dsfm::convex {
namespace {

using test::feasible_program;
using test::infeasible_program;
using test::RandomProgram;

/// The minimum may be zero, or far smaller than its terms, so the tolerance has an absolute part.
Options options_for(const RandomProgram& drawn, Engine engine = Engine::tuned) {
  return {.engine = engine, .absolute_tolerance = 1e3 * drawn.rounding, .threads = 1};
}

/// What a result promises whatever its status.
void check_promises(const RandomProgram& drawn, const Options& options, const Result& result) {
  CHECK(result.lower_bound <= drawn.minimum + drawn.rounding);
  if (result.point.size() == 0) return;
  double largest_radius = 0;
  Eigen::Index first = 0;
  for (const Block& block : drawn.program.blocks()) {
    CHECK_FALSE(block.oracle(result.point.segment(first, block.cost.size())));
    first += block.cost.size();
    largest_radius = std::max(largest_radius, block.outer_radius);
  }
  for (const Equation& equation : drawn.program.equations()) {
    double miss = -equation.right_side;
    double length = 0;
    for (const auto& [coordinate, value] : equation.coefficients) {
      miss += value * result.point[coordinate];
      length = std::hypot(length, value);
    }
    CHECK(std::abs(miss) <= options.feasibility_tolerance * largest_radius * length);
  }
}

void check_finds_minimum(const RandomProgram& drawn, const Options& options) {
  const Result result = minimize(drawn.program, options);
  REQUIRE(result.status == Status::optimal);
  REQUIRE(result.point.size() == drawn.program.dimension());
  check_promises(drawn, options, result);
  // What a point gains by missing the equations is only estimated, so it has twice the room.
  const double tolerance =
      std::max(options.absolute_tolerance, options.relative_tolerance * std::abs(result.value));
  CHECK(result.value <= drawn.minimum + drawn.rounding + tolerance);
  CHECK(result.value >= drawn.minimum - drawn.rounding - 2 * tolerance);
}

TEST_CASE("random block programs are solved to within both tolerances") {
  for (int seed = 0; seed < 1000; ++seed) {
    INFO("seed ", seed);
    const RandomProgram drawn = feasible_program(seed);
    Options options = options_for(drawn);
    if (seed % 4 == 0) options.feasibility_tolerance = 1e-12;
    options.skip_known_terms = seed % 3 != 0;
    check_finds_minimum(drawn, options);
  }
}

TEST_CASE("random programs of dozens of blocks are solved") {
  for (int seed = 0; seed < 20; ++seed) {
    INFO("seed ", seed);
    const RandomProgram drawn = feasible_program(seed, 50);
    check_finds_minimum(drawn, options_for(drawn));
  }
}

TEST_CASE("the reference engine solves small random block programs") {
  for (int seed = 0; seed < 100; ++seed) {
    INFO("seed ", seed);
    const RandomProgram drawn = feasible_program(seed);
    if (drawn.program.dimension() <= 3)
      check_finds_minimum(drawn, options_for(drawn, Engine::reference));
  }
}

TEST_CASE("random infeasible block programs are proved so") {
  for (int seed = 0; seed < 300; ++seed) {
    INFO("seed ", seed);
    const RandomProgram drawn = infeasible_program(seed);
    CHECK_THROWS_AS(static_cast<void>(minimize(drawn.program, {.threads = 1})), InfeasibleProgram);
  }
}

TEST_CASE("a gap that doubles cannot close ends with a point, a true bound and no error") {
  // How close a run comes is a matter of rounding: about one in fifty ends beyond 1,000 times that
  // of its data, and one in five hundred beyond 10,000 times.
  int far = 0;
  for (int seed = 0; seed < 200; ++seed) {
    INFO("seed ", seed);
    const RandomProgram drawn = feasible_program(seed);
    const Options options{.absolute_tolerance = 0, .relative_tolerance = 0, .threads = 1};
    const Result result = minimize(drawn.program, options);
    REQUIRE(result.point.size() == drawn.program.dimension());
    check_promises(drawn, options, result);
    CHECK(result.value - result.lower_bound <= 1e5 * drawn.rounding);
    far += result.value - result.lower_bound > 1e3 * drawn.rounding ? 1 : 0;
  }
  CHECK(far <= 10);
}

TEST_CASE("a random block program keeps its promises wherever it is stopped") {
  for (int seed = 0; seed < 300; ++seed) {
    INFO("seed ", seed);
    const RandomProgram drawn = feasible_program(seed);
    Options options = options_for(drawn);
    options.max_calls = seed % 100;
    check_promises(drawn, options, minimize(drawn.program, options));
  }
}

}  // namespace
}  // namespace dsfm::convex

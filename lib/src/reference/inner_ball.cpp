#include "reference/inner_ball.hpp"

#include <cmath>

#include "reference/entropic_centroid.hpp"
#include "support/numbers.hpp"

namespace dsfm::convex {
namespace {

Vector uniform_in_ball(int dimension, double radius, Random& random) {
  const Vector direction = Vector::NullaryExpr(dimension, [&] { return random.normal(); });
  return radius * std::pow(random.uniform(), 1.0 / dimension) * direction.normalized();
}

}  // namespace

InnerBall find_inner_ball(const BlockProgram& program, std::size_t block, Separator& separator,
                          std::uint64_t seed) {
  const Block& given = program.blocks()[block];
  const auto d = static_cast<int>(given.cost.size());
  const double r = given.inner_radius;
  const double arm = r / (6 * std::pow(d, 3));
  Random random(seed);

  // K_out ← B(0, R), here the box around it.
  LinearPart alone;
  alone.add_block(given.cost, Vector::Constant(d, -given.outer_radius),
                  Vector::Constant(d, given.outer_radius));
  alone.set_equations({});
  EntropicCentroid outer(alone, Vector::Zero(d), 0, random.bits());
  // Each cut takes at least a thirtieth of the volume, and a ball of radius r is always left.
  const double most_cuts = 30 * d * std::log(2 * std::sqrt(d) * given.outer_radius / r);

  InnerBall ball;
  for (bool room_left = true; room_left && static_cast<double>(ball.cuts.size()) < most_cuts;) {
    // u is drawn from B(v, r/6d), about the centre of gravity v. The paper builds S around v, but
    // it is u that has been tested.
    ball.centre = outer.centroid() + uniform_in_ball(d, r / (6 * d), random);
    ball.corners = ball.centre.replicate(1, 2 * d);
    ball.corners.leftCols(d).diagonal().array() += arm;
    ball.corners.rightCols(d).diagonal().array() -= arm;

    // u, and then S. The cut comes from whichever point fails.
    Separation asked;
    for (int corner = -1; corner < 2 * d && !asked.cut; ++corner) {
      asked = {block, corner < 0 ? ball.centre : ball.corners.col(corner)};
      if ((ball.stop = separator.ask({&asked, 1}))) return ball;
    }
    if (!asked.cut) return ball;
    ball.cuts.push_back(*asked.cut);
    room_left = outer.cut(0, *asked.cut);
  }
  separator.check_inner_radius(block, -infinity);
  return ball;
}

}  // namespace dsfm::convex

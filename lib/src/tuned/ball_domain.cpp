#include <algorithm>
#include <cassert>
#include <cmath>

#include "tuned/domain.hpp"

namespace dsfm::convex {
namespace {

/// One inequality, slack = (R² − |offset|²)/2 >= 0, where offset = x − the ball's centre. In the
/// barrier it counts as much as one inequality for each coordinate. With less weight, x would stay
/// so close to the curved boundary that only short steps could follow it.
class BallDomain final : public Domain {
 public:
  explicit BallDomain(const Ball& ball)
      : ball_(ball),
        widths_(Vector::Constant(ball.centre.size(), 2 * ball.radius)),
        centre_(ball.centre),
        offset_(Vector::Zero(ball.centre.size())),
        slack_(ball.radius * ball.radius / 2) {}

  [[nodiscard]] const Vector& centre() const override { return centre_; }
  [[nodiscard]] const Vector& widths() const override { return widths_; }

  [[nodiscard]] double inequalities() const override {
    return is_fixed_ ? 0 : std::max(1.0, static_cast<double>(centre_.size()));
  }

  [[nodiscard]] double total_product() const override {
    return is_fixed_ ? 0 : multiplier_ * slack_;
  }

  [[nodiscard]] double minimum(const Vector& slope, const Vector& uncertainty) const override {
    return slope.dot(ball_.centre) - uncertainty.dot(ball_.centre.cwiseAbs()) -
           ball_.radius * (slope.stableNorm() + uncertainty.stableNorm());
  }

  void pull_inside(std::span<const int> support, std::span<double> point) const override {
    double along = 0;
    double squared = 0;
    for (std::size_t i = 0; i < support.size(); ++i) {
      const double move = point[i] - centre_[support[i]];
      along += move * offset_[support[i]];
      squared += move * move;
    }
    const double length = is_fixed_ ? 0 : longest_move(along, squared);
    for (std::size_t i = 0; i < support.size(); ++i) {
      point[i] = std::lerp(centre_[support[i]], point[i], length);
    }
  }

  void fix(std::span<const BoxSide> /*sides*/, const Vector& point) override {
    if (point.size() == 0) return;
    centre_ = point;
    widths_.setZero();
    is_fixed_ = true;
  }

  void start(double mu, const Vector& slope) override {
    multiplier_ = inequalities() * mu / slack_ + slope.stableNorm() / ball_.radius;
  }

  void linearize(double mu, DomainBarrier& barrier) const override {
    if (is_fixed_) {
      barrier = {widths_, Vector::Constant(centre_.size(), rigid_curvature), {}};
      return;
    }
    barrier.gradient = inequalities() * mu / slack_ * offset_;
    barrier.diagonal.setConstant(centre_.size(), multiplier_);
    barrier.rank_one = std::sqrt(multiplier_ / slack_) * offset_;
  }

  [[nodiscard]] StepLengths longest_step(const Vector& direction, double mu) const override {
    if (is_fixed_) return {};
    StepLengths lengths{.primal = longest_move(offset_.dot(direction), direction.squaredNorm())};
    keep_positive(lengths.dual, multiplier_, multiplier_step(direction, mu));
    return lengths;
  }

  void step(const Vector& direction, StepLengths lengths, double mu) override {
    if (is_fixed_) return;
    multiplier_ += lengths.dual * multiplier_step(direction, mu);
    const double length = lengths.primal;
    slack_ -= length * (offset_.dot(direction) + length * direction.squaredNorm() / 2);
    offset_ += length * direction;
    centre_ = ball_.centre + offset_;
    assert(slack_ > 0 && multiplier_ > 0);
  }

 private:
  [[nodiscard]] double multiplier_step(const Vector& direction, double mu) const {
    return (inequalities() * mu - multiplier_ * (slack_ - offset_.dot(direction))) / slack_;
  }

  /// The largest share of a move, up to 1, that keeps the slack clearly positive. `along` is
  /// offset·move, and `squared` is |move|².
  [[nodiscard]] double longest_move(double along, double squared) const {
    const double room = fraction_to_boundary * slack_;
    if (along + squared / 2 <= room) return 1;
    const double root = std::sqrt(along * along + 2 * squared * room);
    return std::min(1.0, along > 0 ? 2 * room / (along + root) : (root - along) / squared);
  }

  const Ball& ball_;
  Vector widths_;
  Vector centre_;
  Vector offset_;
  double slack_;
  double multiplier_ = 0;
  bool is_fixed_ = false;
};

}  // namespace

std::unique_ptr<Domain> make_domain(const Ball& ball) { return std::make_unique<BallDomain>(ball); }

}  // namespace dsfm::convex

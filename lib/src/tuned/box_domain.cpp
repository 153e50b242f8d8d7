#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <vector>

#include "support/numbers.hpp"
#include "support/sum.hpp"
#include "tuned/domain.hpp"

namespace dsfm::convex {
namespace {

class BoxDomain final : public Domain {
 public:
  explicit BoxDomain(const Box& box)
      : box_(box), widths_(box.upper - box.lower), centre_(box.lower + widths_ / 2) {
    for (int i = 0; i < centre_.size(); ++i) {
      const double half = widths_[i] / 2;
      if (half > 0) intervals_.push_back({i, {Side{1, half}, Side{-1, half}}});
    }
  }

  [[nodiscard]] const Vector& centre() const override { return centre_; }
  [[nodiscard]] const Vector& widths() const override { return widths_; }

  [[nodiscard]] double inequalities() const override {
    return 2 * static_cast<double>(intervals_.size());
  }

  [[nodiscard]] double total_product() const override {
    double total = 0;
    for (const auto& [i, sides] : intervals_) {
      for (const Side& side : sides) total += side.multiplier * side.slack;
    }
    return total;
  }

  [[nodiscard]] double minimum(const Vector& slope, const Vector& uncertainty) const override {
    Sum total;
    for (Eigen::Index i = 0; i < slope.size(); ++i) {
      const auto at = [&](double x) { return slope[i] * x - uncertainty[i] * std::abs(x); };
      total += std::min(at(box_.lower[i]), at(box_.upper[i]));
    }
    return total.value();
  }

  void pull_inside(std::span<const int> support, std::span<double> point) const override {
    for (std::size_t i = 0; i < support.size(); ++i) {
      point[i] = std::clamp(point[i], box_.lower[support[i]], box_.upper[support[i]]);
    }
  }

  void fix(std::span<const BoxSide> sides, const Vector& /*point*/) override {
    // Terms such as x·log x have no slope at the bound itself, so the centre stays inside by this
    // share of the width, or by one rounding. That is too little for even a cost of 1e30 to show.
    constexpr double hair = 1e-50;
    for (const auto& [i, inward] : sides) {
      const double bound = inward > 0 ? box_.lower[i] : box_.upper[i];
      centre_[i] = std::nextafter(bound + inward * hair * widths_[i], inward * infinity);
      widths_[i] = 0;
    }
    std::erase_if(intervals_, [&](const Interval& one) { return widths_[one.coordinate] == 0; });
  }

  void start(double mu, const Vector& slope) override {
    for (auto& [i, sides] : intervals_) {
      for (Side& side : sides)
        side.multiplier = mu / side.slack + std::max(0.0, side.sign * slope[i]);
    }
  }

  void linearize(double mu, DomainBarrier& barrier) const override {
    barrier.gradient.setZero(centre_.size());
    barrier.diagonal.setConstant(centre_.size(), rigid_curvature);
    for (const auto& [i, sides] : intervals_) {
      const auto& [lower, upper] = sides;
      barrier.gradient[i] = mu / upper.slack - mu / lower.slack;
      barrier.diagonal[i] = lower.multiplier / lower.slack + upper.multiplier / upper.slack;
    }
  }

  [[nodiscard]] StepLengths longest_step(const Vector& direction, double mu) const override {
    StepLengths lengths;
    for (const auto& [i, sides] : intervals_) {
      for (const Side& side : sides) {
        keep_positive(lengths.primal, side.slack, side.sign * direction[i]);
        keep_positive(lengths.dual, side.multiplier, side.multiplier_step(direction[i], mu));
      }
    }
    return lengths;
  }

  void step(const Vector& direction, StepLengths lengths, double mu) override {
    for (auto& [i, sides] : intervals_) {
      for (Side& side : sides) {
        side.multiplier += lengths.dual * side.multiplier_step(direction[i], mu);
        side.slack += lengths.primal * side.sign * direction[i];
        assert(side.slack > 0 && side.multiplier > 0);
      }
      centre_[i] =
          std::clamp(centre_[i] + lengths.primal * direction[i], box_.lower[i], box_.upper[i]);
    }
  }

 private:
  /// One bound of a coordinate. The slack is stored and updated separately from x, because near the
  /// bound x − bound would lose its digits to cancellation.
  struct Side {
    double sign;
    double slack;
    double multiplier = 0;

    [[nodiscard]] double multiplier_step(double direction, double mu) const {
      return (mu - multiplier * (slack + sign * direction)) / slack;
    }
  };

  struct Interval {
    int coordinate;
    std::array<Side, 2> sides;
  };

  const Box& box_;
  Vector widths_;
  Vector centre_;
  std::vector<Interval> intervals_;
};

}  // namespace

std::unique_ptr<Domain> make_domain(const Box& box) { return std::make_unique<BoxDomain>(box); }

}  // namespace dsfm::convex

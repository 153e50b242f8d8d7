#include "levels/grid_descent.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "flow/wavefront.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// Rounded towards zero, so that a flow within it is within the true capacity.
float float_below(double capacity) {
  const auto rounded = static_cast<float>(capacity);
  return rounded > capacity ? rounded * (1 - 0x1p-23F) : rounded;
}

/// The share of the running mean that a step replaces, as in Nesterov's method.
float leak_at(int step) { return 3 / (static_cast<float>(step) + 3); }

}  // namespace

GridDescent::GridDescent(const Grid& grid, int elements, const LevelWeights& weights)
    : grid_(grid), weights_(weights), size_(elements), supplies_(size_), means_(size_) {
  double largest = 0;
  for (const auto& stencil : grid.stencils) largest = std::max(largest, stencil->largest);
  unit_ = largest > 0 ? power_of_two_above(largest) : 1;
  const std::ptrdiff_t padding = lag_for(grid.reaches.front());
  pressures_.resize(size_ + padding);
  for (const int reach : grid.reaches) {
    Direction& direction = directions_.emplace_back(Direction{reach,
                                                              padding,
                                                              BigVector<float>(size_ + padding),
                                                              BigVector<float>(size_),
                                                              {},
                                                              BigVector<std::int8_t>(size_)});
    const auto is_directed = [&](const auto& own) {
      return own->reach() == reach && own->directed;
    };
    if (std::ranges::any_of(grid.stencils, is_directed)) direction.backward.resize(size_);
    for (const auto& stencil : grid.stencils) {
      const auto add_to = [&](BigVector<float>& capacities) {
        stencil->with_weights([&](auto own) {
          for (std::size_t v = 0; v < own.size(); ++v)
            capacities[v] = float_below(capacities[v] + own[v] / unit_);
        });
      };
      if (stencil->reach() != reach) continue;
      if (!stencil->directed || stencil->step > 0) add_to(direction.forward);
      if ((!stencil->directed || stencil->step < 0) && !direction.backward.empty())
        add_to(direction.backward);
    }
  }
  for (std::ptrdiff_t v = 0; v < size_ && weights.least() < weights.most(); ++v)
    lightness_.push_back(static_cast<float>(weights.least() / weights[v]));
}

void GridDescent::start(std::span<const double> excesses) {
  constexpr double most_supply = 1e20;
  excesses_ = excesses;
  steps_ = 0;
  origin_ = mean_level(excesses, weights_);
  for (std::ptrdiff_t v = 0; v < size_; ++v) {
    supplies_[v] = static_cast<float>(
        std::clamp((excesses[v] - origin_ * weights_[v]) / unit_, -most_supply, most_supply));
    means_[v] = supplies_[v] * (lightness_.empty() ? 1 : lightness_[v]);
  }
}

DSFM_ALWAYS_INLINE void GridDescent::gather(std::ptrdiff_t begin, std::ptrdiff_t end, int step) {
  const std::ptrdiff_t count = end - begin;
  alignas(cache_line) std::array<float, wavefront_run> left;
  const float* so_far = supplies_.data() + begin;
  for (const Direction& direction : directions_) {
    const float* const own = direction.flows() + begin;
    const float* const below = own - direction.reach;
    DSFM_VECTORIZE()
    for (std::ptrdiff_t j = 0; j < count; ++j) left[j] = so_far[j] + (below[j] - own[j]);
    so_far = left.data();
  }
  for (std::ptrdiff_t j = 0; j < count && !lightness_.empty(); ++j)
    left[j] *= lightness_[begin + j];
  const float leak = leak_at(step);
  // Looking a little ahead damps the shortest waves.
  const float ahead = leak / 8;
  float* const means = means_.data() + begin;
  float* const pressures = pressures_.data() + begin;
  DSFM_VECTORIZE()
  for (std::ptrdiff_t j = 0; j < count; ++j) {
    const float change = so_far[j] - means[j];
    means[j] += leak * change;
    pressures[j] = means[j] + ahead * change;
  }
}

DSFM_ALWAYS_INLINE void GridDescent::move_flow(std::ptrdiff_t begin, std::ptrdiff_t end, int step) {
  // The method is stable below 0.8.
  const float gain =
      0.7F / (static_cast<float>(directions_.size()) * leak_at(step)) * (1 - leak_at(step) / 2);
  const float* const own = pressures_.data();
  for (Direction& direction : directions_) {
    const float* const above = own + direction.reach;
    const float* const upward = direction.forward.data();
    const float* const downward = direction.downward();
    float* const flows = direction.flows();
    DSFM_VECTORIZE()
    for (std::ptrdiff_t v = begin; v < end; ++v) {
      flows[v] = platform::least(
          platform::greatest(flows[v] + gain * (own[v] - above[v]), -downward[v]), upward[v]);
    }
  }
}

void GridDescent::advance(const Limits& limits) {
  constexpr int steps_together = 32;
  take_wavefront_steps(
      {size_, directions_.front().padding, sizeof(float) * (2 * directions_.size() + 3)},
      steps_together, limits,
      [&](std::ptrdiff_t begin, std::ptrdiff_t end, int step) {
        gather(begin, end, steps_ + step);
      },
      [&](std::ptrdiff_t begin, std::ptrdiff_t end, int step) {
        move_flow(begin, end, steps_ + step);
      });
  steps_ += steps_together;
  limits.deadline.check();
}

double GridDescent::count_changes() {
  std::int64_t changes = 0;
  for (Direction& direction : directions_) {
    platform::with_wide_vectors([&, size = size_, flows = direction.flows(),
                                 upward = direction.forward.data(), downward = direction.downward(),
                                 fullness = direction.fullness.data()] {
      int count = 0;
      DSFM_VECTORIZE(reduction(+ : count))
      for (std::ptrdiff_t v = 0; v < size; ++v) {
        const auto now = static_cast<std::int8_t>((flows[v] >= upward[v] ? 1 : 0) -
                                                  (flows[v] <= -downward[v] ? 1 : 0));
        count += now != fullness[v] ? 1 : 0;
        fullness[v] = now;
      }
      changes += count;
    });
  }
  return static_cast<double>(changes) / static_cast<double>(size_);
}

/// The gap is what the edges cost beyond their flows, and the distance from the flows' own levels.
double GridDescent::write(std::span<double> levels) const {
  const double scale = unit_ / weights_.least();
  for (std::ptrdiff_t v = 0; v < size_; ++v) levels[v] = origin_ + scale * means_[v];
  convex::Sum gap;
  platform::with_wide_vectors([&, x = levels.data()] {
    std::array<double, wavefront_run> left;
    std::array<double, wavefront_run> gaps;
    for (std::ptrdiff_t begin = 0; begin < size_; begin += wavefront_run) {
      const std::ptrdiff_t count = std::min(wavefront_run, size_ - begin);
      std::copy_n(&excesses_[begin], count, left.begin());
      std::fill(gaps.begin(), gaps.end(), 0);
      for (const Direction& direction : directions_) {
        const float* const flows = direction.flows() + begin;
        for (std::ptrdiff_t j = 0; j < count; ++j)
          left[j] += unit_ * (double{flows[j - direction.reach]} - flows[j]);
        const float* const upward = direction.forward.data() + begin;
        const float* const downward = direction.downward() + begin;
        const std::ptrdiff_t edges = std::min(count, size_ - direction.reach - begin);
        // The true capacities lie above the floats, by this share at most.
        const double margin = 1 + 0x1p-22 * static_cast<double>(grid_.stencils.size());
        for (std::ptrdiff_t j = 0; j < edges; ++j) {
          const double drop = unit_ * (x[begin + j] - x[begin + j + direction.reach]);
          gaps[j] += margin * platform::greatest(drop * upward[j], -drop * downward[j]) -
                     drop * flows[j] + 0x1p-120 * std::abs(drop);
        }
      }
      for (std::ptrdiff_t j = 0; j < count; ++j) {
        const double weight = weights_[begin + j];
        const double off =
            std::abs(left[j] - weight * x[begin + j]) + 256 * epsilon * (std::abs(left[j]) + unit_);
        gaps[j] += off * off / (2 * weight);
      }
      for (std::ptrdiff_t half = wavefront_run / 2; half > 0; half /= 2) {
        for (std::ptrdiff_t j = 0; j < half; ++j) gaps[j] += gaps[j + half];
      }
      gap += gaps[0];
    }
  });
  return gap.value();
}

double GridDescent::open_share(Element lower, Element upper) const {
  const Direction& direction = *std::ranges::find(directions_, upper - lower, &Direction::reach);
  const double open = double{direction.forward[lower]} - direction.flows()[lower];
  return open > 0 ? open / (double{direction.forward[lower]} + direction.downward()[lower]) : 0;
}

}  // namespace dsfm

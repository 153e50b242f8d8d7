#include "vision/mixture.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace dsfm::vision {
namespace {

using Matrix = std::array<std::array<double, 3>, 3>;

struct Axis {
  double variance;
  std::array<double, 3> direction;

  [[nodiscard]] Colour times(double factor) const {
    const auto part = [&](int i) { return static_cast<float>(factor * direction[i]); };
    return {{part(0), part(1), part(2)}};
  }
};

/// The axes of a covariance matrix, the narrowest first, by Jacobi's rotations.
std::array<Axis, 3> axes_of(Matrix matrix) {
  // Each sweep about doubles the correct digits.
  constexpr int sweeps = 6;
  Matrix directions = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (int turn = 0; turn < 3 * sweeps; ++turn) {
    const int p = turn % 3;
    const int q = (turn + 1) % 3;
    // The smaller of the two angles that would do. The larger one swaps the axes, and may cycle.
    const double lead = matrix[p][p] - matrix[q][q];
    const double angle =
        std::atan2(lead < 0 ? -2 * matrix[p][q] : 2 * matrix[p][q], std::abs(lead)) / 2;
    const auto rotate = [cosine = std::cos(angle), sine = std::sin(angle)](double& a, double& b) {
      const double turned = cosine * a + sine * b;
      b = cosine * b - sine * a;
      a = turned;
    };
    for (int i = 0; i < 3; ++i) rotate(matrix[p][i], matrix[q][i]);
    for (int i = 0; i < 3; ++i) rotate(matrix[i][p], matrix[i][q]);
    for (int i = 0; i < 3; ++i) rotate(directions[p][i], directions[q][i]);
  }
  std::array<Axis, 3> axes{};
  for (int i = 0; i < 3; ++i) {
    axes[i] = {std::max(0.0, matrix[i][i]), directions[i]};
    for (int j = i; j > 0 && axes[j].variance < axes[j - 1].variance; --j)
      std::swap(axes[j], axes[j - 1]);
  }
  return axes;
}

struct Moments {
  double count = 0;
  std::array<double, 3> sum = {};
  Matrix products = {};

  void add(const Colour& colour) {
    ++count;
    for (int i = 0; i < 3; ++i) {
      sum[i] += colour[i];
      for (int j = 0; j < 3; ++j) products[i][j] += static_cast<double>(colour[i]) * colour[j];
    }
  }

  [[nodiscard]] Colour mean() const {
    const auto of = [&](int i) { return static_cast<float>(sum[i] / count); };
    return {{of(0), of(1), of(2)}};
  }

  [[nodiscard]] std::array<Axis, 3> axes() const {
    Matrix covariance{};
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j)
        covariance[i][j] = (products[i][j] - sum[i] * sum[j] / count) / count;
    }
    return axes_of(covariance);
  }
};

std::vector<Moments> moments_of(std::span<const Colour> samples, std::span<const int> clusters,
                                int count) {
  std::vector<Moments> moments(count);
  for (std::size_t i = 0; i < samples.size(); ++i) moments[clusters[i]].add(samples[i]);
  return moments;
}

}  // namespace

Mixture::Mixture(std::span<const Colour> samples, int components) {
  std::vector<int> clusters(samples.size(), 0);
  for (int count = 1; count < components; ++count) {
    const std::vector<Moments> moments = moments_of(samples, clusters, count);
    const auto widest = std::ranges::max_element(moments, {}, [](const Moments& cluster) {
      return cluster.count > 0 ? std::sqrt(cluster.count) * cluster.axes()[2].variance : -1;
    });
    const Colour axis = widest->axes()[2].times(1);
    const float middle = dot(axis, widest->mean());
    for (std::size_t i = 0; i < samples.size(); ++i) {
      if (clusters[i] == widest - moments.begin() && dot(axis, samples[i]) > middle)
        clusters[i] = count;
    }
  }
  fit(samples, clusters, components);

  for (std::size_t i = 0; i < samples.size(); ++i) {
    const auto best = std::ranges::min_element(
        components_, {}, [&](const Component& component) { return component.cost(samples[i]); });
    clusters[i] = static_cast<int>(best - components_.begin());
  }
  fit(samples, clusters, components);
}

void Mixture::fit(std::span<const Colour> samples, std::span<const int> clusters, int count) {
  // Added to each variance, to stand for a camera's noise. It also keeps the density finite for a
  // cluster of one flat colour, or of a single sample.
  constexpr double least_variance = 8;
  components_.clear();
  for (const Moments& cluster : moments_of(samples, clusters, count)) {
    if (cluster.count == 0) continue;
    const std::array<Axis, 3> axes = cluster.axes();
    Component component{cluster.mean(), {}, 0};
    double volume = std::pow(2 * std::numbers::pi, 1.5);
    for (int i = 0; i < 3; ++i) {
      const double spread = std::sqrt(axes[i].variance + least_variance);
      component.whitening[i] = axes[i].times(1 / spread);
      volume *= spread;
    }
    const double share = cluster.count / static_cast<double>(samples.size());
    component.offset = static_cast<float>(std::log(volume / share));
    components_.push_back(component);
  }
}

float Mixture::cost(const Colour& colour) const {
  // Every colour gets at least this density. A colour that is far from both the foreground's
  // mixture and the background's then costs the same under each.
  constexpr float stray = 3e-10F;
  float density = stray;
  for (const Component& component : components_) {
    constexpr float negligible = 30;
    if (const float own = component.cost(colour); own < negligible) density += std::exp(-own);
  }
  return -std::log(density);
}

}  // namespace dsfm::vision

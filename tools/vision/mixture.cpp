#include "vision/mixture.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <numbers>

namespace dsfm::vision {
namespace {

struct Moments {
  double count = 0;
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  Eigen::Matrix3d products = Eigen::Matrix3d::Zero();

  [[nodiscard]] Eigen::Vector3d mean() const { return sum / count; }
  /// In ascending order.
  [[nodiscard]] Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes() const {
    return Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>().computeDirect(
        products / count - mean() * mean().transpose());
  }
};

std::vector<Moments> moments_of(std::span<const Colour> samples, std::span<const int> clusters,
                                int count) {
  std::vector<Moments> moments(count);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Eigen::Vector3d colour = Eigen::Vector3f(samples[i].data()).cast<double>();
    Moments& own = moments[clusters[i]];
    ++own.count;
    own.sum += colour;
    own.products += colour * colour.transpose();
  }
  return moments;
}

}  // namespace

Mixture::Mixture(std::span<const Colour> samples, int components) {
  std::vector<int> clusters(samples.size(), 0);
  for (int count = 1; count < components; ++count) {
    const std::vector<Moments> moments = moments_of(samples, clusters, count);
    const auto widest = std::ranges::max_element(moments, {}, [](const Moments& cluster) {
      return cluster.count > 0 ? std::sqrt(cluster.count) * cluster.axes().eigenvalues()[2] : -1;
    });
    const Eigen::Vector3f axis = widest->axes().eigenvectors().col(2).cast<float>();
    const float middle = axis.dot(widest->mean().cast<float>());
    for (std::size_t i = 0; i < samples.size(); ++i) {
      if (clusters[i] == widest - moments.begin() &&
          axis.dot(Eigen::Vector3f(samples[i].data())) > middle)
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
    const auto axes = cluster.axes();
    const Eigen::Array3d spreads = (axes.eigenvalues().array().max(0) + least_variance).sqrt();
    const double share = cluster.count / static_cast<double>(samples.size());
    components_.push_back(
        {cluster.mean().cast<float>(),
         (spreads.inverse().matrix().asDiagonal() * axes.eigenvectors().transpose()).cast<float>(),
         static_cast<float>(
             std::log(spreads.prod() * std::pow(2 * std::numbers::pi, 1.5) / share))});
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

#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "vision/colour.hpp"

namespace dsfm::vision {

/// A mixture of Gaussians over colours.
class Mixture {
 public:
  /// Splits the widest cluster along its main axis until there are enough (Orchard and Bouman), and
  /// then reassigns the samples. There must be at least one sample.
  Mixture(std::span<const Colour> samples, int components);

  /// −ln of the density.
  [[nodiscard]] float cost(const Colour& colour) const;

 private:
  struct Component {
    Eigen::Vector3f mean;
    Eigen::Matrix3f whitening;
    float offset;  ///< −ln of its weight and normalization.

    [[nodiscard]] float cost(const Colour& colour) const {
      return offset + (whitening * (Eigen::Vector3f(colour.data()) - mean)).squaredNorm() / 2;
    }
  };

  void fit(std::span<const Colour> samples, std::span<const int> clusters, int count);

  std::vector<Component> components_;
};

}  // namespace dsfm::vision

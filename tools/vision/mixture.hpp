#pragma once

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
    Colour mean;
    /// Its axes, each divided by the spread along it.
    std::array<Colour, 3> whitening;
    float offset;  ///< −ln of its weight and normalization.

    [[nodiscard]] float cost(const Colour& colour) const {
      const Colour away = colour - mean;
      const Colour white = {
          {dot(whitening[0], away), dot(whitening[1], away), dot(whitening[2], away)}};
      return offset + squared_norm(white) / 2;
    }
  };

  void fit(std::span<const Colour> samples, std::span<const int> clusters, int count);

  std::vector<Component> components_;
};

}  // namespace dsfm::vision

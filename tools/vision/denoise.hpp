#pragma once

#include <vector>

#include "dsfm/labels.hpp"
#include "formats/image.hpp"

namespace dsfm::vision {

inline constexpr int grey_levels = 256;

struct DenoiseSettings {
  /// Between a pixel and what was seen of it.
  Distance data{Distance::Kind::quadratic};
  /// Between neighbours. Linear, and not truncated, is total variation.
  Distance prior{Distance::Kind::linear};
  double smoothness = 0;
};

/// A smoothness that suits the two distances, and the noise that the picture shows where it is
/// known.
[[nodiscard]] double suitable_smoothness(const tools::Image& image, const std::vector<bool>& known,
                                         const DenoiseSettings& settings);

/// The labels are grey levels. A pixel that is not `known` is filled in from its neighbours alone.
[[nodiscard]] LabelProblem denoise_problem(const tools::Image& image,
                                           const std::vector<bool>& known,
                                           const DenoiseSettings& settings);

}  // namespace dsfm::vision

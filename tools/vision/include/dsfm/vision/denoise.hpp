// Removes noise and fills in gaps, as a problem with a label for each grey level. Both functions
// throw std::invalid_argument for a bad option.
#pragma once

#include <optional>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/labels.hpp"
#include "dsfm/vision/picture.hpp"

namespace dsfm::vision {

struct DenoiseOptions {
  /// The cost of the difference between a pixel's label and its grey level in the picture.
  Distance data_cost{Distance::Kind::quadratic};
  /// The cost of the difference between two neighbours' labels. A linear cost with no truncation
  /// gives total-variation denoising.
  Distance pair_cost{Distance::Kind::linear};
  /// Multiplies the pair cost. By default it is `suitable_smoothness`.
  std::optional<double> smoothness = {};
  /// Whether each pixel was seen; empty if all were. The others are filled in from their
  /// neighbours.
  std::vector<bool> known = {};
};

/// A smoothness that suits the two costs, and the noise that the picture shows where it is known.
[[nodiscard]] DSFM_API double suitable_smoothness(const Picture& picture,
                                                  const DenoiseOptions& options = {});

/// The labels are the grey levels 0 to 255. The picture is first rounded to them, and loses any
/// colour.
[[nodiscard]] DSFM_API LabelProblem denoise_problem(const Picture& picture,
                                                    const DenoiseOptions& options = {});

}  // namespace dsfm::vision

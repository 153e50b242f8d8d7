// Pictures with any number of channels, for models that work on three.
#pragma once

#include <span>

#include "dsfm/vision/picture.hpp"

namespace dsfm::vision {

/// Three mixtures of a checked picture's channels, each of which is first scaled by how much it
/// differs between neighbours. The mixtures follow the differences between the classes' means, and
/// then whatever else varies most. `classes` has 0 for an unmarked pixel, or a class from 1.
[[nodiscard]] Picture in_three_channels(const Picture& picture, std::span<const int> classes);

}  // namespace dsfm::vision

#pragma once

#include <vector>

#include "vision/colour.hpp"

namespace dsfm::vision {

/// A label for each pixel, by k-means on colour and position from a grid of seeds `spacing` apart
/// (Achanta and others' SLIC). A region need not be connected.
[[nodiscard]] std::vector<int> superpixels(const ColourImage& image, int spacing);

}  // namespace dsfm::vision

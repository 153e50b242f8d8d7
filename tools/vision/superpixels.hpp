#pragma once

#include <vector>

#include "vision/colour.hpp"

namespace dsfm::vision {

/// The pixels along each axis of a superpixel that is `width` of the finest steps wide.
[[nodiscard]] Triple superpixel_cell(const Lattice& lattice, int width);

/// A label for each pixel, by k-means on colour and position from a grid of seeds a `cell` apart
/// (Achanta and others' SLIC). A region need not be connected.
[[nodiscard]] std::vector<int> superpixels(const ColourImage& image, Triple cell);

}  // namespace dsfm::vision

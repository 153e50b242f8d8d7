#pragma once

#include <span>

#include "dsfm/vision/segmentation.hpp"
#include "vision/colour.hpp"

namespace dsfm::vision {

/// Along how many axes a pixel may differ from one of so many neighbours. Throws
/// std::invalid_argument if the number does not suit the picture.
[[nodiscard]] int reach_of(int neighbours, const Picture& picture);

/// The terms of a segmentation that no round changes: the marks, the contrast between neighbours,
/// and the superpixels.
[[nodiscard]] Problem boundary_terms(const ColourImage& image, std::span<const Mark> marks,
                                     int reach, const SegmentOptions& options);

}  // namespace dsfm::vision

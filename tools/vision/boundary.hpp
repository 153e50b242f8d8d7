#pragma once

#include <vector>

#include "vision/colour.hpp"
#include "vision/segmentation.hpp"

namespace dsfm::vision {

/// The terms of a segmentation that no round changes: the marks, the contrast between neighbours,
/// and the superpixels.
[[nodiscard]] Problem boundary_terms(const ColourImage& image, const std::vector<Mark>& marks,
                                     const SegmentSettings& settings);

}  // namespace dsfm::vision

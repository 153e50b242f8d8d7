#pragma once

#include "dsfm/export.hpp"
#include "dsfm/problem.hpp"
#include "dsfm/vision/picture.hpp"

namespace dsfm::vision {

/// The picture with the foreground outlined and the rest dimmed, in colours from 0 to 255. A volume
/// gives three slices side by side, in their true proportions: across each axis in turn, the one
/// that has the most foreground. Throws std::invalid_argument for a bad picture or pixel.
[[nodiscard]] DSFM_API Picture overlay(const Picture& picture, List<Element> foreground);

}  // namespace dsfm::vision

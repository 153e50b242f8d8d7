#pragma once

#include "dsfm/export.hpp"
#include "dsfm/problem.hpp"
#include "dsfm/vision/picture.hpp"

namespace dsfm::vision {

/// The picture with the foreground outlined and the rest dimmed, in colours from 0 to 255. A volume
/// gives three slices side by side, in their true proportions: across each axis in turn, the one
/// that has the most foreground. Throws std::invalid_argument for a bad picture or pixel.
[[nodiscard]] DSFM_API Picture overlay(const Picture& picture, List<Element> foreground);

/// The picture in grey, tinted with a colour for each pixel's class, from 1. A volume's slices are
/// those with the most outside the commonest class.
[[nodiscard]] DSFM_API Picture overlay_classes(const Picture& picture, List<int> classes);

}  // namespace dsfm::vision

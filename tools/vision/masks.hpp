// Shows a mask, and scores it.
#pragma once

#include <cstdint>
#include <span>

#include "formats/image.hpp"

namespace dsfm::vision {

/// The photograph with its background dimmed and the outline drawn.
[[nodiscard]] tools::Image overlay(const tools::Image& photo, std::span<const std::uint16_t> mask);

/// Intersection over union with a picture that is white for foreground, black for background, and
/// grey where it is undecided.
[[nodiscard]] double overlap(const tools::Image& truth, std::span<const std::uint16_t> mask);

}  // namespace dsfm::vision

// What a checked picture's samples say about their scale.
#pragma once

#include <span>
#include <vector>

#include "dsfm/vision/segmentation.hpp"
#include "vision/colour.hpp"

namespace dsfm::vision {

[[nodiscard]] bool has_whole_samples(const Picture& picture);

/// Estimates the noise's standard deviation, from the median of the finest Haar coefficients
/// (Donoho and Johnstone). `known` has a flag for each pixel, or is empty if all count.
[[nodiscard]] double noise_level(const Picture& picture, const std::vector<bool>& known);

/// The range of samples in which an object differs from what surrounds it. For a picture of 8 bits
/// it is 0 to 255. Otherwise it leaves out the rarest extremes, and in a grey picture all that is
/// far from the foreground's marks, as a radiologist's window does. There may be no marks.
[[nodiscard]] Window window_for(const Picture& picture, std::span<const Mark> marks);

/// The same, but it holds the samples of all marked pixels, and reaches little beyond them.
[[nodiscard]] Window window_around(const Picture& picture, std::span<const std::uint8_t> marks);

}  // namespace dsfm::vision

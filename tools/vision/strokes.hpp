// Finds what has been painted on a canvas.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/vision/picture.hpp"

namespace dsfm::vision {

/// Two colours within this Euclidean distance, in levels from 0 to 255, count as the same.
inline constexpr float same_colour = 40;

struct Stroke {
  std::array<int, 3> colour = {};
  std::vector<int> pixels;
};

/// The two colours that cover most, of which either may have no pixels, and then a third if it
/// covers too much to be the soft edge of those. The canvas is plain, transparent, or the
/// photograph. The two pictures are valid, and have as many pixels; the scribbles run from 0 to
/// 255. `alpha` is the opacity of each pixel of the scribbles, or empty.
[[nodiscard]] DSFM_API std::vector<Stroke> find_strokes(const Picture& scribbles,
                                                        std::span<const std::uint8_t> alpha,
                                                        const Picture& photo);

}  // namespace dsfm::vision

// Finds what has been painted on a canvas.
#pragma once

#include <vector>

#include "vision/colour.hpp"

namespace dsfm::vision {

/// Colours this close are one.
inline constexpr float same_colour = 40;

struct Stroke {
  Colour colour = Colour::Zero();
  std::vector<int> pixels;
};

/// The two colours that cover most, of which either may have no pixels, and then a third if it
/// covers too much to be the soft edge of those. The canvas is plain, transparent, or the
/// photograph.
[[nodiscard]] std::vector<Stroke> find_strokes(const tools::Image& scribbles,
                                               const tools::Image& photo);

}  // namespace dsfm::vision

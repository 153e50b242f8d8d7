#pragma once

#include <span>
#include <vector>

#include "dsfm/vision/segmentation.hpp"
#include "vision/colour.hpp"

namespace dsfm::vision {

/// For each pixel, how much nearer it is to one kind of mark than the other:
///   (d_f − d_b)/(d_f + d_b),
/// which is −1 at the foreground's marks and 1 at the background's. Each d is the length of the
/// shortest path to such a mark, where crossing a change of colour makes a path long. As a cost, it
/// keeps a distant object of the foreground's colour out of the foreground. Both kinds of mark must
/// be present.
[[nodiscard]] std::vector<float> geodesic_balance(const ColourImage& image,
                                                  std::span<const Mark> marks);

}  // namespace dsfm::vision

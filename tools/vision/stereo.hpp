#pragma once

#include "dsfm/labels.hpp"
#include "formats/image.hpp"

namespace dsfm::vision {

struct StereoSettings {
  int disparities = 0;
  /// The cost of a step of one in disparity, between pixels of different colour. A pixel's own cost
  /// is at most 2.
  double smoothness = 0.35;
  /// Steps beyond this cost no more.
  double truncation = 2;
};

/// Pixel (y, x) of the left picture, with label d, shows what (y, x − d) of the right one does. The
/// pictures are rectified, and of one size.
[[nodiscard]] LabelProblem stereo_problem(const tools::Image& left, const tools::Image& right,
                                          const StereoSettings& settings);

}  // namespace dsfm::vision

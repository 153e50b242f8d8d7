// Depth from two views, as a problem with a label for each disparity.
#pragma once

#include "dsfm/export.hpp"
#include "dsfm/labels.hpp"
#include "dsfm/vision/picture.hpp"

namespace dsfm::vision {

struct StereoOptions {
  /// The cost of a step of one in disparity, between pixels of different colour. A pixel's own cost
  /// is at most 2.
  double smoothness = 0.35;
  /// Steps beyond this cost no more.
  double truncation = 2;
};

/// Pixel (y, x) of the left picture, with label d, shows what (y, x − d) of the right one does. The
/// pictures are rectified and of one size, with two axes and samples from 0 to 255. `disparities`
/// is the number of labels, from 1 to the pictures' width. Throws std::invalid_argument otherwise,
/// and for a bad option.
[[nodiscard]] DSFM_API LabelProblem stereo_problem(const Picture& left, const Picture& right,
                                                   int disparities,
                                                   const StereoOptions& options = {});

}  // namespace dsfm::vision

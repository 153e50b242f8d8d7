// Foreground against background, after GrabCut (Rother, Kolmogorov and Blake). Each round fits a
// colour mixture to each side of the last cut, and cuts again from the last flow.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "dsfm/minimize.hpp"
#include "formats/image.hpp"
#include "vision/scribbles.hpp"

namespace dsfm::vision {

struct SegmentSettings {
  int rounds = 3;
  /// The cost of cutting between two pixels of the same colour.
  double smoothness = 25;
  int neighbours = 8;
  /// The cost for each pixel on the smaller side of a superpixel, until the penalty levels off. 0
  /// for none.
  double region_weight = 2;
  /// By default, robust Pⁿ: delta-linear with a fifth of a superpixel.
  std::optional<Penalty> region_penalty;
  int superpixel_size = 16;
  /// A label for each pixel, in place of computed superpixels.
  std::vector<int> regions;
};

struct Segmentation {
  /// Both are the last round's. The set is the foreground.
  Problem problem;
  Result result;
};

/// Some pixel must be marked as background. With none marked as foreground, all the unmarked ones
/// start there. `after_round` gets each round's number and result.
[[nodiscard]] Segmentation segment(const tools::Image& photo, const std::vector<Mark>& marks,
                                   const SegmentSettings& settings, const Options& options,
                                   const std::function<void(int, const Result&)>& after_round);

}  // namespace dsfm::vision

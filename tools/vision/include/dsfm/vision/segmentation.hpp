// Foreground against background, after GrabCut (Rother, Kolmogorov and Blake), or several classes.
// Each round fits a colour mixture to each side of the last cut, and cuts again.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/labels.hpp"
#include "dsfm/minimize.hpp"
#include "dsfm/vision/picture.hpp"

namespace dsfm::vision {

enum class Mark : std::uint8_t {
  none,
  /// The side that a pixel must be on.
  foreground,
  background,
  /// A guess, from which the first round learns colours. The pixel may end on either side.
  likely_foreground,
  likely_background,
};

struct SegmentOptions {
  int rounds = 3;
  /// The cost of cutting between two pixels of the same colour.
  double smoothness = 25;
  /// 4 or 8 in a picture, and 6, 18 or 26 in a volume. 0 takes 8 or 6. Each weighs the inverse of
  /// its distance.
  int neighbours = 0;
  /// The cost for each pixel on the smaller side of a superpixel, until the penalty levels off. 0
  /// for none. By default it is 2, but 0 in a volume unless regions or their penalty are given.
  std::optional<double> region_weight = {};
  /// By default it is delta-linear, and levels off at a fifth of a superpixel's area. That is the
  /// robust Pⁿ model.
  std::optional<Penalty> region_penalty = {};
  /// The width of a computed superpixel, from 2 to 4096.
  int superpixel_size = 16;
  /// In place of computed superpixels: a label for each pixel, or a negative one for no region.
  std::vector<int> regions = {};
  /// Gets each round's number, from 1, and its result.
  std::function<void(int, const Result&)> after_round = {};
  /// The time limit applies to the whole run, and the rest to each round's cut.
  Options solver = {};
  /// Whether to return the problem, which takes one more copy of it.
  bool keep_problem = true;
  /// In place of `smoothness`, takes the highest that still recovers strokes which are held back.
  /// The command and Python do so unless they are given a smoothness.
  bool chooses_smoothness = false;
  /// Gets the smoothness that is used, before the first round.
  std::function<void(double)> report_smoothness = {};
};

struct Segmentation {
  /// The problem and the result are the last round's, or those of the round before if the last was
  /// stopped early. The result's set is the foreground.
  Problem problem;
  Result result;
  /// The number of the problem's terms. Without `keep_problem`, the problem itself is left empty.
  std::size_t terms = 0;
};

/// There is a mark for each pixel. Some pixels, but not all, must be marked as background or as
/// likely to be. If none is marked for the foreground, as when the user has only drawn a box, the
/// first round learns the foreground's colours from all the unmarked pixels. Whole samples from 0
/// to 255 are taken as they are, and any others are stretched so that the marked object is
/// distinct. Throws std::invalid_argument for bad marks or options.
[[nodiscard]] DSFM_API Segmentation segment(const Picture& photo, List<Mark> marks,
                                            const SegmentOptions& options = {});

struct ClassSegmentation {
  /// The problem and the result are the last round's. Label 0 stands for the least class that is
  /// marked, and so on. Without `keep_problem`, the problem is left empty.
  LabelProblem problem;
  LabelResult result;
  /// By pixel, as the marks number them.
  std::vector<int> classes = {};
  std::size_t terms = 0;
};

/// A mark is 0 for none, or any positive number for a class. From 2 to 255 classes must be marked.
/// There are superpixels only if the options give regions or their weight. The options must have no
/// region penalty, and `after_round` is not called.
[[nodiscard]] DSFM_API ClassSegmentation segment_classes(const Picture& photo, List<int> marks,
                                                         const SegmentOptions& options = {});

}  // namespace dsfm::vision

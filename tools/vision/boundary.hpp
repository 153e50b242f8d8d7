#pragma once

#include <vector>

#include "dsfm/vision/segmentation.hpp"
#include "vision/geodesic.hpp"

namespace dsfm::vision {

/// Along how many axes a pixel may differ from one of so many neighbours. Throws
/// std::invalid_argument if the number does not suit the picture.
[[nodiscard]] int reach_of(int neighbours, const Picture& picture);

/// What it costs to part two neighbours, which is less where their colours differ.
class Contrast {
 public:
  Contrast(const ColourImage& image, int reach);

  void add_to(Problem& problem, double smoothness) const;
  void add_to(LabelProblem& problem, double smoothness) const;

 private:
  Lattice lattice_;
  std::vector<Triple> offsets_;
  /// For each offset, in the order of `for_pairs`: from 0 to 1.
  std::vector<std::vector<float>> likenesses_;
};

/// With nothing but the marks of the foreground and the background, as hard constraints.
[[nodiscard]] Problem marked_problem(const Classes& marks);

/// As far as the options ask for them.
void add_superpixels(Problem& problem, const ColourImage& image, const SegmentOptions& options);
void add_superpixels(LabelProblem& problem, const ColourImage& image,
                     const SegmentOptions& options);

}  // namespace dsfm::vision

// Takes the large numbers out of a problem, so that their rounding cannot hide the small ones.
//
// A labelling's energy is the sum of the terms' least values, plus each term's *slack* above its
// own. So no labelling that is as good as a known one has a slack above that one's sum of slacks.
#pragma once

#include <span>

#include "labels/label_data.hpp"

namespace dsfm {

/// A problem that stands for another. Each labelling that is no worse than the known one has the
/// same energy in both, but for the rounding of its slacks. All others stay worse than that one.
struct Restated {
  LabelData data;
  /// The known labelling's sum of slacks.
  double slack = 0;
};

/// The terms keep their kinds and their order. Their least values go to the constant, and large
/// slacks are lowered or forbidden. The known labelling must be allowed.
[[nodiscard]] Restated clipped(const LabelData& data, std::span<const int> known);

/// Only moves the least values to the constant.
[[nodiscard]] LabelData levelled(const LabelData& data);

}  // namespace dsfm

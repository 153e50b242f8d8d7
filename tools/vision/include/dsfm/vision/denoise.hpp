// Removes noise and fills in gaps. The energy is the data cost of each known sample, plus the
// smoothness times the pair cost of each two neighbours, over their distance. Each channel is
// treated by itself. The functions throw std::invalid_argument for a bad option.
#pragma once

#include <optional>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/labels.hpp"
#include "dsfm/vision/picture.hpp"

namespace dsfm::vision {

struct DenoiseOptions {
  /// The cost of the difference between a sample's new value and its value in the picture.
  Distance data_cost{Distance::Kind::quadratic};
  /// The cost of the difference between two neighbours' values. A linear cost with no truncation
  /// gives total-variation denoising.
  Distance pair_cost{Distance::Kind::linear};
  /// Multiplies the pair cost. By default it is `suitable_smoothness`.
  std::optional<double> smoothness = {};
  /// Whether each pixel was seen; empty if all were. The others are filled in from their
  /// neighbours.
  std::vector<bool> known = {};
};

/// A smoothness that suits the two costs, and the noise that the picture shows where it is known.
[[nodiscard]] DSFM_API double suitable_smoothness(const Picture& picture,
                                                  const DenoiseOptions& options = {});

/// Whether the costs are the default ones, and every pixel is known.
[[nodiscard]] DSFM_API bool is_total_variation(const DenoiseOptions& options);

struct Denoised {
  /// If the run stopped early, the samples are the best that it had.
  Status status = Status::stalled;
  std::vector<double> samples;
  /// Their energy.
  double value = 0;
};

/// The real values of least energy, found exactly by `proximal`. The options must pass
/// `is_total_variation`.
[[nodiscard]] DSFM_API Denoised total_variation(const Picture& picture,
                                                const DenoiseOptions& options = {},
                                                const Options& solver = {});

/// Label k stands for the value first + k · step. By default they are the levels of 8 bits.
struct Levels {
  double first = 0;
  double step = 1;
  int count = 256;
};

/// Levels that span the known samples: every whole number, if the samples are whole and that is not
/// too many. There are at most 65,536, or 256 if a cost is not convex, since each label then takes
/// a move of its own.
[[nodiscard]] DSFM_API Levels suitable_levels(const Picture& picture,
                                              const DenoiseOptions& options = {});

/// For any costs, with a variable for each sample. The known samples must lie within the levels,
/// and are first rounded to them.
[[nodiscard]] DSFM_API LabelProblem denoise_problem(const Picture& picture,
                                                    const DenoiseOptions& options = {},
                                                    const Levels& levels = {});

/// Each pixel's luma (ITU-R BT.601). That of whole numbers is rounded to a whole number.
[[nodiscard]] DSFM_API Picture in_grey(Picture picture);

}  // namespace dsfm::vision

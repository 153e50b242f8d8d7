// What speaks for each class at a pixel: its colour, and its nearness to the marks. Costs are
// negative natural logarithms of probabilities, as the colour mixtures' are.
#pragma once

#include <optional>
#include <vector>

#include "dsfm/minimize.hpp"
#include "vision/geodesic.hpp"
#include "vision/mixture.hpp"

namespace dsfm::vision {

/// How far each kind of evidence is trusted.
struct Trust {
  /// For photographs these were tuned on ten of GrabCut's and Berkeley's, with their own strokes
  /// and with random ones. For volumes they were tuned on a scan of a spinal cord and on drawn
  /// tubes, where brightness says less, and nearness must keep a thin object whole between its
  /// marks.
  [[nodiscard]] static Trust in(const Lattice& lattice) {
    return lattice.dimensions() == 3 ? Trust{3, 12, 1, 12, 6} : Trust{8, 2.4F, 0.6F, 4, 25};
  }

  /// Of each class's mixture.
  int components;
  /// Multiplies the remoteness from a class's marks.
  float nearness;
  /// The share of that which each later round of two sides keeps, since it knows the colours
  /// better.
  float nearness_kept;
  /// As Geodesics takes it.
  double plain_step;
  /// The first smoothness to try.
  double smoothness;
};

/// The most by which a pixel's colour can favour one class.
inline constexpr float strongest_colour = 10;
/// The first round learns a class's colours from the pixels that are this remote from all others.
inline constexpr float sure_remoteness = 0.5F;

/// Each colour's cost in each class, above the least. Colours are rounded to six bits a channel,
/// and the costs of each are computed once.
class ColourCosts {
 public:
  /// Learns each class from its pixels in `sides`. Returns nothing if some class has none.
  [[nodiscard]] static std::optional<ColourCosts> fit(const ColourImage& image,
                                                      const Classes& sides, int count);

  /// By class, from 0. It lasts until the next call.
  [[nodiscard]] const float* operator()(const Colour& colour) {
    const auto cell = [&](int channel) { return static_cast<int>(colour[channel]) / cell_size; };
    int& place = places_[(cell(0) * cells + cell(1)) * cells + cell(2)];
    if (place < 0) place = add({cell(0), cell(1), cell(2)});
    return &costs_[place];
  }

 private:
  static constexpr int cell_size = 4;
  static constexpr int cells = 256 / cell_size;

  /// Returns where the cell's costs begin.
  int add(Triple cell);

  std::vector<Mixture> mixtures_;
  std::vector<int> places_ = std::vector(cells * cells * cells, -1);
  std::vector<float> costs_;
};

/// The classes of a labelling, but 0 in each connected piece that holds none of its class's marks.
/// An interrupt leaves them unfinished.
[[nodiscard]] Classes anchored_sides(const Lattice& lattice, const Classes& marks,
                                     const Classes& labelling, const Options& options);

[[nodiscard]] inline bool is_interrupted(const Options& options) {
  return options.interrupt != nullptr && *options.interrupt;
}

}  // namespace dsfm::vision

#pragma once

#include <cstdint>
#include <vector>

#include "vision/colour.hpp"

namespace dsfm::vision {

/// By pixel: 0 for none, or a class from 1. A Mark's foreground and background are 1 and 2.
using Classes = std::vector<std::uint8_t>;

/// Lengths of paths through a picture, where crossing a change of colour makes a path long.
class Geodesics {
 public:
  /// `plain_step` is the length of a step between pixels of one colour. The squared difference of
  /// their colours is added to it.
  Geodesics(const ColourImage& image, double plain_step);

  /// For each pixel, and then each class: how much farther it is from that class's marks than from
  /// the nearest of any class, as (d − d_least)/(d + d_least). That is from 0 to 1. As a cost, it
  /// keeps a distant object of a class's colour out of the class.
  [[nodiscard]] std::vector<float> remoteness(const Classes& marks, int count) const;

 private:
  /// Sweeps the block of pixels from `first` forwards and then backwards along the axis, and each
  /// of its slices along the later axes. `Count` is a number, or a constant for speed.
  template <int axis, class Count>
  void sweep(int first, Count count, float* distances) const;

  Triple sides_;
  int sweeps_;
  /// Of the step from each pixel to the next along each axis.
  std::array<std::vector<float>, 3> lengths_;
};

}  // namespace dsfm::vision

// Arrays that lie over another, such as its marks, regions and weights.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "io/arrays/strides.hpp"
#include "io/base/messages.hpp"

namespace dsfm::io {
namespace {

/// The axes of a layer in a new order, and which of them then run backwards.
struct Turn {
  std::array<int, 3> axes = {0, 1, 2};
  unsigned flips = 0;

  [[nodiscard]] bool reverses(int axis) const { return (flips >> axis & 1U) != 0; }
};

/// The three axes that `to_world` places, with sides of 1 for those that are missing.
Shape placed_sides(const ArrayForm& form) {
  Shape sides = sides_of(form);
  sides.resize(3, 1);
  return sides;
}

/// Whether the turn puts each voxel of the layer where the same indices lie in the other array.
bool lands_on(const ArrayForm& layer, const Turn& turn, const ArrayForm& under) {
  // Well above the rounding of a header's numbers, and well below a voxel.
  constexpr double share_of_a_voxel = 0.05;
  const std::vector<double>& ours = layer.geometry.to_world;
  const std::vector<double>& theirs = under.geometry.to_world;
  const std::vector<double>& spacing = under.geometry.spacing;
  const double slack = share_of_a_voxel * (spacing.empty() ? 1 : std::ranges::min(spacing));
  const Shape sides = placed_sides(layer);
  for (int row = 0; row < 12; row += 4) {
    double shift = ours[row + 3] - theirs[row + 3];
    double drift = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const auto steps = static_cast<double>(sides[turn.axes[axis]] - 1);
      const double step = ours[row + turn.axes[axis]];
      if (turn.reverses(axis)) shift += steps * step;
      drift += steps * std::abs((turn.reverses(axis) ? -step : step) - theirs[row + axis]);
    }
    if (!(std::abs(shift) + drift <= slack)) return false;
  }
  return true;
}

TypedArray turned_by(TypedArray layer, const Turn& turn, const ArrayForm& under) {
  if (turn.flips == 0 && std::ranges::is_sorted(turn.axes)) return layer;
  Strides old = last_axis_fastest(layer.shape, size_of(layer.type));
  const std::ptrdiff_t own = std::min<std::ptrdiff_t>(3, std::ssize(sides_of(layer)));
  old.insert(old.begin() + own, 3 - own, {1, 0});
  Strides axes = old;
  const char* first = layer.bytes.data();
  for (int axis = 0; axis < 3; ++axis) {
    axes[axis] = old[turn.axes[axis]];
    if (!turn.reverses(axis)) continue;
    first += (axes[axis].size - 1) * axes[axis].step;
    axes[axis].step *= -1;
  }
  for (int axis = 2; axis >= std::ssize(sides_of(under)) && axes[axis].size == 1; --axis)
    axes.erase(axes.begin() + axis);
  gather_array(layer, first, axes, layer.has_channels ? static_cast<int>(axes.size()) - 1 : -1);
  layer.geometry = under.geometry;
  return layer;
}

}  // namespace

TypedArray laid_over(TypedArray layer, const ArrayForm& under, const Warn& warn) {
  check_array(layer, layer.bytes.size());
  if (layer.geometry.to_world.empty() || under.geometry.to_world.size() != 12 ||
      layer.bytes.empty())
    return layer;
  Turn turn;
  do {
    for (turn.flips = 0; turn.flips < 8; ++turn.flips) {
      if (lands_on(layer, turn, under)) return turned_by(std::move(layer), turn, under);
    }
  } while (std::next_permutation(turn.axes.begin(), turn.axes.end()));
  notify(warn, fmt::format("{}: its position or orientation differs from that of {}; the voxels "
                           "are matched by their indices, so resample it if that is wrong",
                           layer.name, under.name));
  return layer;
}

TypedArray as_labels(TypedArray array) {
  if (array.step == 0) return array;
  Array labels = widened(array);
  const bool whole = std::ranges::all_of(labels.values, [&](double value) {
    // Storing moved it by up to half a step, and the scaling is in floats of four bytes.
    const double slack = 0.55 * array.step + 2e-7 * std::abs(value);
    return std::abs(value - std::rint(value)) <= std::min(slack, 0.49);
  });
  if (!whole) return array;
  for (double& value : labels.values) value = std::rint(value);
  return packed(labels);
}

}  // namespace dsfm::io

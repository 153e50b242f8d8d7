#include "io/arrays/strides.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

namespace dsfm::io {
namespace {

std::int64_t items_along(const Strides& axes) {
  std::int64_t count = 1;
  for (const Stride& axis : axes) count *= axis.size;
  return count;
}

/// Drops the axes of length 1, and makes one item of the last axes if they lie end to end.
void simplify_strides(Strides& axes, std::size_t& item_size) {
  std::erase_if(axes, [](const Stride& axis) { return axis.size == 1; });
  for (; !axes.empty() && std::cmp_equal(axes.back().step, item_size); axes.pop_back())
    item_size *= axes.back().size;
}

}  // namespace

Strides first_axis_fastest(const Shape& shape, std::size_t item_size) {
  Strides axes;
  for (const std::int64_t side : shape) {
    axes.push_back({side, static_cast<std::int64_t>(item_size)});
    item_size *= side;
  }
  return axes;
}

Strides last_axis_fastest(const Shape& shape, std::size_t item_size) {
  const Strides axes = first_axis_fastest({shape.rbegin(), shape.rend()}, item_size);
  return {axes.rbegin(), axes.rend()};
}

std::string gathered(const char* first, Strides axes, std::size_t item_size) {
  // So many steps along the source's fastest axis are taken together, to use each line of the
  // cache.
  constexpr std::int64_t band = 16;
  if (std::ranges::any_of(axes, [](const Stride& axis) { return axis.size == 0; })) return {};
  simplify_strides(axes, item_size);
  if (axes.empty()) return {first, item_size};
  std::string result(items_along(axes) * item_size, '\0');
  Shape sides;
  for (const Stride& axis : axes) sides.push_back(axis.size);
  Strides targets = last_axis_fastest(sides, item_size);
  const auto fastest =
      std::ranges::min_element(axes, {}, [](const Stride& axis) { return std::abs(axis.step); }) -
      axes.begin();
  const Stride inner = axes[fastest];
  const std::int64_t inner_target = targets[fastest].step;
  axes.erase(axes.begin() + fastest);
  targets.erase(targets.begin() + fastest);
  const std::int64_t runs = items_along(axes);
  Shape index(axes.size(), 0);
  char* const output = result.data();
  for (std::int64_t start = 0; start < inner.size; start += band) {
    const std::int64_t end = std::min(inner.size, start + band);
    for (std::int64_t run = 0, source = 0, target = 0; run < runs; ++run) {
      for (std::int64_t i = start; i < end; ++i)
        std::memcpy(output + (target + i * inner_target), first + (source + i * inner.step),
                    item_size);
      for (std::size_t axis = axes.size(); axis-- > 0;) {
        const bool wraps = ++index[axis] == axes[axis].size;
        const std::int64_t steps = wraps ? 1 - axes[axis].size : 1;
        source += steps * axes[axis].step;
        target += steps * targets[axis].step;
        if (!wraps) break;
        index[axis] = 0;
      }
    }
  }
  return result;
}

void gather_pieces(const char* first, Strides axes, std::size_t item_size,
                   const std::function<void(std::string_view)>& take) {
  constexpr std::int64_t piece_bytes = 1 << 22;
  simplify_strides(axes, item_size);
  if (axes.empty()) return take({first, item_size});
  const Stride outer = axes[0];
  const auto slice = static_cast<std::int64_t>(items_along(axes) / outer.size * item_size);
  const std::int64_t slices = std::max<std::int64_t>(1, piece_bytes / slice);
  for (std::int64_t start = 0; start < outer.size; start += slices) {
    axes[0].size = std::min(slices, outer.size - start);
    if (slice > piece_bytes) {
      gather_pieces(first + start * outer.step, axes, item_size, take);
    } else {
      take(gathered(first + start * outer.step, axes, item_size));
    }
  }
}

void gather_array(TypedArray& array, const char* first, Strides axes, int channel_axis) {
  array.has_channels = channel_axis >= 0;
  if (array.has_channels)
    std::rotate(axes.begin() + channel_axis, axes.begin() + channel_axis + 1, axes.end());
  array.shape.clear();
  for (const Stride& axis : axes) array.shape.push_back(axis.size);
  array.bytes = gathered(first, std::move(axes), size_of(array.type));
}

Strides in_scanner_order(const ArrayForm& form) {
  Strides axes = last_axis_fastest(form.shape, size_of(form.type));
  std::reverse(axes.begin(), axes.end() - (form.has_channels ? 1 : 0));
  return axes;
}

}  // namespace dsfm::io

// Moves the numbers of an array into another order.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "io/arrays/numbers.hpp"

namespace dsfm::io {

/// An axis of an array in memory.
struct Stride {
  std::int64_t size;
  /// In bytes. It is negative for an axis that is walked backwards.
  std::int64_t step;
};

using Strides = std::vector<Stride>;

/// For items that lie end to end, with the last axis fastest or the first.
[[nodiscard]] Strides last_axis_fastest(const Shape& shape, std::size_t item_size);
[[nodiscard]] Strides first_axis_fastest(const Shape& shape, std::size_t item_size);

/// The items that the axes reach from `first`, end to end, with the last of these axes fastest.
[[nodiscard]] std::string gathered(const char* first, Strides axes, std::size_t item_size);

/// Gives the same to `take` a piece at a time, so that no whole copy is needed.
void gather_pieces(const char* first, Strides axes, std::size_t item_size,
                   const std::function<void(std::string_view)>& take);

/// Fills in the array from numbers that lie along these axes, of which one may be its channels.
void gather_array(TypedArray& array, const char* first, Strides axes, int channel_axis = -1);

/// The array's axes from the slowest to the fastest, in a file that has each cell's channels
/// together and its first axis fastest.
[[nodiscard]] Strides in_scanner_order(const ArrayForm& form);

}  // namespace dsfm::io

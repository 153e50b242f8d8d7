// Tells a channel of opacity from one of data.
#pragma once

#include <vector>

#include "io/arrays/numbers.hpp"

namespace dsfm::io {

/// The alpha of a pixel that hides what is behind it.
[[nodiscard]] double opaque_in(NumberType type);

/// One for each cell. The channel counts from 0.
[[nodiscard]] std::vector<double> channel_values(const TypedArray& array, std::int64_t channel);

/// Whether the largest value means opaque, and most pixels are either that or clear.
[[nodiscard]] bool is_plainly_alpha(const std::vector<double>& values, NumberType type);

}  // namespace dsfm::io

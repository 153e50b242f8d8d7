// Large sums of terms that are not plain cuts.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "dsfm/problem.hpp"

namespace dsfm::generators {

/// - `hyper-`: two planted classes, and n/2 edges whose sizes follow a power law. The boxes have up
/// to 40 pins.
/// - `concave`, `facility-boxes`: terms on 100 or 16 elements near one place of a ring, against
/// rewards.
/// - The rest are blobs under noise: with three sizes of √ regions, a table on each 2 × 2 window,
/// black boxes
///   on windows of 16 or 64 pixels that overlap by half, or edges and boxes that do not overlap.
inline constexpr std::array<std::string_view, 11> large_sum_kinds = {
    "hyper-sqrt", "hyper-clique",   "concave",    "regions",      "patches",    "boxes-16",
    "boxes-64",   "facility-boxes", "grid-boxes", "grid-one-box", "hyper-boxes"};

/// With about so many elements. Unless `hidden`, the terms that would be black boxes are built-in
/// ones, where there is such a kind. Throws std::invalid_argument for any other name.
[[nodiscard]] Problem large_sum(std::string_view kind, int elements, std::uint64_t seed,
                                bool hidden = true);

}  // namespace dsfm::generators

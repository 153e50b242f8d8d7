#pragma once

#include <cstdint>

#include "dsfm/problem.hpp"

namespace dsfm::generators {

/// A noisy picture of smooth blobs, under count × count square windows that overlap by half. Each
/// window costs √(c(C − c)) of the random weight c that the set holds of it.
[[nodiscard]] Problem overlapping_windows(int count, int window_side, std::uint64_t seed);

}  // namespace dsfm::generators

// Checks of the caller's arguments. Each throws std::invalid_argument, which calls the argument by
// the given `name`.
#pragma once

#include <cstddef>
#include <string_view>

#include "dsfm/vision/picture.hpp"
#include "dsfm/vision/segmentation.hpp"
#include "vision/lattice.hpp"

namespace dsfm::vision {

/// Checks the whole picture, and returns its lattice.
Lattice checked_lattice(const Picture& picture, std::string_view name);

/// The same for one that must have a height and a width, and samples from 0 to 255.
GridShape checked_photograph(const Picture& picture, std::string_view name);

void check_one_a_pixel(std::size_t count, const Lattice& lattice, std::string_view name);

/// Finite, and 0 or more.
void check_weight(double weight, std::string_view name);

void check_range(int number, int least, int most, std::string_view name);

void check_segment_options(const SegmentOptions& options, const Lattice& lattice);

}  // namespace dsfm::vision

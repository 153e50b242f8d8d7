// A first flow for lists of pairs, as sweeps.hpp finds one for a grid.
//
// A sweep reads the list in order, and touches only the excesses at random. So it costs a small
// part of what a search pays for each short path, whose arcs lie all over the memory.
#pragma once

#include <span>

#include "model/gadgets.hpp"
#include "support/deadline.hpp"

namespace dsfm {

/// Lets the excesses diffuse for as long as that cancels enough. Returns a rough flow for each pair
/// of the lists, or nothing if sweeps would not pay. A capacity is a weight times `scale`, and at
/// most `most_swept`; a pair that is full has that, rounded to a float. Throws DeadlinePassed.
[[nodiscard]] RawVector<float> sweep_pairs(std::span<const Gadgets::PairList> lists, double scale,
                                           std::span<float> excesses,
                                           const convex::Deadline& deadline);

inline constexpr float most_swept = 0x1p58F;

}  // namespace dsfm

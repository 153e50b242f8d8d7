#pragma once

#include "flow/stencil_network.hpp"
#include "run/limits.hpp"

namespace dsfm {

/// Leaves the search of a whole grid little to do. Each thread searches a slab of consecutive
/// nodes, and the slabs are then joined in pairs and searched again. The flow depends on the number
/// of threads, but the smallest and the largest minimum cut do not. On one thread it does nothing.
template <class Capacity>
void search_slabs(StencilNetwork<Capacity>& network, const Limits& limits);

}  // namespace dsfm

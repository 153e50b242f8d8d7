#pragma once

#include "flow/stencil_network.hpp"
#include "support/deadline.hpp"
#include "support/workers.hpp"

namespace dsfm {

/// Gives a grid a first flow, which leaves the search of the whole network little to do. Each
/// thread sweeps and solves a slab of consecutive nodes, and the slabs are then joined in pairs and
/// solved again. The flow depends on the number of threads, but the smallest and the largest
/// minimum cut do not.
template <class Capacity>
void flow_within_slabs(StencilNetwork<Capacity>& network, const convex::Workers& workers,
                       const convex::Deadline& deadline);

}  // namespace dsfm

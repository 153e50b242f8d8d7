// A first flow for a grid, found in vectors.
//
// On a picture, most flow goes a short way, from one pixel's excess to a deficit nearby. A sweep
// lets the excesses diffuse, which cancels most of that far faster than a search could. It also
// spreads what is left, so that most nodes keep an excess of their neighbours' sign, and need no
// scan.
#pragma once

#include "flow/stencil_network.hpp"
#include "support/deadline.hpp"

namespace dsfm {

/// Moves flow over the edges that lie within [begin, end), for as long as that cancels enough.
template <class Capacity>
void sweep(StencilNetwork<Capacity>& network, NodeId begin, NodeId end,
           const convex::Deadline& deadline);

}  // namespace dsfm

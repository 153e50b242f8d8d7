// A first flow for a grid, found in vectors.
//
// On a picture, most flow goes a short way, from one pixel's excess to a deficit nearby. A sweep
// lets the excesses diffuse, which cancels most of that far faster than a search could. It also
// spreads what is left, so that most nodes keep an excess of their neighbours' sign, and need no
// scan.
#pragma once

#include "flow/stencil_network.hpp"
#include "run/limits.hpp"

namespace dsfm {

enum class Swept {
  settled,    ///< What is left lies in few places.
  unsettled,  ///< Excesses and deficits still meet in most places, so flow has far to go.
  sparse,     ///< Most nodes have no excess. Spreading seeds would make many small roots of a few.
};

/// Moves flow for as long as that cancels enough. If it `may_give_up`, it soon leaves an unsettled
/// network as it is. The flow depends on the number of threads.
template <class Capacity>
Swept sweep(StencilNetwork<Capacity>& network, bool may_give_up, const Limits& limits);

}  // namespace dsfm

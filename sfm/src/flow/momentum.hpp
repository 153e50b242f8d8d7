// Sweeps with momentum, for a grid whose flow must travel far.
//
// A plain sweep lets the excesses diffuse, which takes d² sweeps to carry them a distance d. Here
// each node has a pressure that gathers its excess and slowly leaks, and flow follows the
// differences of pressure as far as the edges allow. That is a damped wave, and takes about d
// steps. It is Chambolle and Pock's primal-dual method for the total variation of the excesses,
// whose level set at zero is the minimum cut.
//
// The sweeps run on a copy in 16-bit integers. They need no precision: any flow is a valid start
// for the search, which makes it exact.
#pragma once

#include "flow/stencil_network.hpp"
#include "run/limits.hpp"

namespace dsfm {

/// Adds to the network's flow until the signs of the pressures have settled. The result does not
/// depend on the number of threads.
template <class Capacity>
void sweep_with_momentum(StencilNetwork<Capacity>& network, const Limits& limits);

}  // namespace dsfm
